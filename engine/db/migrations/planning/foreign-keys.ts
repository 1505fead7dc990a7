import type { OnDelete } from "../../../model/model.js";
import { isSameTable, tableName, type TableRef } from "../../../model/table-ref.js";
import { isUniqueSet, type LiveForeignKey, type LiveTable } from "../../catalog/catalog.js";
import { withSchema } from "../../catalog/own-schema.js";
import { joinText, type SqlText, sqlText } from "../../sql.js";
import { foreignKeyName, isOwnName } from "../names.js";
import { ownsTable } from "../ownership.js";
import { compareTypes } from "./compare-types.js";
import { subjectOf } from "./definition.js";
import { columnNamed, type ColumnPair, type Pairing, type TablePair, targetOf } from "./pairs.js";
import { countOf, type Planning, RUN_MIGRATE, type Touch, touching } from "./plan.js";
import { asText, buildsOnline, countRows, exampleOf, keyAwaitsData } from "./probes.js";

const ON_DELETE: Readonly<Record<OnDelete, string>> = { refuse: "no action", cascade: "cascade", clear: "set null" };

/** A column of a foreign key, and the one that it points to. */
interface Tie {
  readonly column: ColumnPair;
  readonly key: ColumnPair;
}

interface Wanted {
  readonly name: string;
  readonly table: TablePair;
  readonly target: TablePair;
  readonly ties: readonly [Tie, ...Tie[]];
  readonly onDelete: OnDelete;
}

const pathsOf = ({ ties }: Wanted, side: keyof Tie): string => ties.map((tie) => tie[side].path).join(", ");

function subjectOfKey(wanted: Wanted): string {
  return wanted.ties.length === 1 ? subjectOf(wanted.ties[0].column) : `The reference (${pathsOf(wanted, "column")})`;
}

function obstacleTo({ ddl }: Planning, wanted: Wanted): string | undefined {
  const { table, target, ties } = wanted;
  const unable = [table.live, target.live].find((live) => live && !live.supportsForeignKeys);
  if (unable) return `the table ${tableName(unable)} does not support them`;
  const keys = ties.flatMap(({ key }) => key.live?.name ?? []);
  if (target.live && keys.length === ties.length && !isUniqueSet(target.live, keys))
    return `${pathsOf(wanted, "key")} is not a key`;
  const unlike = ties.find(({ column, key }) => compareTypes(column.storage.type, key.storage.type) !== "same");
  return ddl.rigidForeignKeys && unlike ? `its type is not that of ${unlike.key.path}` : undefined;
}

function keysOfColumns(tables: readonly TablePair[], table: TablePair): Wanted[] {
  return table.columns.flatMap((column): Wanted | [] => {
    const found = targetOf(tables, column);
    const { references: { onDelete } = {}, name } = column.spec;
    if (!found || !onDelete) return [];
    const ties = [{ column, key: found.key }] as const;
    return { name: foreignKeyName(table.spec, name), table, target: found.table, ties, onDelete };
  });
}

function keysOfTable(tables: readonly TablePair[], table: TablePair): Wanted[] {
  const named = ({ columns }: TablePair, name = ""): ColumnPair =>
    columns.find(({ spec }) => spec.name === name) as ColumnPair;
  return (table.spec.foreignKeys ?? []).flatMap(({ columns, targetColumns, onDelete, table: to }): Wanted | [] => {
    const target = tables.find(({ spec }) => isSameTable(spec, to));
    if (!target) return [];
    const ties = columns.map((name, place) => ({
      column: named(table, name),
      key: named(target, targetColumns[place]),
    }));
    // The same columns can point to two tables.
    const name = foreignKeyName(table.spec, [...columns, to.name].join(" "));
    return { name, table, target, ties: ties as [Tie, ...Tie[]], onDelete };
  });
}

function wantedKeys(tables: readonly TablePair[]): Wanted[] {
  return tables
    .flatMap((table) => [...keysOfColumns(tables, table), ...keysOfTable(tables, table)])
    .filter(({ ties, target }) => ties.some(({ column }) => column.alterable) && !target.view);
}

/** Whether any rows point to a record that does not exist. If so, it adds a message to `reasons`. */
async function checkOrphans(planning: Planning, wanted: Wanted, reasons: string[]): Promise<boolean> {
  const { table, target, ties } = wanted;
  const { quote, quoteTable, db, ddl } = planning;
  const { live } = table;
  if (!live || planning.awaitsData || ties.some(({ column }) => !column.live)) return false;
  const pointerIn = ({ column }: Tie): SqlText => sqlText`${quoteTable(live)}.${quote(column.live?.name ?? "")}`;
  const matchOf = (tie: Tie): SqlText => {
    const { column, key } = tie;
    const alike = column.live?.type.kind === key.live?.type.kind && column.live?.collation === key.live?.collation;
    const form = (expression: SqlText): SqlText =>
      alike ? expression : ddl.compared(asText(db, expression), key.storage, false);
    return sqlText`${form(sqlText`haricot_key.${quote(key.live?.name ?? "")}`)} = ${form(pointerIn(tie))}`;
  };
  let where = joinText(
    ties.map((tie) => sqlText`${pointerIn(tie)} is not null`),
    " and ",
  );
  if (target.live && ties.every(({ key }) => key.live)) {
    const match = joinText(ties.map(matchOf), " and ");
    where = sqlText`${where} and not exists (select 1 from ${quoteTable(target.live)} haricot_key where ${match})`;
  }
  const pointer = ties.length === 1 ? pointerIn(ties[0]) : sqlText`concat_ws(', ', ${joinText(ties.map(pointerIn))})`;
  const orphans = await countRows(planning, live, where);
  if (orphans === 0) return false;
  const example = await exampleOf(planning, pointer, sqlText`from ${quoteTable(live)} where ${where}`);
  reasons.push(
    `${subjectOfKey(wanted)} points to ${tableName(target.spec)}, which has no record for ${countOf(orphans)}, such as ` +
      `${example}. Mend those rows first; if that table had another name, declare renamedFrom on its class.`,
  );
  return true;
}

function farEndOf(table: LiveTable | undefined, how: Touch["how"]): Touch[] {
  return table ? [{ table, how, farEnd: !ownsTable(table) }] : [];
}

function planValidation({ plan, ddl }: Planning, wanted: Wanted, afterData = true): void {
  const { name, table } = wanted;
  if (!ddl.online) return;
  plan.add(
    "buildAfter",
    `Check the foreign key from ${pathsOf(wanted, "column")}`,
    [ddl.online.validate(table.spec, name)],
    {
      online: { when: "after", builds: name, dispensable: true },
      afterData,
    },
  );
}

async function planNewKey(planning: Planning, wanted: Wanted, afterData: boolean): Promise<void> {
  const { plan, ddl, quote, quoteTable } = planning;
  const { name, table, target, ties, onDelete } = wanted;
  const listOf = (side: keyof Tie): string => ties.map((tie) => quote(tie[side].spec.name)).join(", ");
  // MySQL looks for a bare name beside the table that refers to it.
  const referred = table.spec.schema === undefined ? target.spec : withSchema(planning.catalog, target.spec);
  const plain =
    `alter table ${quoteTable(table.spec)} add constraint ${quote(name)} foreign key (${listOf("column")}) ` +
    `references ${quoteTable(referred)} (${listOf("key")}) on delete ${ON_DELETE[onDelete]}`;
  const online = (await buildsOnline(planning, table.live)) ? ddl.online : undefined;
  const description = `Add a foreign key from ${pathsOf(wanted, "column")} to ${tableName(target.spec)}`;
  const touches = [...touching(table.live, "share"), ...farEndOf(target.live, "share")];
  plan.add("foreignKey", description, [online?.unvalidated(plain) ?? plain], { touches, afterData });
  if (online) planValidation(planning, wanted, afterData);
}

/** Returns the columns whose foreign key stays in place all along. */
export async function planForeignKeys(
  planning: Planning,
  { tables, matching: { placeholders } }: Pairing,
  dropped: readonly LiveTable[],
): Promise<Set<ColumnPair>> {
  const { plan, ddl, catalog } = planning;
  const liveNamed = (named: TableRef): LiveTable | undefined =>
    catalog.tables.find((table) => isSameTable(table, named, catalog.tableKey));
  const pairOf = (live: LiveTable | undefined): TablePair | undefined =>
    live && tables.find((table) => table.live === live);
  const wanted = wantedKeys(tables);
  const standing = new Set<ColumnPair>();
  const served = new Set<Wanted>();
  /** Keys that are dropped and added again, over rows that they have been guarding. */
  const proven = new Set<Wanted>();
  /** Keys that stay, and whose earlier rows a run did not get to check. */
  const unchecked = new Set<Wanted>();
  /** Keys that stay until the pending data migrations have run, and are then dropped and added again. */
  const lingering = new Set<Wanted>();

  function review(table: LiveTable, live: LiveForeignKey): void {
    const [source, liveTarget] = [pairOf(table), liveNamed(live.table)];
    const target = pairOf(liveTarget);
    const columns = live.columns.map((name) => source && columnNamed(planning, source, name));
    const keys = live.targetColumns.map((name) => target && columnNamed(planning, target, name));
    const onColumns = wanted.filter(
      ({ ties }) => ties.length === columns.length && ties.every(({ column }) => columns.includes(column)),
    );
    const alike = onColumns.filter(({ ties }) =>
      ties.every(({ column, key }) => keys[columns.indexOf(column)] === key),
    );
    const same = alike.find(({ name }) => name === live.name) ?? alike[0];
    if (same && !live.unvalidated) proven.add(same);

    const retyped = [...columns, ...keys].find((side) => side?.modified && side.storage !== side.live);
    const inTheWay =
      [table, liveTarget].some((side) => side && dropped.includes(side)) ||
      (ddl.rigidForeignKeys && [...columns, ...keys].some((side) => side?.modified));
    const outdated = source?.alterable && (same?.name !== live.name || same.onDelete !== live.onDelete);
    const own = isOwnName(live.name);
    // A key that no class declares cannot be put back, so it goes only along with one of its tables.
    const mayDrop =
      dropped.includes(table) || (own && (source ? source.alterable : liveTarget && dropped.includes(liveTarget)));
    if (mayDrop && (inTheWay || outdated)) {
      const afterData =
        !outdated &&
        ![table, liveTarget].some((side) => side && placeholders.includes(side)) &&
        ![...columns, ...keys].some((side) => side?.loosened);
      if (afterData && same) lingering.add(same);
      plan.add("release", `Drop foreign key ${live.name}`, [ddl.dropForeignKey(table, live.name)], {
        afterData,
        touches: [...touching(table, "alter"), ...farEndOf(liveTarget, "alter")],
      });
      return;
    }
    if (columns[0]) standing.add(columns[0]);
    // Another's key on the one relation's columns stands for it, wherever it points.
    for (const one of onColumns.length === 1 && !own ? onColumns : alike) served.add(one);
    if (!source?.alterable) for (const one of onColumns) served.add(one);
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

  for (const next of wanted.filter((one) => !served.has(one))) {
    const obstacle = obstacleTo(planning, next);
    if (obstacle) {
      const subject = subjectOfKey(next);
      plan.warnings.push(`${subject} gets no foreign key, as ${obstacle}. The database will not check it.`);
      continue;
    }
    if (!proven.has(next)) await checkOrphans(planning, next, plan.problems);
    const afterData =
      lingering.has(next) ||
      next.ties.some(({ column, key }) => column.retypedAfterData || key.retypedAfterData) ||
      (!proven.has(next) && (await keyAwaitsData(planning, next.table.live)));
    await planNewKey(planning, next, afterData);
  }
  return standing;
}
