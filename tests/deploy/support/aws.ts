// A stand-in for the AWS services that the functions call. A caller's access key is the name of its role, and a call
// that the role does not allow is refused, as is any call that this file does not know.
import { once } from "node:events";
import { createServer, type IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import { buffer } from "node:stream/consumers";

export const OPERATOR = "operator";

export interface Reply {
  status?: number;
  headers?: Record<string, string>;
  body?: string | Buffer;
}

export interface AwsCall {
  method: string;
  url: URL;
  headers: IncomingMessage["headers"];
  body: Buffer;
}

/** Asks for the permissions that the call takes, then answers it. */
export type Service = (call: AwsCall, needs: Needs) => Reply | Promise<Reply>;
/** `keys` are those that a statement's condition may test. */
export type Needs = (action: string, resource: string, keys?: Record<string, string>) => void;

const matches = (pattern: string, text: string) =>
  new RegExp(
    `^${pattern
      .replace(/[^\w*?]/g, "\\$&")
      .replace(/\*/g, ".*")
      .replace(/\?/g, ".")}$`,
  ).test(text);

const OPERATORS = { StringEquals: (wanted: string, text: string) => wanted === text, StringLike: matches };

export const meets = (condition: object = {}, keys: Record<string, string> = {}) =>
  Object.entries(condition).every(([operator, tests]) =>
    Object.entries<string>(tests).every(([key, wanted]) => key in keys && OPERATORS[operator](wanted, keys[key])),
  );

export const grants = (statements: any[], action: string, resource: string, keys?: Record<string, string>) =>
  statements.some(
    ({ Effect, Action, Resource, Condition }) =>
      Effect === "Allow" &&
      Action.includes(action) &&
      Resource.some((pattern) => matches(pattern, resource)) &&
      meets(Condition, keys),
  );

export async function startAws(services: Record<string, Service>, statementsOf: (role: string) => any[]) {
  /** As `Role action`. */
  const allowed = new Set<string>();
  const refused: string[] = [];

  async function answer(message: IncomingMessage): Promise<Reply> {
    const { method = "", headers } = message;
    const call = { method, headers, url: new URL(message.url!, url), body: await buffer(message) };
    const [, role, service = "unsigned"] =
      /Credential=(\w+)\/\d+\/[\w-]+\/([\w-]+)/.exec(headers.authorization ?? decodeURIComponent(call.url.search)) ??
      [];
    function needs(action: string, resource: string, keys?: Record<string, string>) {
      if (role === OPERATOR) return;
      if (!grants(statementsOf(role), action, resource, keys))
        throw new Error(`${role} may not ${action} on ${resource}`);
      allowed.add(`${role} ${action}`);
    }
    try {
      if (!services[service]) throw new Error(`${role} called ${service}: ${method} ${message.url}`);
      return await services[service](call, needs);
    } catch (error) {
      const { message: text } = error as Error;
      refused.push(text);
      return { status: 403, body: JSON.stringify({ __type: "AccessDeniedException", message: text }) };
    }
  }

  const server = createServer((message, out) => {
    void answer(message).then(({ status = 200, headers, body }) => out.writeHead(status, headers).end(body));
  });
  server.keepAliveTimeout = 120_000;
  await once(server.listen(0, "127.0.0.1"), "listening");
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return { url, allowed, refused, stop: () => server.close().closeAllConnections() };
}
