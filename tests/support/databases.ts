import { randomBytes } from "node:crypto";
import { cpSync, existsSync, mkdtempSync, rmSync, statfsSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { DatabaseSettings, DialectName } from "../../engine/config/settings.js";
import type { startStandIn } from "./data-api/stand-in.js";
import { describeInRelease, describeSkipped, describeUnless } from "./describe-unless.js";
import { cloneEmbeddedTemplate, makeOnce } from "./embedded-template.js";
import { LEVEL, NOT_NAMED, ON_ANOTHER_DRIVER } from "./level.js";
import { administer, serverUrl } from "./servers.js";

export interface TestDatabase {
  /** The variables that point Haricot at this database, for `readSettings` or a child process. */
  readonly env: Record<string, string>;
  /** The real database, on every target but the embedded one. */
  readonly url?: string;
  readonly standIn?: Awaited<ReturnType<typeof startStandIn>>;
  drop(): Promise<void>;
}

export interface Target {
  readonly name: "embedded" | "postgres" | "mysql" | "postgres-data-api" | "mysql-data-api";
  readonly dialect: DialectName;
  readonly driver: DatabaseSettings["driver"];
  /** A database of the caller's own: a copy of `template`, or else empty. MySQL cannot copy one, and ignores the template. */
  create(template?: Template): Promise<TestDatabase>;
}

/** A database that many suites start from. It is filled once in a run, and dropped by global-teardown.js. */
export interface Template {
  readonly name: string;
  fill(database: TestDatabase): Promise<void>;
}

// An embedded database is a thousand files, which memory takes and drops far more quickly than a disk.
const QUICK_FOLDER = hasRoom("/dev/shm") ? "/dev/shm" : tmpdir();

function hasRoom(folder: string): boolean {
  const space = existsSync(folder) && statfsSync(folder);
  return space && space.bavail * space.bsize > 2 ** 31;
}

const nameOf = (template: Template) => process.env.TEST_TEMPLATE_PREFIX + template.name;

function templateFolder(template: Template): Promise<string> {
  return makeOnce(join(tmpdir(), nameOf(template)), async (dataDir) => {
    await cloneEmbeddedTemplate(dataDir);
    await template.fill({ env: { DATA_DIR: dataDir }, drop: async () => {} });
  });
}

async function createEmbedded(template?: Template): Promise<TestDatabase> {
  const dataDir = mkdtempSync(join(QUICK_FOLDER, "haricot-test-"));
  if (template) cpSync(await templateFolder(template), dataDir, { recursive: true });
  else await cloneEmbeddedTemplate(dataDir);
  return { env: { DATA_DIR: dataDir }, drop: async () => rmSync(dataDir, { recursive: true, force: true }) };
}

async function templateDatabase(template: Template): Promise<string> {
  const name = nameOf(template);
  const exists = async () => (await administer("postgres", `select from pg_database where datname = '${name}'`)).length;
  if (await exists()) return name;
  const draft = await createOnServer("postgres");
  try {
    await template.fill(draft);
    await administer("postgres", `alter database ${new URL(draft.url).pathname.slice(1)} rename to ${name}`);
  } catch (error) {
    await draft.drop();
    // Another worker may have got there first.
    if (!(await exists())) throw error;
  }
  return name;
}

async function createOnServer(dialect: DialectName, template?: Template): Promise<TestDatabase & { url: string }> {
  const name = `haricot_test_${randomBytes(6).toString("hex")}`;
  const isPostgres = dialect === "postgres";
  const source = isPostgres && template ? ` template ${await templateDatabase(template)}` : "";
  // No test that uses these databases crashes their server, so a commit need not wait for the disk.
  const statements = isPostgres
    ? [`create database ${name}${source}`, `alter database ${name} set synchronous_commit = off`]
    : [`create database ${name} character set utf8mb4`];
  await administer(dialect, ...statements);
  const url = serverUrl(dialect, name);
  async function drop() {
    await administer(dialect, `drop database if exists ${name}${isPostgres ? " with (force)" : ""}`);
  }
  return { env: { DATABASE_URL: url }, url, drop };
}

async function createBehindDataApi(dialect: DialectName, template?: Template): Promise<TestDatabase> {
  const { startStandIn } = await import("./data-api/stand-in.js");
  const real = await createOnServer(dialect, template);
  const standIn = await startStandIn({ dialect, url: real.url });
  async function drop() {
    await standIn.stop();
    await real.drop();
  }
  return { env: { ...standIn.env }, url: real.url, standIn, drop };
}

export const TARGETS: readonly Target[] = [
  { name: "embedded", dialect: "postgres", driver: "embedded", create: createEmbedded },
  { name: "postgres", dialect: "postgres", driver: "tcp", create: (from) => createOnServer("postgres", from) },
  { name: "mysql", dialect: "mysql", driver: "tcp", create: () => createOnServer("mysql") },
  {
    name: "postgres-data-api",
    dialect: "postgres",
    driver: "data-api",
    create: (from) => createBehindDataApi("postgres", from),
  },
  { name: "mysql-data-api", dialect: "mysql", driver: "data-api", create: () => createBehindDataApi("mysql") },
];

export const targetsNamed = (...names: Target["name"][]): Target[] =>
  TARGETS.filter(({ name }) => names.includes(name));

export const EMBEDDED = targetsNamed("embedded")[0]!;

const hasPostgres = !process.env.TEST_POSTGRES_LACK && !process.env.TEST_DRIVERS;
/** For what sends no SQL of its own. A server's database is the quicker one to make. */
export const ONE_TARGET: Target[] = targetsNamed(hasPostgres ? "postgres" : "embedded");

function namedDrivers(): string[] {
  const named = process.env.TEST_DRIVERS?.split(/[\s,]+/).filter(Boolean) ?? [];
  const names: string[] = TARGETS.map(({ name }) => name);
  const unknown = named.find((name) => !names.includes(name));
  if (unknown) throw new Error(`TEST_DRIVERS names "${unknown}". Choose from ${names.join(", ")}.`);
  return named;
}

function serverLack({ driver, dialect }: Target): string | undefined {
  return driver === "embedded" ? undefined : process.env[`TEST_${dialect.toUpperCase()}_LACK`];
}

const CHEAPEST_FIRST: Target["name"][] = ["postgres", "embedded", "mysql", "postgres-data-api", "mysql-data-api"];
const isCheaper = (one: Target, other: Target) => CHEAPEST_FIRST.indexOf(one.name) < CHEAPEST_FIRST.indexOf(other.name);

/** `isAlike` says whether CI may run a suite on one target in place of the other. */
function describeOnTargets(isAlike: (one: Target, other: Target) => boolean) {
  return (targets: readonly Target[], title: string, body: (target: Target) => void, lackOf = serverLack): void => {
    const named = namedDrivers();
    function reasonToSkip(target: Target): string | undefined {
      if (named.length > 0) return named.includes(target.name) ? undefined : NOT_NAMED;
      if (LEVEL === "release") return undefined;
      const cheaper = targets.filter((other) => isCheaper(other, target) && !lackOf(other));
      return cheaper.some((other) => LEVEL === "quick" || isAlike(other, target)) ? ON_ANOTHER_DRIVER : undefined;
    }
    for (const target of targets) {
      const [fullTitle, reason] = [`${title} (${target.name})`, reasonToSkip(target)];
      if (reason) describeSkipped(fullTitle, reason, () => body(target));
      else describeUnless(lackOf(target), fullTitle, () => body(target));
    }
  };
}

/** One suite for each target. CI runs the cheapest target of each dialect, and a release runs them all. */
export const describeOn = describeOnTargets((one, other) => one.dialect === other.dialect);

/** For what depends on how statements reach the database: CI runs every target. */
export const describeOnEachDriver = describeOnTargets(() => false);

/** The same for a long suite: CI leaves out MySQL over the Data API, whose dialect and driver it has both seen. */
export const describeOnMostDrivers = describeOnTargets((...both) => both.every(({ driver }) => driver === "data-api"));

/** For a suite that is too long to repeat: CI runs the cheapest target alone. */
export const describeOnOneDriver = describeOnTargets(() => true);

/** For long runs, which only a release has time for. */
export const describeOnInRelease: typeof describeOn = (targets, title, body) => {
  if (LEVEL === "release") describeOn(targets, title, body);
  else for (const target of targets) describeInRelease(`${title} (${target.name})`, () => body(target));
};
