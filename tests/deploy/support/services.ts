import type { Reply, Service } from "./aws.js";
import type { RunningFunction } from "./lambda.js";

export const xml = (fields: Record<string, unknown>): string =>
  Object.entries(fields)
    .flatMap(([name, values]) => [values].flat().map((value): [string, any] => [name, value]))
    .map(([name, value]) => {
      const inner = typeof value === "object" ? xml(value) : String(value).replace(/&/g, "&amp;").replace(/</g, "&lt;");
      return `<${name}>${inner}</${name}>`;
    })
    .join("");

export const secretsManager =
  (secrets: Map<string, string>): Service =>
  ({ headers, body }, needs) => {
    const { SecretId } = JSON.parse(body.toString());
    needs(String(headers["x-amz-target"]).replace(".", ":"), SecretId);
    if (secrets.has(SecretId)) return { body: JSON.stringify({ SecretString: secrets.get(SecretId) }) };
    return { status: 400, body: JSON.stringify({ __type: "ResourceNotFoundException", message: "No such secret." }) };
  };

/** In front of the Data API's own stand-in. The service reads the secret with the caller's permissions. */
export const dataApi =
  (endpoint: string): Service =>
  async ({ url, headers, body }, needs) => {
    const { resourceArn, secretArn } = JSON.parse(body.toString());
    needs(`rds-data:${url.pathname.slice(1).replace(/Execute$/, "$&Statement")}`, resourceArn);
    needs("secretsmanager:GetSecretValue", secretArn);
    const passed = { authorization: headers.authorization!, "content-type": "application/json" };
    const response = await fetch(endpoint + url.pathname, { method: "POST", headers: passed, body: body.toString() });
    const type = response.headers.get("x-amzn-errortype");
    return {
      status: response.status,
      headers: type ? { "x-amzn-errortype": type } : undefined,
      body: await response.text(),
    };
  };

export const lambda =
  (find: (name: string) => { arn: string; running: RunningFunction }): Service =>
  async ({ url, body, headers }, needs): Promise<Reply> => {
    const { arn, running } = find(/\/functions\/([^/]+)\/invocations$/.exec(url.pathname)![1]);
    needs("lambda:InvokeFunction", arn);
    if (headers["x-amz-invocation-type"] === "Event") {
      void running.invoke(JSON.parse(body.toString()));
      return { status: 202 };
    }
    const { result, errorMessage } = await running.invoke(JSON.parse(body.toString()));
    if (errorMessage === undefined) return { body: JSON.stringify(result) };
    return { headers: { "x-amz-function-error": "Unhandled" }, body: JSON.stringify({ errorMessage }) };
  };

/** SES v2 with a raw message, in its sandbox, where it also asks for the recipients' identities. */
export const ses =
  (sent: { from: string; to: string[]; raw: string }[]): Service =>
  ({ method, url, body }, needs) => {
    if (`${method} ${url.pathname}` !== "POST /v2/email/outbound-emails") throw new Error("Unknown to this SES.");
    const { FromEmailAddress, Destination, Content } = JSON.parse(body.toString());
    const raw = Buffer.from(Content.Raw.Data, "base64").toString();
    const from = /[^\s<]+@[^\s>]+/.exec(FromEmailAddress ?? /^From: .*/m.exec(raw)![0])![0];
    const to = Object.values<string[]>(Destination).flat();
    for (const identity of [from.split("@")[1], ...to])
      needs("ses:SendRawEmail", `arn:aws:ses:us-east-1:123456789012:identity/${identity}`, { "ses:FromAddress": from });
    sent.push({ from, to, raw });
    return { body: JSON.stringify({ MessageId: `message-${sent.length}` }) };
  };

export interface StoredObject {
  body: Buffer;
  type?: string;
  cacheControl?: string;
}

/** Listings are short, so that a caller has to come back for more. */
export const s3 =
  (objects: Map<string, StoredObject>): Service =>
  ({ method, url, headers, body }, needs) => {
    const [, bucket, key] = /^\/([^/]+)\/?(.*)$/.exec(decodeURIComponent(url.pathname))!;
    if (method === "PUT") {
      needs("s3:PutObject", `arn:aws:s3:::${bucket}/${key}`);
      objects.set(key, { body, type: headers["content-type"], cacheControl: headers["cache-control"] });
      return {};
    }
    if (method === "POST" && url.searchParams.has("delete")) {
      for (const [, name] of body.toString().matchAll(/<Key>(.*?)<\/Key>/g)) {
        needs("s3:DeleteObject", `arn:aws:s3:::${bucket}/${name}`);
        objects.delete(name);
      }
      return { body: xml({ DeleteResult: {} }) };
    }
    if (key !== "") throw new Error(`Unknown to this S3: ${method} ${url.pathname}`);
    needs("s3:ListBucket", `arn:aws:s3:::${bucket}`);
    const Contents = [...objects.keys()].slice(0, 20).map((Key) => ({ Key }));
    return { body: xml({ ListBucketResult: { Contents } }) };
  };

/** A bucket with these CORS rules, in front of `inner`. */
export const withCors =
  (rulesOf: () => any[], inner: Service): Service =>
  async (call, needs) => {
    const { origin, "access-control-request-method": method = call.method } = call.headers;
    const asked = call.headers["access-control-request-headers"]?.split(",") ?? [];
    const rule = rulesOf().find(
      ({ AllowedOrigins, AllowedMethods, AllowedHeaders }) =>
        AllowedOrigins.some((one) => origin && ["*", origin].includes(one)) &&
        AllowedMethods.includes(method) &&
        asked.every((name) => AllowedHeaders.includes(name)),
    );
    const headers = rule && {
      "access-control-allow-origin": rule.AllowedOrigins.includes("*") ? "*" : origin,
      "access-control-allow-methods": rule.AllowedMethods.join(", "),
      "access-control-allow-headers": asked.join(", "),
    };
    if (call.method === "OPTIONS") return { status: rule ? 200 : 403, headers };
    const reply = await inner(call, needs);
    return { ...reply, headers: { ...reply.headers, ...headers } };
  };

/** `results` gives each action's result, or nothing for a stack that does not exist. */
export const cloudFormation =
  (results: (action: string, input: URLSearchParams) => object | undefined): Service =>
  ({ body }) => {
    const input = new URLSearchParams(body.toString());
    const action = input.get("Action")!;
    const result = results(action, input);
    if (result) return { body: xml({ [`${action}Response`]: { [`${action}Result`]: result } }) };
    const Message = `Stack with id ${input.get("StackName")} does not exist`;
    return { status: 400, body: xml({ ErrorResponse: { Error: { Code: "ValidationError", Message } } }) };
  };

export function describedStack(outputs: Record<string, string>) {
  const member = Object.entries(outputs).map(([OutputKey, OutputValue]) => ({ OutputKey, OutputValue }));
  return { Stacks: { member: { StackStatus: "UPDATE_COMPLETE", Outputs: { member } } } };
}
