import type { Catalog, LiveTable } from "../../engine/db/catalog/catalog.js";
import { asInCatalog, findTable } from "../../engine/db/catalog/own-schema.js";
import type { Executor } from "../../engine/db/database.js";
import { hasOthersMark, ownsTable } from "../../engine/db/migrations/ownership.js";
import { wantedTables } from "../../engine/db/migrations/wanted-tables.js";
import type { TableSpec } from "../../engine/db/tables.js";
import type { Model } from "../../engine/model/model.js";
import { isSameTable, tableId, tableName } from "../../engine/model/table-ref.js";
import { addColumns } from "./columns.js";
import type { Adopted, Finding } from "./declarations.js";
import { type UnfinishedClass, type FindTarget, startClass } from "./unfinished-class.js";
import { finish } from "./finish.js";
import { type ChooseSource, sourceChooser } from "./id-source.js";
import { keyColumnsOf, keyOf, whyNoPart } from "./key-of.js";
import { standInKeyOf } from "./keyless.js";
import { type ClassName, classNamer, isTooLong } from "./names.js";
import { readAllowedWrites, WRITES } from "./privileges.js";
import type { Project } from "./project.js";
import { ifReadable } from "./readable.js";
import { readSample } from "./sample.js";
import type { Named, Scope } from "./scope.js";
import { addHasMany, addManyToMany, asJoinTable, type JoinTable, joinsClasses } from "./to-many.js";
import { type Tally, tallyOf } from "./tally.js";
import { holdsSessions } from "./tool-tables.js";

export interface Survey {
  readonly classes: readonly Adopted[];
  readonly joinTables: readonly string[];
  /** The tables that the application's classes serve already. */
  readonly declared: readonly string[];
  readonly findings: readonly Finding[];
  readonly tally: Tally;
}

/** What a survey starts from. */
export interface Ground {
  readonly scope: Scope;
  /** The application's classes that give up their tables. */
  readonly vacated: readonly string[];
  /** The names that are settled already, by `tableId`. */
  readonly names: ReadonlyMap<string, ClassName>;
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
  return [{ kind: "check", subject: tableName(table), reason }];
}

function examine(
  db: Executor,
  table: LiveTable,
  chooseSource: ChooseSource,
): Promise<Pick<UnfinishedClass, "key" | "keyless" | "sample" | "allowed"> | string> {
  return ifReadable(db, table, async () => {
    const sample = await readSample(db, table);
    const allowed = table.view ? [] : await readAllowedWrites(db, table);
    const key = await keyOf(db, table, sample, chooseSource);
    if (typeof key !== "string") return { key, sample, allowed };
    return { ...(await standInKeyOf(db, table, key, (column) => !whyNoPart(table, column, sample))), sample, allowed };
  });
}

/** An account that may write nothing has likely been chosen to adopt safely, and another will serve the classes. */
function assumeAnotherAccount(newClasses: readonly UnfinishedClass[]): Finding[] {
  const tables = newClasses.filter(({ table }) => !table.view);
  if (tables.length === 0 || tables.some(({ allowed }) => allowed.length > 0)) return [];
  for (const newClass of tables) newClass.allowed = WRITES;
  const reason =
    "may write to none of these tables. The classes have write rules all the same, for an account that may";
  return [{ kind: "check", subject: "This account", reason }];
}

function targetFinder(catalog: Catalog, model: Model, project: Project, newClasses: UnfinishedClass[]): FindTarget {
  const { tableKey, columnKey } = catalog;
  const existing = model.resources
    .filter(({ name }) => project.files.has(name))
    .map(({ name, plural, table, key }) => ({
      table,
      target: { name, plural, keyColumns: key.fields.map(({ column }) => column) },
    }));
  const added = newClasses.map((newClass) => {
    const { name, plural, table, key } = newClass;
    return { table, target: { name, plural, keyColumns: keyColumnsOf(key).map((column) => column.name), newClass } };
  });
  const targets = [...existing, ...added];
  const setOf = (columns: readonly string[]): string => JSON.stringify(columns.map(columnKey).toSorted());
  return (table, columns) => {
    const target = targets.findLast((one) => isSameTable(asInCatalog(catalog, one.table), table, tableKey))?.target;
    return target && setOf(target.keyColumns) === setOf(columns) ? target : undefined;
  };
}

/** Works out a class for each table that has none, or for those that are named. It only reads. */
export async function survey(
  db: Executor,
  whole: Model,
  project: Project,
  named: Named,
  ground: Ground,
): Promise<Survey> {
  const model = { ...whole, resources: whole.resources.filter(({ name }) => !ground.vacated.includes(name)) };
  const specs = wantedTables(model);
  const { catalog, tables, findings: ofScope } = ground.scope;
  const chooseSource = await sourceChooser(db, catalog);
  const specOf = new Map(specs.map((spec) => [findTable(catalog, spec), spec]));
  const isUnnamed = named.tables.length === 0;
  const nameClass = classNamer(whole.resources, project.uses, catalog.tables);
  const findings = [...ofScope];
  const skip = (table: LiveTable, reason: string): void =>
    void findings.push({ kind: "unmapped", subject: tableName(table), reason });
  const [newClasses, joins, declared]: [UnfinishedClass[], JoinTable[], string[]] = [[], [], []];

  async function addClass(table: LiveTable): Promise<void> {
    const found = await examine(db, table, chooseSource);
    if (typeof found === "string") skip(table, found);
    else newClasses.push(startClass(table, ground.names.get(tableId(table)) ?? nameClass(table), found));
  }

  for (const table of tables) {
    const spec = specOf.get(table);
    const join = asJoinTable(table, catalog.tables);
    if (spec) {
      declared.push(tableName(table));
      findings.push(...misfitOf(catalog, table, spec));
    } else if (ownsTable(table)) skip(table, "was made by Haricot, for a class that is gone");
    else if (isTooLong(table.name)) skip(table, "has a name that is too long");
    else if (isUnnamed && table.schema !== undefined && hasOthersMark(table))
      skip(table, "belongs to another Haricot application; name it to adopt it");
    else if (isUnnamed && holdsSessions(table))
      skip(table, "holds the old application's sessions, which a reader could take over; name it to adopt it");
    else if (join) {
      const found = await ifReadable(db, table, () => Promise.resolve(join));
      if (typeof found === "string") skip(table, found);
      else joins.push(found);
    } else await addClass(table);
  }

  // Nothing points to a join table, so one that becomes a class is no target.
  const findTarget = targetFinder(catalog, model, project, newClasses);
  for (const join of isUnnamed ? joins.filter((one) => !joinsClasses(one, findTarget)) : []) {
    joins.splice(joins.indexOf(join), 1);
    await addClass(join.table);
  }
  for (const newClass of newClasses) addColumns(newClass, findTarget);
  const joinTables = joins.flatMap((join) => {
    const obstacle = addManyToMany(join, findTarget);
    if (obstacle) skip(join.table, obstacle);
    return obstacle ? [] : tableName(join.table);
  });
  addHasMany(newClasses);
  findings.push(...assumeAnotherAccount(newClasses));
  const classes = newClasses.map(finish);
  findings.push(...newClasses.flatMap((newClass) => newClass.findings));
  const isLeftOut = (table: LiveTable, column: string): boolean =>
    specOf.get(table)?.columns.every(({ name }) => catalog.columnKey(name) !== catalog.columnKey(column)) ?? false;
  const tally = tallyOf(
    tables.filter((table) => !ownsTable(table)),
    findings,
    isLeftOut,
  );
  return { classes, joinTables, declared, findings, tally };
}
