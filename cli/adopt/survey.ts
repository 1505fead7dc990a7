import type { Catalog, LiveTable } from "../../engine/db/catalog/catalog.js";
import { readCatalog } from "../../engine/db/catalog/read-catalog.js";
import { DatabaseError } from "../../engine/db/database-error.js";
import type { Executor } from "../../engine/db/database.js";
import { isSystemTable, ownsTable } from "../../engine/db/migrations/ownership.js";
import { wantedTables } from "../../engine/db/migrations/wanted-tables.js";
import type { TableSpec } from "../../engine/db/tables.js";
import { SetupError } from "../../engine/model/errors.js";
import type { Model } from "../../engine/model/model.js";
import { didYouMean } from "../../engine/model/suggest.js";
import { isSameTable } from "../../engine/model/table-ref.js";
import { addColumns, isTooLong } from "./columns.js";
import type { Adopted, Finding } from "./declarations.js";
import { type UnfinishedClass, type FindTarget, startClass } from "./unfinished-class.js";
import { finish } from "./finish.js";
import { type ChooseSource, sourceChooser } from "./id-source.js";
import { keyOf } from "./key-of.js";
import { classNamer } from "./names.js";
import type { Project } from "./project.js";
import { readSample } from "./sample.js";
import { addHasMany, addManyToMany, asJoinTable, type JoinTable } from "./to-many.js";

export interface Survey {
  readonly classes: readonly Adopted[];
  readonly joinTables: readonly string[];
  /** The tables that the application's classes serve already. */
  readonly declared: readonly string[];
  readonly findings: readonly Finding[];
}

const BOOKKEEPING =
  /^(flyway_schema_history|databasechangelog(lock)?|hibernate_sequences?|spring_session(_attributes)?|schema_migrations|_prisma_migrations)$/i;

function chosenTables({ tables, tableKey }: Catalog, only: readonly string[]): LiveTable[] {
  const all = tables.filter(({ name }) => !isSystemTable(name));
  if (only.length === 0) return all;
  return [...new Set(only)].map((wanted) => {
    const found = all.find(({ name }) => tableKey(name) === tableKey(wanted));
    if (found) return found;
    const hint = didYouMean(
      wanted,
      all.map(({ name }) => name),
    );
    throw new SetupError(`The database has no table or view named ${wanted}.${hint}`);
  });
}

/** A sample class may have taken the name of a table that is something else altogether. */
function misfitOf({ columnKey }: Catalog, table: LiveTable, spec: TableSpec): Finding[] {
  const lacking = (these: readonly { name: string }[], those: readonly { name: string }[]): string =>
    these
      .flatMap(({ name }) => (those.some((other) => columnKey(other.name) === columnKey(name)) ? [] : name))
      .join(", ");
  const [missing, extra] = [lacking(spec.columns, table.columns), lacking(table.columns, spec.columns)];
  if (ownsTable(table) || (!missing && !extra)) return [];
  const owner = spec.columns[0]?.declaredAs?.split(".")[0];
  const differences = [
    missing && `needs ${missing} (\`haricot migrate\` adds columns)`,
    extra && `leaves out ${extra}`,
  ];
  const reason =
    `is declared already by ${owner}, which ${differences.filter(Boolean).join(" and ")}; ` +
    "to get a new class for it, remove that one and adopt again";
  return [{ kind: "check", subject: table.name, reason }];
}

async function examine(
  db: Executor,
  table: LiveTable,
  chooseSource: ChooseSource,
): Promise<Pick<UnfinishedClass, "key" | "sample"> | string> {
  try {
    const sample = await readSample(db, table);
    const key = await keyOf(db, table, sample, chooseSource);
    return typeof key === "string" ? key : { key, sample };
  } catch (error) {
    if (!(error instanceof DatabaseError) || error.kind === "unavailable") throw error;
    return `cannot be read (${error.message})`;
  }
}

function targetFinder(
  { tableKey, columnKey }: Catalog,
  model: Model,
  project: Project,
  newClasses: UnfinishedClass[],
): FindTarget {
  const existing = model.resources
    .filter(({ name }) => project.files.has(name))
    .map(({ name, plural, table, key }) => ({ table, target: { name, plural, keyColumn: key.soleField.column } }));
  const added = newClasses.map((newClass) => {
    const { name, plural, table, key } = newClass;
    return { table, target: { name, plural, keyColumn: key.column.name, newClass } };
  });
  const targets = [...existing, ...added];
  return (table, column = "") => {
    const target = targets.findLast((one) => isSameTable(one.table, table, tableKey))?.target;
    return target && columnKey(target.keyColumn) === columnKey(column) ? target : undefined;
  };
}

/** Works out a class for each table that has none, or for those named in `only`. It only reads. */
export async function survey(db: Executor, model: Model, project: Project, only: readonly string[]): Promise<Survey> {
  const catalog = await readCatalog(db);
  const chooseSource = await sourceChooser(db, catalog);
  const specs = new Map(wantedTables(model).map((spec) => [catalog.tableKey(spec.name), spec]));
  const nameClass = classNamer(model.resources, project.uses);
  const findings: Finding[] = [];
  const skip = ({ name }: LiveTable, reason: string): void =>
    void findings.push({ kind: "unmapped", subject: name, reason });
  const [newClasses, joins, declared]: [UnfinishedClass[], JoinTable[], string[]] = [[], [], []];

  for (const table of chosenTables(catalog, only)) {
    const spec = specs.get(catalog.tableKey(table.name));
    const join = asJoinTable(table, catalog.tables);
    if (spec) {
      declared.push(table.name);
      findings.push(...misfitOf(catalog, table, spec));
    } else if (ownsTable(table)) skip(table, "was made by Haricot, for a class that is gone");
    else if (isTooLong(table.name)) skip(table, "has a name that is too long");
    else if (only.length === 0 && BOOKKEEPING.test(table.name)) skip(table, "belongs to a tool; name it to adopt it");
    else if (join) joins.push(join);
    else {
      const found = await examine(db, table, chooseSource);
      if (typeof found === "string") skip(table, found);
      else newClasses.push(startClass(table, nameClass(table.name), found));
    }
  }

  const findTarget = targetFinder(catalog, model, project, newClasses);
  for (const newClass of newClasses) addColumns(newClass, findTarget);
  const joinTables = joins.flatMap((join) => {
    const obstacle = addManyToMany(join, findTarget);
    if (obstacle) skip(join.table, obstacle);
    return obstacle ? [] : join.table.name;
  });
  addHasMany(newClasses);
  const classes = newClasses.map(finish);
  return {
    classes,
    joinTables,
    declared,
    findings: [...findings, ...newClasses.flatMap((newClass) => newClass.findings)],
  };
}
