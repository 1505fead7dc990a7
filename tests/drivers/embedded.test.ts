import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { afterAll, beforeEach, expect, test } from "@jest/globals";
import { build } from "esbuild";
import { tidyIfDue } from "../../engine/db/drivers/embedded/upkeep.js";
import { sql } from "../../engine/db/sql.js";
import { describeOn, TARGETS } from "../support/databases.js";
import { cloneEmbeddedTemplate } from "../support/embedded-template.js";
import { useOpen } from "./connect.js";

/** In pg_control, after the system's id and two version numbers. */
const STATE_OFFSET = 16;
const SHUT_DOWN = 1;

const here = (path: string) => fileURLToPath(new URL(path, import.meta.url));

async function buildWriter(): Promise<string> {
  const outfile = here("../../node_modules/.cache/haricot/embedded-writer.mjs");
  const entryPoints = [here("embedded-writer.ts")];
  const [outdir, entryNames] = [join(outfile, ".."), "embedded-writer"];
  await build({
    entryPoints,
    outdir,
    entryNames,
    outExtension: { ".js": ".mjs" },
    bundle: true,
    splitting: true,
    packages: "external",
    platform: "node",
    format: "esm",
  });
  return outfile;
}

describeOn(
  TARGETS.filter(({ driver }) => driver === "embedded"),
  "the data folder",
  () => {
    const open = useOpen();
    const folders: string[] = [];
    let dataDir: string;
    const wasShutDown = () =>
      readFileSync(join(dataDir, "db/global/pg_control")).readInt32LE(STATE_OFFSET) === SHUT_DOWN;
    const inUse = (folder: string) =>
      `The data folder ${folder} is in use by another Haricot process: stop that one, or set DATA_DIR to another folder.`;

    beforeEach(() => {
      folders.push((dataDir = mkdtempSync(join(tmpdir(), "haricot données "))));
    });
    afterAll(() => folders.forEach((folder) => rmSync(folder, { recursive: true, force: true })));

    test("is made private, over what a killed first start left; is locked under any name; and closes cleanly", async () => {
      mkdirSync(join(dataDir, "db.new"));
      writeFileSync(join(dataDir, "db.new/PG_VERSION"), "half made");
      const db = await open({ DATA_DIR: dataDir });
      expect(statSync(join(dataDir, "db")).mode & 0o777).toBe(0o700);

      const link = join(dataDir, "link");
      symlinkSync(dataDir, link);
      await expect(open({ DATA_DIR: link })).rejects.toMatchObject({ name: "SetupError", message: inUse(link) });

      expect(wasShutDown()).toBe(false);
      await db.close();
      expect(wasShutDown()).toBe(true);
    });

    test("is locked against another process, and after kill -9 has every acknowledged write, whole", async () => {
      await cloneEmbeddedTemplate(dataDir);
      const writer = spawn(process.execPath, [await buildWriter()], {
        env: { DATA_DIR: dataDir },
        stdio: ["ignore", "pipe", "inherit"],
      });
      const ended = once(writer, "close");
      let acknowledged = 0;
      try {
        for await (const line of createInterface(writer.stdout)) {
          acknowledged = Number(line);
          if (acknowledged !== 200) continue;
          await expect(open({ DATA_DIR: dataDir })).rejects.toThrow(inUse(dataDir));
          writer.kill("SIGKILL");
        }
      } finally {
        writer.kill("SIGKILL");
      }
      expect(await ended).toEqual([null, "SIGKILL"]);
      expect(acknowledged).toBeGreaterThanOrEqual(200);

      const db = await open({ DATA_DIR: dataDir });
      const rows = await db.query(
        sql`select concat(n, string_agg(half, '' order by half)) from entry group by n order by n`,
      );
      expect([0, 1]).toContain(rows.length - acknowledged);
      expect(rows.flat()).toEqual(rows.map((_, index) => `${index + 1}ab`));
    });

    test("is tidied once much has been written", async () => {
      await cloneEmbeddedTemplate(dataDir);
      const db = await open({ DATA_DIR: dataDir });
      const size = async () => Number((await db.query(sql`select cast(pg_relation_size('waste') as text)`))[0]?.[0]);
      await db.define("create table waste as select repeat('x', 1000) as filler from generate_series(1, 12000)");
      await db.execute(sql`delete from waste`);
      expect(await size()).toBeGreaterThan(10_000_000);
      await tidyIfDue(db);
      expect(await size()).toBe(0);
    });

    test("outlives an engine that breaks in the middle of a statement, of which nothing is kept", async () => {
      await cloneEmbeddedTemplate(dataDir);
      const logged: string[] = [];
      const db = await open({ DATA_DIR: dataDir }, logged);
      await db.define("create table entry (body jsonb)");
      await db.execute(sql`insert into entry values ('1')`);
      // The second row overflows the stack.
      const deep = sql`insert into entry select cast(repeat('[', n) || repeat(']', n) as jsonb) from unnest(array[1, 1000000]) n`;
      await expect(db.execute(deep)).rejects.toMatchObject({ kind: "unavailable" });
      await db.execute(sql`insert into entry values ('2')`);
      expect(await db.query(sql`select cast(body as text) from entry order by 1`)).toEqual([["1"], ["2"]]);
      expect(logged.map((line) => JSON.parse(line))).toMatchObject([
        { level: "error", reason: expect.stringContaining("stack") },
        { message: "The embedded database is running again." },
      ]);
    });

    test("is refused, and left alone, when it holds something else", async () => {
      const version = join(dataDir, "db/PG_VERSION");
      mkdirSync(join(dataDir, "db"));
      await expect(open({ DATA_DIR: dataDir })).rejects.toThrow(/is not an embedded database/);
      writeFileSync(version, "12\n");
      await expect(open({ DATA_DIR: dataDir })).rejects.toThrow(/was made by PostgreSQL 12/);
      await expect(open({ DATA_DIR: version })).rejects.toThrow(/cannot be written .* set DATA_DIR/);
      expect(readFileSync(version, "utf8")).toBe("12\n");
    });
  },
);
