import { afterAll, beforeAll } from "@jest/globals";
import type { App } from "../../engine/app.js";
import { connect, type Connection } from "../migrations/support.js";
import { type Api, startApi } from "../support/api.js";
import type { Target } from "../support/databases.js";

/** An application on tables that another has made. `old` is that other application's connection. */
export function useOldTables(target: Target, statements: readonly string[], app: App) {
  const api = {} as Api & { old: Connection };
  beforeAll(async () => {
    const database = await target.create();
    const first = await connect(database);
    await first.sql(...statements);
    // The embedded database admits one connection.
    if (target.driver === "embedded") await first.close();
    if (database.standIn) await (await startApi({ ...database, env: { DATABASE_URL: database.url! } }, app)).stop();
    Object.assign(api, await startApi(database, app));
    api.old = target.driver === "embedded" ? { ...first, db: api.runtime.db } : first;
  });
  afterAll(async () => {
    await api.stop?.();
    if (target.driver !== "embedded") await api.old?.close();
    await api.database?.drop();
  });
  return api;
}

/** The first column of each row, as text. */
export async function column(api: Api, expression: string, from: string): Promise<(string | null)[]> {
  const rows = (await api.run(`select concat(${expression}) as c0 from ${from}`)) as (string | null)[][];
  return rows.map(([text]) => text);
}

export const importCsv = ({ guest }: Api, path: string, text: string, query = "") =>
  guest.post(`/api/${path}/import${query}`, text, { "content-type": "text/csv" });
