import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { afterEach } from "@jest/globals";
import { planAdoption, writeAdoption } from "../../cli/adopt/adopt.js";
import type { App } from "../../engine/app.js";
import { prepareDatabase } from "../../engine/prepare-database.js";
import { QUICK_HASH } from "../accounts/support.js";
import { createProject } from "../migrations/project.js";
import { connect } from "../migrations/support.js";
import { startApi } from "../support/api.js";
import type { Target } from "../support/databases.js";

export const templateText = (name: string) =>
  readFileSync(new URL(`../../cli/template/schema/${name}`, import.meta.url), "utf8");

/** Gives a function that makes an old database and a project as init leaves it. In its SQL, HASH is that of PUMPKIN. */
export function useOldDatabases(target: Target) {
  const endings: (() => unknown)[] = [];
  afterEach(async () => {
    for (const end of endings.splice(0).toReversed()) await end();
  });
  const serial = target.dialect === "postgres" ? "serial primary key" : "int auto_increment primary key";

  return async (...statements: string[]) => {
    const project = createProject();
    rmSync(join(project.folder, "item.ts"));
    for (const name of ["index.ts", "note.ts", "role.ts", "user.ts"]) project.write(name, templateText(name));
    const old = await connect(await target.create());
    endings.push(project.remove, () => old.database.drop(), old.close);
    await old.sql(...statements.map((text) => text.replaceAll("SERIAL", serial).replaceAll("HASH", () => QUICK_HASH)));
    let app: App;
    const plan = async () => planAdoption({ db: old.db, app: await project.load(), folder: project.folder });
    return {
      old,
      project,
      plan,
      async adopt() {
        const adoption = await plan();
        await writeAdoption(project.folder, adoption, async () => (app = await project.load()));
        return { ...adoption, said: adoption.findings.map(({ subject, reason }) => `${subject} ${reason}`).join("\n") };
      },
      migrate: async () => prepareDatabase({ ...old.parts, app: await project.load() }, { mode: "migrate" }),
      async start(env: Record<string, string> = {}, edited = app) {
        const api = await startApi(old.database, edited, { SESSION_CACHE_SECONDS: "0", ...env });
        endings.push(api.stop);
        return api;
      },
      /** The old application's tables, with their rows. */
      async contents(...names: string[]) {
        const tables = (await old.tables()).filter(({ name }) => names.includes(name));
        const rows = tables.map(({ name, columns }) => old.rows(name, ...columns.map((column) => column.name)));
        return { tables, rows: await Promise.all(rows) };
      },
    };
  };
}
