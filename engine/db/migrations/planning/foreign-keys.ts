import type { OnDelete } from "../../../model/model.js";
import { isSameTable, tableName, type TableRef } from "../../../model/table-ref.js";
import { isUniqueColumn, type LiveForeignKey, type LiveTable } from "../../catalog/catalog.js";
import { withSchema } from "../../catalog/own-schema.js";
import { type SqlText, sqlText } from "../../sql.js";
import { foreignKeyName, isOwnName } from "../names.js";
import { ownsTable } from "../ownership.js";
import { compareTypes } from "./compare-types.js";
import { subjectOf } from "./definition.js";
import { columnNamed, type ColumnPair, type TablePair, targetOf } from "./pairs.js";
import { countOf, type Planning, RUN_MIGRATE, type Touch, touching } from "./plan.js";
import { asText, buildsOnline, countRows, exampleOf } from "./probes.js";

const ON_DELETE: Readonly<Record<OnDelete, string>> = { refuse: "no action", cascade: "cascade", clear: "set null" };

interface Wanted {
  readonly name: string;
  readonly table: TablePair;
  readonly column: ColumnPair;
  readonly target: TablePair;
  readonly key: ColumnPair;
  readonly onDelete: OnDelete;
}

function obstacleTo({ ddl }: Planning, { table, column, target, key }: Wanted): string | undefined {
  const unable = [table.live, target.live].find((live) => live && !live.supportsForeignKeys);
  if (unable) return `the table ${tableName(unable)} does not support them`;
  if (target.live && key.live && !isUniqueColumn(target.live, key.live.name)) return `${key.path} is not a key`;
  const alike = compareTypes(column.storage.type, key.storage.type) === "same";
  return ddl.rigidForeignKeys && !alike ? `its type is not that of ${key.path}` : undefined;
}

function wantedKeys(tables: readonly TablePair[]): Wanted[] {
  return tables.flatMap((table) =>
    table.columns.flatMap((column): Wanted | [] => {
      const found = targetOf(tables, column);
      const { references, name } = column.spec;
      if (!found || !references || !column.alterable || found.table.view) return [];
      const { table: target, key } = found;
      return { name: foreignKeyName(table.spec, name), table, column, target, key, onDelete: references.onDelete };
    }),
  );
}

/** Whether any rows point to a record that does not exist. If so, it adds a message to `reasons`. */
async function checkOrphans(planning: Planning, wanted: Wanted, reasons: string[]): Promise<boolean> {
  const { table, column, target, key } = wanted;
  const { quote, quoteTable, db, ddl } = planning;
  if (!table.live || !column.live) return false;
  const pointer = sqlText`${quoteTable(table.live)}.${quote(column.live.name)}`;
  let where = sqlText`${pointer} is not null`;
  if (target.live && key.live) {
    const alike = column.live.type.kind === key.live.type.kind && column.live.collation === key.live.collation;
    const form = (expression: SqlText): SqlText =>
      alike ? expression : ddl.compared(asText(db, expression), key.storage, false);
    const match = sqlText`${form(sqlText`haricot_key.${quote(key.live.name)}`)} = ${form(pointer)}`;
    where = sqlText`${where} and not exists (select 1 from ${quoteTable(target.live)} haricot_key where ${match})`;
  }
  const orphans = await countRows(planning, table.live, where);
  if (orphans === 0) return false;
  const example = await exampleOf(planning, pointer, sqlText`from ${quoteTable(table.live)} where ${where}`);
  reasons.push(
    `${subjectOf(column)} points to ${tableName(target.spec)}, which has no record for ${countOf(orphans)}, such as ` +
      `${example}. Mend those rows first; if that table had another name, declare renamedFrom on its class.`,
  );
  return true;
}

function farEndOf(table: LiveTable | undefined, how: Touch["how"]): Touch[] {
  return table ? [{ table, how, farEnd: !ownsTable(table) }] : [];
}

function planValidation({ plan, ddl }: Planning, { name, table, column }: Wanted): void {
  if (!ddl.online) return;
  plan.add("buildAfter", `Check the foreign key from ${column.path}`, [ddl.online.validate(table.spec, name)], {
    online: { when: "after", builds: name, dispensable: true },
  });
}

async function planNewKey(planning: Planning, wanted: Wanted): Promise<void> {
  const { plan, ddl, quote, quoteTable } = planning;
  const { name, table, column, target, key, onDelete } = wanted;
  // MySQL looks for a bare name beside the table that refers to it.
  const referred = table.spec.schema === undefined ? target.spec : withSchema(planning.catalog, target.spec);
  const plain =
    `alter table ${quoteTable(table.spec)} add constraint ${quote(name)} foreign key (${quote(column.spec.name)}) ` +
    `references ${quoteTable(referred)} (${quote(key.spec.name)}) on delete ${ON_DELETE[onDelete]}`;
  const online = (await buildsOnline(planning, table.live)) ? ddl.online : undefined;
  const description = `Add a foreign key from ${column.path} to ${tableName(target.spec)}`;
  const touches = [...touching(table.live, "share"), ...farEndOf(target.live, "share")];
  plan.add("foreignKey", description, [online?.unvalidated(plain) ?? plain], { touches });
  if (online) planValidation(planning, wanted);
}

/** Returns the columns whose foreign key stays in place all along. */
export async function planForeignKeys(
  planning: Planning,
  tables: readonly TablePair[],
  dropped: readonly LiveTable[],
): Promise<Set<ColumnPair>> {
  const { plan, ddl, catalog } = planning;
  const liveNamed = (named: TableRef): LiveTable | undefined =>
    catalog.tables.find((table) => isSameTable(table, named, catalog.tableKey));
  const pairOf = (live: LiveTable | undefined): TablePair | undefined =>
    live && tables.find((table) => table.live === live);
  const wanted = wantedKeys(tables);
  const standing = new Set<ColumnPair>();
  /** Keys that are dropped and added again, over rows that they have been guarding. */
  const proven = new Set<Wanted>();
  /** Keys that stay, and whose earlier rows a run did not get to check. */
  const unchecked = new Set<Wanted>();

  function review(table: LiveTable, live: LiveForeignKey): void {
    const [source, liveTarget] = [pairOf(table), liveNamed(live.table)];
    const target = pairOf(liveTarget);
    const column = source && columnNamed(planning, source, live.columns[0]);
    const key = target && columnNamed(planning, target, live.targetColumns[0]);
    const same = wanted.find((candidate) => candidate.column === column && candidate.key === key);
    if (same && !live.unvalidated) proven.add(same);

    const retyped = [column, key].find((side) => side?.modified && side.storage !== side.live);
    const inTheWay =
      [table, liveTarget].some((side) => side && dropped.includes(side)) ||
      (ddl.rigidForeignKeys && [column, key].some((side) => side?.modified));
    const outdated = source?.alterable && (same?.name !== live.name || same.onDelete !== live.onDelete);
    const own = isOwnName(live.name);
    // A key that no class declares cannot be put back, so it goes only along with one of its tables.
    const mayDrop =
      dropped.includes(table) || (own && (source ? source.alterable : liveTarget && dropped.includes(liveTarget)));
    if (mayDrop && (inTheWay || outdated)) {
      plan.add("release", `Drop foreign key ${live.name}`, [ddl.dropForeignKey(table, live.name)], {
        touches: [...touching(table, "alter"), ...farEndOf(liveTarget, "alter")],
      });
      return;
    }
    if (column) standing.add(column);
    if (same?.name === live.name && live.unvalidated) unchecked.add(same);
    const blocked =
      liveTarget && dropped.includes(liveTarget) ? tableName(liveTarget) : ddl.rigidForeignKeys && retyped?.path;
    if (!blocked) return;
    plan.problems.push(
      `${blocked} cannot change while the foreign key ${live.name} of ${tableName(table)} depends on it. ` +
        (own && source ? `${RUN_MIGRATE}.` : "Drop that key first."),
    );
  }
  for (const table of catalog.tables) for (const live of table.foreignKeys) review(table, live);
  for (const next of unchecked) {
    // This schema may be serving already, and a restart must not fail for what its first start let pass.
    const reasons = planning.mode === "start" ? plan.warnings : plan.problems;
    if (!(await checkOrphans(planning, next, reasons))) planValidation(planning, next);
  }

  for (const next of wanted.filter(({ column }) => !standing.has(column))) {
    const obstacle = obstacleTo(planning, next);
    if (obstacle) {
      const subject = subjectOf(next.column);
      plan.warnings.push(`${subject} gets no foreign key, as ${obstacle}. The database will not check it.`);
      continue;
    }
    if (!proven.has(next)) await checkOrphans(planning, next, plan.problems);
    await planNewKey(planning, next);
  }
  return standing;
}
