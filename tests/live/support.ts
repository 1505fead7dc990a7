import { once } from "node:events";
import { afterAll, afterEach, beforeAll } from "@jest/globals";
import { createClient } from "graphql-ws";
import WebSocket from "ws";
import type { App } from "../../engine/app.js";
import { Records } from "../../engine/records/client.js";
import { systemContext } from "../../engine/records/context.js";
import { PASSWORD, SAMPLE_WITHOUT_DATA } from "../support/api.js";
import type { Target, TestDatabase } from "../support/databases.js";
import { skipHashingKnownPassword } from "../support/known-password.js";
import { startServer } from "../support/server.js";

export const PROTOCOL = "graphql-transport-ws";
export const LAMP = { name: "Lamp", model: "L-1", price: "19.90", qty: 3 };

/** What arrives, to be taken in order. */
export function inbox() {
  const items: any[] = [];
  let wake = () => {};
  return {
    items,
    put: (item: unknown) => (items.push(item), wake()),
    async take(count = 1) {
      while (items.length < count) await new Promise<void>((resolve) => (wake = resolve));
      return items.splice(0, count);
    },
  };
}

const open: (() => unknown)[] = [];
export const closeSockets = () => Promise.all(open.splice(0).map((close) => close()));

/** The stock client, which does not reconnect here. A subscription starts where the connection did, unless told. */
export async function connect(url: string, connectionParams?: Record<string, unknown>, headers = {}) {
  class WithHeaders extends WebSocket {
    constructor(address: string, protocol: string) {
      super(address, protocol, { headers });
    }
  }
  const options = { lazy: false, retryAttempts: 0, onNonLazyError() {} };
  const client = createClient({ url, connectionParams, webSocketImpl: WithHeaders, ...options });
  const closed = new Promise<{ code: number; reason: string }>((resolve) =>
    client.on("closed", ({ code, reason }: any) => resolve({ code, reason })),
  );
  const admitted = new Promise<[WebSocket, any]>((resolve) =>
    client.on("connected", (socket, payload) => resolve([socket as WebSocket, payload])),
  );
  const [socket, payload] = await Promise.race([admitted, closed.then(() => [])]);
  const close = () => (socket?.terminate(), Promise.resolve(client.dispose()).catch(() => {}), closed);
  open.push(close);

  function subscribe(query: string, variables: Record<string, unknown> = {}) {
    const { put, take, items } = inbox();
    const stop = client.subscribe(
      { query, variables: { after: payload.cursor, ...variables } },
      {
        next: ({ data, errors }) => put({ ...(Object.values(data ?? {})[0] as object), ...(errors && { errors }) }),
        error: (errors) => put({ ended: errors }),
        complete() {},
      },
    );
    return { take, items, stop };
  }
  return { socket: socket!, cursor: payload?.cursor as string, closed, close, subscribe };
}

/** For what the stock client would not send. */
export async function bareSocket(url: string, protocol: string | string[] = PROTOCOL) {
  const socket = new WebSocket(url, protocol);
  const { put, take } = inbox();
  socket.on("message", (data: Buffer) => put(JSON.parse(data.toString())));
  const closed = new Promise<number>((resolve) => socket.on("close", resolve));
  open.push(() => socket.terminate());
  await once(socket, "open");
  const send = (...messages: unknown[]) =>
    messages.forEach((message) => socket.send(typeof message === "string" ? message : JSON.stringify(message)));
  return { socket, send, take, closed };
}

/** `changes("item", "action id")` */
export const changes = (singular: string, selection: string, filter = "") =>
  `subscription ($after: String) { ${singular}Changed(after: $after${filter && `, filter: ${filter}`}) { ${selection} } }`;

export async function startInstance(database: TestDatabase, app: App = SAMPLE_WITHOUT_DATA, env = {}) {
  const server = await startServer(database, app, env);
  const records = new Records(systemContext(server.runtime));
  const socketUrl = `${server.url.replace("http", "ws")}/graphql`;

  function as(token?: string) {
    async function send(method: string, path: string, body?: unknown) {
      const headers = { "content-type": "application/json", ...(token && { authorization: `Bearer ${token}` }) };
      const response = await fetch(server.url + path, { method, headers, body: JSON.stringify(body) });
      return { status: response.status, body: response.status === 204 ? undefined : ((await response.json()) as any) };
    }
    const params = token ? { authorization: `Bearer ${token}` } : undefined;
    return { token, params, send, connect: () => connect(socketUrl, params) };
  }
  async function signIn(username: string) {
    const { body } = await as().send("POST", "/api/auth/login", { username, password: PASSWORD });
    return { ...as(body.token), id: body.user.id as number };
  }
  async function roleIds(...names: string[]) {
    const { data } = await records.list<any>(app.model.accounts!.roleTable!.holder.class, {
      filter: { name: { in: names } },
    });
    return data.map(({ id }) => id);
  }
  async function addUser(username: string, ...roles: string[]) {
    const data = { username, password: PASSWORD, roleIds: await roleIds(...roles) };
    await records.create<any>(app.model.accounts!.users.class, data);
    return signIn(username);
  }
  return { ...server, records, socketUrl, guest: as(), signIn, roleIds, addUser };
}

export type Instance = Awaited<ReturnType<typeof startInstance>>;

export function useInstance(target: Target, app?: App, env?: Record<string, string>) {
  const live = {} as Instance & { database: TestDatabase; admin: Awaited<ReturnType<Instance["signIn"]>> };
  skipHashingKnownPassword();
  beforeAll(async () => {
    live.database = await target.create();
    Object.assign(live, await startInstance(live.database, app, env));
    live.admin = await live.signIn("admin");
  });
  afterEach(closeSockets);
  afterAll(async () => {
    await live.stop?.();
    await live.database?.drop();
  });
  return live;
}
