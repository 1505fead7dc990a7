// One HTTP request as each of Lambda's front doors delivers it, and each one's answer read back.
import { unescape } from "node:querystring";

export interface Plain {
  method?: string;
  url: string;
  headers?: Record<string, string>;
  /** Text and a buffer are sent as they are; anything else as JSON. */
  body?: unknown;
  /** For a door that encodes even text. */
  base64?: boolean;
}

export const PEER = "203.0.113.7";
export const GATEWAY_HOST = "abc123.execute-api.us-east-1.amazonaws.com";

const GATEWAY_HEAD_BYTES = 10_240;
const TEXT_TYPES = /^(text\/|application\/(json|xml|javascript)\s*(;|$))/;

/** A door's own answer: the function is not invoked. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

/** `keepsText` is for a REST API, which encodes only the types that its owner has listed. */
function partsOf({ method = "GET", url, headers: given, body, base64 }: Plain, keepsText = false) {
  const [, path, query] = /^([^?]*)\??(.*)$/s.exec(url)!;
  const bytes = Buffer.isBuffer(body)
    ? body
    : Buffer.from(typeof body === "string" ? body : (JSON.stringify(body) ?? ""));
  const hasBody = bytes.length > 0;
  const headers: Record<string, string> = {
    host: GATEWAY_HOST,
    ...(hasBody && { "content-type": "application/json" }),
    ...given,
  };
  const isBase64Encoded = hasBody && (base64 || !(keepsText || TEXT_TYPES.test(headers["content-type"])));
  const content = { body: hasBody ? bytes.toString(isBase64Encoded ? "base64" : "utf8") : undefined, isBase64Encoded };
  return { method, path, query, headers, content };
}

/** As live captures show it: decoded, cut at a "?", and decoded again. A "%" that then starts no escape is refused. */
export function httpApiPath(path: string): string {
  try {
    return decodeURIComponent(decodeURIComponent(path).split("?")[0]);
  } catch {
    throw new Refusal(400, "Bad Request");
  }
}

function throughHttpApi(request: Plain, stage: string) {
  const parts = partsOf(request);
  const lines = Object.entries(parts.headers).map(([name, value]) => `${name}: ${value}`);
  if (Buffer.byteLength([`${parts.method} ${request.url} HTTP/1.1`, ...lines].join("\r\n")) > GATEWAY_HEAD_BYTES)
    throw new Refusal(431, "Request Header Fields Too Large");
  return { ...parts, path: (stage === "$default" ? "" : `/${stage}`) + httpApiPath(parts.path) };
}

function grouped(pairs: Iterable<string[]>) {
  const lists: Record<string, string[]> = {};
  for (const [name, value] of pairs) (lists[name] ??= []).push(value);
  return lists;
}

const lastOf = (lists: Record<string, string[]>) =>
  Object.fromEntries(Object.entries(lists).map(([name, values]) => [name, values.at(-1)]));

type Parts = ReturnType<typeof partsOf>;

function version2({ method, path: rawPath, query, content, headers: all }: Parts, stage: string, path = rawPath) {
  const { cookie, ...headers } = all;
  const requestContext = { stage, domainName: all.host, http: { method, path, sourceIp: PEER } };
  const cookies = cookie?.split("; ");
  return { version: "2.0", rawPath, rawQueryString: query, headers, cookies, requestContext, ...content };
}

/** Its `rawPath` is as it was sent, and the path in its context is decoded. */
function functionUrl(request: Plain) {
  const parts = partsOf({ ...request, headers: { ...request.headers, host: "abc.lambda-url.us-east-1.on.aws" } });
  return version2(parts, "$default", unescape(parts.path));
}

function version1({ method, path, query, headers, content }: Parts, stage: string, fullPath = path) {
  const capitalised = grouped(
    Object.entries(headers).map(([name, value]) => [name.replace(/\b\w/g, (first) => first.toUpperCase()), value]),
  );
  const decoded = grouped(new URLSearchParams(query));
  return {
    httpMethod: method,
    path,
    headers: lastOf(capitalised),
    multiValueHeaders: capitalised,
    queryStringParameters: query ? lastOf(decoded) : null,
    multiValueQueryStringParameters: query ? decoded : null,
    requestContext: { stage, path: fullPath, domainName: headers.host, identity: { sourceIp: PEER } },
    ...content,
    body: content.body ?? null,
  };
}

/** Its event has no version, and its path is as it was sent, without the stage. */
function restApi(request: Plain) {
  const parts = partsOf(request, true);
  return version1(parts, "live", `/live${parts.path}`);
}

function balancer(request: Plain, multiValue: boolean) {
  const { method, path, query, headers, content } = partsOf(request);
  const forwarded = [headers["x-forwarded-for"], PEER].filter(Boolean).join(", ");
  const all = { ...headers, "x-forwarded-for": forwarded, "x-forwarded-proto": "https" };
  const undecoded = grouped(query ? query.split("&").map((pair) => pair.split("=")) : []);
  return {
    requestContext: { elb: { targetGroupArn: "arn:aws:elasticloadbalancing:us-east-1:123456789012:targetgroup/a/1" } },
    httpMethod: method,
    path,
    ...(multiValue
      ? { multiValueHeaders: grouped(Object.entries(all)), multiValueQueryStringParameters: undecoded }
      : { headers: all, queryStringParameters: lastOf(undecoded) }),
    ...content,
    body: content.body ?? "",
  };
}

export interface Door {
  name: string;
  event(request: Plain): any;
  /** Only the parts of a result that this door reads. */
  read(result: any): { headers: Record<string, string>; cookies: string[] };
  responseBytes: number;
  decodesPath?: boolean;
}

const LAMBDA_BYTES = 6 * 1024 * 1024;
const readVersion2 = ({ headers, cookies }: any) => ({ headers, cookies });

const readVersion1 = ({ headers, multiValueHeaders }: any) => ({
  headers,
  cookies: multiValueHeaders?.["set-cookie"] ?? [],
});

const httpApi = (name: string, stage: string): Door => ({
  name,
  event: (request) => version2(throughHttpApi(request, stage), stage),
  read: readVersion2,
  responseBytes: LAMBDA_BYTES,
  decodesPath: true,
});

const httpApiVersion1 = (name: string, stage: string): Door => ({
  ...httpApi(name, stage),
  event: (request) => ({ version: "1.0", ...version1(throughHttpApi(request, stage), stage) }),
  read: readVersion1,
});

export const HTTP_API = httpApi("HTTP API 2.0", "$default");

export const DOORS: Door[] = [
  HTTP_API,
  httpApi("HTTP API 2.0 with a named stage", "live"),
  httpApiVersion1("HTTP API 1.0", "$default"),
  httpApiVersion1("HTTP API 1.0 with a named stage", "live"),
  { name: "Function URL", event: functionUrl, read: readVersion2, responseBytes: LAMBDA_BYTES },
  { name: "REST API", event: restApi, read: readVersion1, responseBytes: LAMBDA_BYTES },
  {
    name: "ALB",
    event: (request) => balancer(request, false),
    read: ({ headers }) => ({ headers, cookies: [headers["set-cookie"] ?? []].flat() }),
    responseBytes: 1_000_000,
  },
  {
    name: "ALB with multi-value headers",
    event: (request) => balancer(request, true),
    read: ({ multiValueHeaders: lists }) => ({ headers: lastOf(lists) as any, cookies: lists["set-cookie"] ?? [] }),
    responseBytes: 1_000_000,
  },
];

export function answerOf(door: Door, result: any) {
  const { headers, cookies } = door.read(result);
  const text = Buffer.from(result.body, result.isBase64Encoded ? "base64" : "utf8").toString();
  const body = text && headers["content-type"]?.includes("json") ? JSON.parse(text) : undefined;
  return { status: result.statusCode as number, headers, cookies, text, body, result };
}
