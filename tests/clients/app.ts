import { afterAll, beforeAll } from "@jest/globals";
import { type App, defineApp, Id, Resource, Text } from "haricot";
import { Records } from "../../engine/records/client.js";
import { systemContext } from "../../engine/records/context.js";
import sample from "../../schema/index.js";
import { Claim, Parcel, Photo } from "../files/app.js";
import { scratchFolder } from "../host/process.js";
import { PASSWORD } from "../support/api.js";
import type { Target, TestDatabase } from "../support/databases.js";
import { Label, Shelf, Specimen } from "../support/every-type.js";
import { skipHashingKnownPassword } from "../support/known-password.js";
import { startServer } from "../support/server.js";

@Resource({ access: { read: "USER", write: "USER", delete: "USER" } })
class Country {
  @Id({ type: "text", max: 20 }) id!: string;
  @Text({ ignoreCase: true, unique: true }) name!: string;
}

const { model, services, routes, resolvers, urlRules } = sample;

/** The sample, with every field type and every kind of key beside it. */
export const wideApp = defineApp({
  resources: [
    ...model.resources.map((resource) => resource.class),
    Specimen,
    Shelf,
    Label,
    Claim,
    Photo,
    Country,
    Parcel,
  ],
  roles: { SUPERVISOR: ["TELLER"], TELLER: ["USER"], USER: [] },
  accounts: { resource: model.accounts!.users.class },
  services,
  routes,
  resolvers,
  urlRules,
});

/** One real server for the enclosing suite. Filled in before its first test. */
export function useServer(target: Target, app: App) {
  const server = {
    async signIn(username = "admin"): Promise<string> {
      const body = new URLSearchParams({ username, password: PASSWORD });
      const answer: any = await (await fetch(`${server.url}/api/auth/login`, { method: "POST", body })).json();
      if (!answer.token) throw new Error(`${username} cannot sign in: ${answer.detail}`);
      return answer.token;
    },
  } as Awaited<ReturnType<typeof startServer>> & { records: Records; signIn(username?: string): Promise<string> };
  let database: TestDatabase | undefined;
  skipHashingKnownPassword();
  beforeAll(async () => {
    database = await target.create();
    Object.assign(server, await startServer(database, app, { DATA_DIR: database.env.DATA_DIR ?? scratchFolder() }));
    server.records = new Records(systemContext(server.runtime));
  });
  afterAll(async () => {
    await server.stop?.();
    await database?.drop();
  });
  return server;
}
