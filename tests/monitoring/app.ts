import { setImmediate as nextTurn } from "node:timers/promises";
import { afterAll, beforeAll, beforeEach } from "@jest/globals";
import {
  anyone,
  ApiError,
  Computed,
  defineApp,
  defineJob,
  type ErrorSource,
  Id,
  JobError,
  Password,
  Reply,
  Resource,
  type Route,
  Text,
  Username,
} from "../../engine/index.js";
import { PASSWORD } from "../support/api.js";
import type { Target, TestDatabase } from "../support/databases.js";
import { skipHashingKnownPassword } from "../support/known-password.js";
import { startServer } from "../support/server.js";

export class Boom extends Error {
  override readonly name = "Boom";
  readonly apiKey = "kept-on-the-error";
}

/** What `onError` has been told, and what it then does. */
export const told: [any, ErrorSource][] = [];
export const hook = { after: (): unknown => undefined };

export const chore = defineJob<{ fail?: "always" | "for good" }>({
  name: "chore",
  retries: 1,
  retryDelaySeconds: 0.001,
  async run({ fail }, { records }) {
    await records.count(Note);
    if (fail) throw fail === "always" ? new Boom("chore") : new JobError("no use", { retry: false });
  },
});

@Resource<Note>({
  access: { read: anyone, write: anyone },
  hooks: {
    beforeWrite({ data }) {
      if (data.text === "before") throw new Boom("before");
      if (data.text === "refused") throw new ApiError("CONFLICT", "Not that.");
    },
    afterCommit({ record }) {
      if (record?.text === "after") throw new Boom("after");
    },
  },
})
export class Note {
  @Id() id!: number;
  @Text({ search: true }) text!: string;
}

@Resource({ access: { read: anyone, write: anyone } })
class Sign {
  @Id() id!: number;
  @Text() text!: string;
  @Computed(Text(), { from: ["text"] }) get shown(): string {
    if (this.text === "cursed") throw new Boom("computed");
    return this.text;
  }
}

@Resource({ table: "account" })
class Account {
  @Id() id!: number;
  @Username() username!: string;
  @Password() password!: string;
  @Text({ optional: true }) role?: string;
}

const route = (path: string, handle: Route["handle"]): Route => ({ method: "GET", path, access: anyone, handle });

export const app = defineApp({
  resources: [Note, Sign, Account],
  accounts: { resource: Account, roles: "role" },
  jobs: [chore],
  routes: [
    route("/boom", () => Promise.reject(new Boom("route"))),
    route("/odd", () => Promise.reject(Object.create(null))),
    route("/internal", () => Promise.reject(new ApiError("INTERNAL", "Ours."))),
    route("/bad-header", () => new Reply("", { headers: { "x-bad": "\u{1F331}" } })),
    route("/reset/:token/check", () => Promise.reject(new Boom("reset"))),
    route("/large", () => new Reply(new Uint8Array(32 * 1024 * 1024))),
    route("/hang", () => new Promise(() => {})),
    route("/chore", ({ enqueue, query }) => enqueue(chore, { fail: (query.get("fail") as any) ?? undefined })),
  ],
  onError: (error, request) => (told.push([error, request]), hook.after()),
});

export async function until<T>(find: () => T | undefined | false): Promise<T> {
  for (;;) {
    const found = find();
    if (found) return found;
    await nextTurn();
  }
}

/** A Node server for the enclosing suite. Each test begins with an empty log. */
export function useServer(target: Target, env: Record<string, string> = {}) {
  let server: Awaited<ReturnType<typeof startServer>>;
  const site = {
    database: undefined as unknown as TestDatabase,
    headers: { "content-type": "application/json" } as Record<string, string>,
    get server() {
      return server;
    },
    lines: (): any[] => server.logged.map((line) => JSON.parse(line)),
    async send(path: string, body?: object, headers: Record<string, string> = {}, method = body ? "POST" : "GET") {
      const init = { method, headers: { ...site.headers, ...headers }, body: body && JSON.stringify(body) };
      const response = await fetch(server.url + path, init);
      const text = await response.text();
      const id = response.headers.get("x-request-id")!;
      const line = await until(() => site.lines().find((one) => one.id === id && one.message === "request"));
      return { status: response.status, text, id, line, body: text.startsWith("{") ? JSON.parse(text) : undefined };
    },
  };
  skipHashingKnownPassword();
  beforeAll(async () => {
    site.database = await target.create();
    server = await startServer(site.database, app, { SESSION_CACHE_SECONDS: "300", ...env });
    const { body } = await site.send("/api/auth/login", { username: "admin", password: PASSWORD });
    site.headers.authorization = `Bearer ${body.token}`;
    await site.send("/api/auth/me");
  });
  beforeEach(() => {
    server.logged.length = told.length = 0;
    hook.after = () => undefined;
  });
  afterAll(async () => {
    await server?.stop();
    await site.database?.drop();
  });
  return site;
}
