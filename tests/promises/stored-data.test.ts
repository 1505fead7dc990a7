// The second promise: data stored by a release opens, whole, in every later one.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { brotliDecompressSync } from "node:zlib";
import { afterAll, beforeAll, expect, jest, test } from "@jest/globals";
import * as haricot from "haricot";
import mysql from "mysql2/promise";
import pg from "pg";
import { ROOT, scratchFolder } from "../host/process.js";
import { type Api, type Client, startApi } from "../support/api.js";
import { describeOnEachDriver, type Target, TARGETS, type TestDatabase } from "../support/databases.js";

const RELEASES = join(ROOT, "tests/promises/releases");
const readJson = (...path: string[]) => JSON.parse(readFileSync(join(...path), "utf8"));
const manifest = readJson(ROOT, "package.json");

/** MySQL and MariaDB differ in their collations and in how they keep JSON, so each has a dump of its own. */
async function engineOf({ driver, dialect }: Target) {
  if (driver === "embedded") return driver;
  if (dialect === "postgres") return dialect;
  const client = await mysql.createConnection(process.env.TEST_MYSQL_URL!);
  const [[{ version }]] = await client.query<any>("select version() as version").finally(() => client.end());
  return version.includes("MariaDB") ? "mariadb" : "mysql";
}

async function loadDump({ dialect }: Target, url: string, dump: string) {
  const client =
    dialect === "postgres" ? new pg.Client(url) : await mysql.createConnection({ uri: url, multipleStatements: true });
  try {
    if (client instanceof pg.Client) await client.connect().then(() => client.query(dump));
    else await client.query(dump);
  } finally {
    await client.end();
  }
}

async function restore(target: Target, folder: string): Promise<TestDatabase> {
  const DATA_DIR = scratchFolder();
  execFileSync("tar", ["-xC", DATA_DIR], {
    input: brotliDecompressSync(readFileSync(join(folder, "data-dir.tar.br"))),
  });
  if (target.driver === "embedded") return { env: { DATA_DIR }, drop: async () => {} };
  const database = await target.create();
  await loadDump(target, database.url!, readFileSync(join(folder, "dump.sql"), "utf8"));
  return { ...database, env: { ...database.env, DATA_DIR } };
}

for (const release of readdirSync(RELEASES)) {
  describeOnEachDriver(TARGETS, `the data of release ${release}`, (target) => {
    let kept: any;
    let database: TestDatabase;
    let api: Api;
    let clerk: Client;

    beforeAll(async () => {
      const folder = join(RELEASES, release, await engineOf(target));
      kept = readJson(folder, "kept.json");
      // Sessions and keys expire, so the clock goes on from where the release left it.
      const now = Date.now;
      const shift = Date.parse(kept.madeAt) - now();
      jest.spyOn(Date, "now").mockImplementation(() => now() + shift);
      database = await restore(target, folder);
      api = await startApi(database, (await import(join(RELEASES, release, "schema/index.ts"))).default);
      clerk = api.client({ authorization: `Bearer ${kept.session}` });
    });
    afterAll(async () => {
      jest.restoreAllMocks();
      await api?.stop();
      await database?.drop();
    });

    test("opens with no warning, and its session gets the same records, versions, history and cursors", async () => {
      expect(api.logged.filter((line) => !line.includes('"level":"info"'))).toEqual([]);
      // A later release may add to an answer, and may write its own cursors another way.
      for (const [path, { next: _, ...answer }] of Object.entries<any>(kept.answers))
        expect({ [path]: (await clerk.get(path)).body }).toMatchObject({ [path]: answer });
    });

    test("its password signs in, and its API token still only reads", async () => {
      const { username, password } = kept.credentials;
      expect((await api.signIn(username, password)).user).toMatchObject(kept.answers["/api/auth/me"]);
      const report = api.client({ authorization: `Bearer ${kept.apiToken}` });
      expect((await report.get(`/api/specimens/${kept.full.id}`)).status).toBe(200);
      expect((await report.delete(`/api/specimens/${kept.full.id}`)).status).toBe(403);
    });

    test("its idempotency key gets the first answer", async () => {
      const { path, body, key, answer } = kept.keyed;
      const repeat = await clerk.post(path, body, { "idempotency-key": key });
      expect([repeat.status, repeat.headers["idempotent-replayed"], repeat.body]).toEqual([201, "true", answer]);
    });

    test("its files are whole, and still private", async () => {
      for (const [address, base64] of Object.entries<string>(kept.files)) {
        expect((await clerk.get(address)).bytes.toString("base64")).toBe(base64);
        expect((await api.guest.get(address)).status).toBe(404);
      }
    });

    test("its history reverts and restores, and new records get new ids", async () => {
      const { updatedAt: _, ...full } = kept.full;
      const first = kept.answers[`/api/specimens/${full.id}/history`].data.at(-1);
      expect((await clerk.post(`/api/specimens/${full.id}/revert`, { change: first.id })).body).toMatchObject(full);
      expect((await clerk.post("/api/specimens", { name: "New" })).body.id).toBeGreaterThan(kept.deleted.id);
      const { id, name, worth, createdAt } = kept.deleted;
      expect((await clerk.post(`/api/specimens/${id}/restore`)).body).toMatchObject({ id, name, worth, createdAt });
      expect((await clerk.post("/api/shelves", { name: "TOP" })).status).toBe(409);
    });
  });
}

/** The next release's data has to use these too. */
const ADDED_SINCE: Record<string, string[]> = {
  "0.1.0":
    "Binary Bits Count Formula Interval ListOf LockVersion Max Min Money Native Numeric SetOf Sum TimeOfDay".split(" "),
};

test("this release has data, from an application that uses every decorator of a field", () => {
  const source = readFileSync(join(RELEASES, manifest.version, "schema/index.ts"), "utf8");
  const decorators = Object.keys(haricot).filter((name) => /^[A-Z]/.test(name));
  const others = ["ApiError", "JobError", "Records", "Reply", "RequestContext", "Service"];
  const unused = decorators.filter((name) => !source.includes(`@${name}(`));
  expect(unused.toSorted()).toEqual([...others, ...(ADDED_SINCE[manifest.version] ?? [])].toSorted());
});

test("the embedded database's version is pinned, since another may not read its folder", () => {
  const pinned = manifest.dependencies["@electric-sql/pglite"];
  expect(pinned).toMatch(/^\d+\.\d+\.\d+$/);
  expect(readJson(ROOT, "node_modules/@electric-sql/pglite/package.json").version).toBe(pinned);
});
