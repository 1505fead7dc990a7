// API Gateway's two payloads, a Function URL's and a load balancer's, to and from the one request handler.
import { STATUS_CODES } from "node:http";
import type { ALBEvent, APIGatewayProxyEvent, APIGatewayProxyEventV2 } from "aws-lambda";
import type { HttpRequest, HttpResponse } from "../../http/messages.js";
import { bodyTooLarge, problem } from "../../http/problem.js";
import { apiError, msg } from "../../model/message.js";

export type HttpEvent = APIGatewayProxyEventV2 | APIGatewayProxyEvent | ALBEvent;

export interface HttpResult {
  readonly statusCode: number;
  readonly statusDescription?: string;
  readonly headers?: Record<string, string>;
  readonly multiValueHeaders?: Record<string, string[]>;
  readonly cookies?: string[];
  readonly body: string;
  readonly isBase64Encoded: boolean;
}

type Values = Readonly<Record<string, string | readonly string[] | undefined>> | null | undefined;

const LAMBDA_BYTES = 6 * 1024 * 1024;
const BALANCER_BYTES = 1_000_000;
// For headers, the cursor and what wraps the records.
const SPARE_BYTES = 64 * 1024;

const isVersion2 = (event: HttpEvent): event is APIGatewayProxyEventV2 => "version" in event && event.version === "2.0";
const isBalancer = (event: HttpEvent): event is ALBEvent => "elb" in event.requestContext;
const limitOf = (event: HttpEvent): number => (isBalancer(event) ? BALANCER_BYTES : LAMBDA_BYTES);

function entriesOf(values: Values): [string, string[]][] {
  return Object.entries(values ?? {}).map(([name, value]) => [name, [value ?? []].flat()]);
}

function headersOf(...sources: readonly Values[]): Record<string, string> {
  const entries = sources.flatMap(entriesOf).map(([name, values]) => [name.toLowerCase(), values] as const);
  return Object.fromEntries(entries.map(([name, values]) => [name, values.join(name === "cookie" ? "; " : ", ")]));
}

function queryOf(event: APIGatewayProxyEvent | ALBEvent): string {
  // API Gateway has decoded the parameters; a load balancer has not.
  const encode = isBalancer(event) ? (text: string): string => text : encodeURIComponent;
  return entriesOf(event.multiValueQueryStringParameters ?? event.queryStringParameters)
    .flatMap(([name, values]) => values.map((value) => `${encode(name)}=${encode(value)}`))
    .join("&");
}

/** A named stage stands in front of the path. */
function withoutStage(path: string, stage: string | undefined): string {
  const prefix = `/${stage}`;
  const rest = path.slice(prefix.length);
  return path.startsWith(prefix) && /^\/(api|graphql|admin)(\/|$)/.test(rest) ? rest : path;
}

/**
 * An HTTP API has decoded the path, so a "%" in it is a percent sign. It has also cut the path at a "?". No capture
 * shows whether the copy in the request's context keeps the rest.
 */
function encodedAgain(path: string, copy: string | undefined): string {
  return (copy?.startsWith(`${path}?`) ? copy : path).replace(/[%?]/g, encodeURIComponent);
}

/** A Function URL, a REST API (whose event has no version) and a load balancer leave the path as it was sent. */
function pathOf(event: APIGatewayProxyEventV2 | APIGatewayProxyEvent): string {
  const { stage, domainName } = event.requestContext;
  if (!isVersion2(event))
    return withoutStage("version" in event ? encodedAgain(event.path, event.requestContext.path) : event.path, stage);
  if (domainName?.includes(".lambda-url.")) return event.rawPath;
  return withoutStage(encodedAgain(event.rawPath, event.requestContext.http.path), stage);
}

export function toRequest(event: HttpEvent): HttpRequest {
  const common = {
    responseBytes: limitOf(event) - SPARE_BYTES,
    cameAsText: !event.isBase64Encoded,
    body(limit: number): Promise<Uint8Array> {
      const bytes = Buffer.from(event.body ?? "", event.isBase64Encoded ? "base64" : "utf8");
      return bytes.length > limit ? Promise.reject(bodyTooLarge(limit)) : Promise.resolve(bytes);
    },
  };
  if (isVersion2(event)) {
    const { method, sourceIp: address } = event.requestContext.http;
    const headers = headersOf(event.headers, event.cookies && { cookie: event.cookies });
    return {
      ...common,
      method,
      path: pathOf(event),
      query: event.rawQueryString ?? "",
      headers,
      address,
      secure: true,
    };
  }
  const headers = headersOf(event.headers, event.multiValueHeaders);
  const shared = { ...common, method: event.httpMethod, query: queryOf(event), headers };
  if (isBalancer(event)) {
    const address = headers["x-forwarded-for"]?.split(",").at(-1)?.trim() ?? "";
    return { ...shared, path: event.path, address, secure: headers["x-forwarded-proto"] === "https" };
  }
  return { ...shared, path: pathOf(event), address: event.requestContext.identity?.sourceIp ?? "", secure: true };
}

function shapeFor(event: HttpEvent, { status, headers, body = "", cookies = [] }: HttpResponse): HttpResult {
  const isBase64Encoded = typeof body !== "string";
  const common = {
    statusCode: status,
    isBase64Encoded,
    body: typeof body === "string" ? body : Buffer.from(body).toString("base64"),
  };
  if (isVersion2(event)) return { ...common, headers, cookies: [...cookies] };
  const setCookie = cookies.length > 0 ? { "set-cookie": [...cookies] } : undefined;
  if (!isBalancer(event)) return { ...common, headers, multiValueHeaders: setCookie };
  const described = { ...common, statusDescription: `${status} ${STATUS_CODES[status] ?? ""}` };
  // A load balancer reads the response's headers in the form in which it sent the request's.
  if (event.multiValueHeaders)
    return { ...described, multiValueHeaders: { ...Object.fromEntries(entriesOf(headers)), ...setCookie } };
  return { ...described, headers: { ...headers, ...(setCookie && { "set-cookie": cookies.at(-1) ?? "" }) } };
}

/** `added` headers go on every response. */
export function toResult(event: HttpEvent, response: HttpResponse, added: Record<string, string> = {}): HttpResult {
  const shape = (own: HttpResponse): HttpResult => shapeFor(event, { ...own, headers: { ...own.headers, ...added } });
  const method = isVersion2(event) ? event.requestContext.http.method : event.httpMethod;
  const result = shape(method === "HEAD" ? { ...response, body: undefined } : response);
  const limit = limitOf(event);
  // No character takes more than six bytes in JSON, so most responses need no measuring.
  if (result.body.length * 6 < limit - SPARE_BYTES || Buffer.byteLength(JSON.stringify(result)) <= limit) return result;
  const message = msg`response.pastGateway: The answer is larger than the ${{ limit }} bytes that this gateway carries. Ask for fewer fields or relations.`;
  return shape(problem(apiError("TOO_LARGE", message)));
}
