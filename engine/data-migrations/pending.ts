// Which data migrations a run has before it, by the list and the database's ledger.
import type { Catalog } from "../db/catalog/catalog.js";
import type { Executor } from "../db/database.js";
import { type Course, isEmptied } from "../db/migrations/course.js";
import type { DataStage } from "../db/migrations/data-stage.js";
import { namesOf } from "../db/migrations/other-schemas.js";
import { SetupError } from "../model/errors.js";
import { didYouMean, quote } from "../model/suggest.js";
import type { DataMigration } from "../records/services/data-migration.js";
import { type Entry, newDatabaseNote, readFirstNames, readLedger, takenBack } from "./ledger.js";

/** By name, from the command line. */
export interface Overrides {
  /** Recorded without being run. */
  readonly skip?: readonly string[];
  /** Run although they are on record. */
  readonly redo?: readonly string[];
}

export interface Pending {
  readonly migration: DataMigration;
  readonly skipped: boolean;
  /** The database was made by classes that had this in their list, so it never had the columns from before. */
  readonly inNewDatabase: boolean;
}

export interface Review extends Pick<DataStage, "notes" | "warnings" | "cautions"> {
  readonly pending: readonly Pending[];
}

export function checkOverrides(migrations: readonly DataMigration[], { skip = [], redo = [] }: Overrides): void {
  const names = migrations.map(({ name }) => name);
  for (const name of [...skip, ...redo]) {
    if (skip.includes(name) && redo.includes(name))
      throw new SetupError(`--skip and --redo both name ${quote(name)}. Choose one.`);
    if (names.includes(name)) continue;
    const known = names.length > 0 ? ` There are: ${names.join(", ")}.` : " This application declares none.";
    throw new SetupError(`There is no data migration ${quote(name)}.${didYouMean(name, names) || known}`);
  }
}

/** Old ones may be removed, and two branches may be merged in either order. So these are only warnings. */
function doubtsAbout(names: readonly string[], unrecorded: readonly string[], ledger: readonly Entry[]): string[] {
  const gone = ledger.filter(({ name }) => !names.includes(name));
  return unrecorded.flatMap((name) => {
    const later = names.slice(names.indexOf(name)).find((other) => ledger.some((entry) => entry.name === other));
    const former = gone.at(-1);
    const outOfOrder =
      later && `The data migration ${name} is listed before ${later}, which this database has had already.`;
    const mayBeRenamed = former && (later !== undefined || (former === ledger.at(-1) && name === unrecorded[0]));
    const renamed =
      mayBeRenamed &&
      `The data migration ${former.name} is on record but no longer listed. If ${name} is the same one under a new ` +
        "name, it runs a second time: keep the old name.";
    return [outOfOrder, renamed].filter((doubt) => typeof doubt === "string");
  });
}

const takenBackNotice = ({ name }: Entry): string =>
  `The data migration ${name} ran before the database went back to an earlier schema, so what it wrote may be gone or ` +
  `out of date. Run \`haricot migrate\` with --redo ${name} to run it again, or with --skip ${name} if it need not.`;

export async function reviewPending(
  db: Executor,
  migrations: readonly DataMigration[],
  { skip = [], redo = [] }: Overrides,
  catalog: Catalog,
  { history, inForce, request }: Course,
): Promise<Review> {
  const ledger = await readLedger(db, catalog);
  const names = migrations.map(({ name }) => name);
  const unrecorded = names.filter((name) => !ledger.some((entry) => entry.name === name));
  if (!inForce) {
    const warnings = unrecorded.map(
      (name) => `The data migration ${name} has not run, and waits until this version's schema is in force.`,
    );
    return { pending: [], notes: [], warnings, cautions: [] };
  }

  const isNew = unrecorded.length > 0 && isEmptied(catalog, namesOf(request.specs));
  const firstNames = isNew ? unrecorded : unrecorded.length > 0 && history.endId > 0 ? await readFirstNames(db) : [];
  const decided = [...skip, ...redo];
  const listed = ledger.filter(({ name }) => names.includes(name));
  const stale = listed.length > 0 && history.endId > 0 ? await takenBack(db, listed) : [];
  // Skipping one of these records it anew, which ends the doubt.
  const dismissed = stale.map(({ name }) => name).filter((name) => skip.includes(name));
  return {
    pending: migrations
      .filter(({ name }) => [...unrecorded, ...redo, ...dismissed].includes(name))
      .map((migration) => ({
        migration,
        skipped: skip.includes(migration.name),
        inNewDatabase: unrecorded.includes(migration.name) && firstNames.includes(migration.name),
      })),
    notes: isNew ? [newDatabaseNote(unrecorded)] : [],
    warnings: doubtsAbout(
      names,
      unrecorded.filter((name) => !decided.includes(name)),
      ledger,
    ),
    cautions: stale.filter(({ name }) => !decided.includes(name)).map(takenBackNotice),
  };
}
