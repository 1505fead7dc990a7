// What must hold after the faults. The tables are read with plain SQL.
import { isDeepStrictEqual } from "node:util";
import { JOB_CHECKS } from "./job-checks.mjs";
import { RACE_CHECKS } from "./race-checks.mjs";

const TABLES = ["person", "item", "orders", "order_line", "project", "label", "task", "note", "pin", "ticket"];

function groupBy(rows, keyOf) {
  const groups = new Map();
  for (const row of rows) if (!groups.get(keyOf(row))?.push(row)) groups.set(keyOf(row), [row]);
  return groups;
}
const sum = (rows) => rows.reduce((total, { qty }) => total + qty, 0);

const withoutMark = (key, value) => (key === "$delete" ? undefined : value);

async function readTables({ query }) {
  const tables = {};
  for (const name of [...TABLES, "haricot_change"]) tables[name] = await query(`select * from ${name} order by id`);
  tables.stamp = await query("select * from stamp");
  tables.task_label = await query("select * from task_label");
  const log = tables.haricot_change.map((entry) => ({
    ...entry,
    before: JSON.parse(entry.old_values),
    after: entry.action === "delete" ? null : JSON.parse(entry.new_values, withoutMark),
  }));
  return { ...tables, log };
}

function* exactlyOnce({ person, orders, order_line, log }, ledger) {
  const stored = groupBy(person, ({ name }) => name);
  const written = groupBy(
    log.filter(({ table_name, after }) => table_name === "person" && after),
    ({ after }) => after.name,
  );
  for (const [name, { id, surnames, deleted }] of ledger.persons) {
    const rows = (stored.get(name) ?? []).map((row) => [row.id, row.surname]);
    if (!isDeepStrictEqual(rows, deleted ? [] : [[id, surnames.at(-1)]]))
      yield `Person ${name} is ${JSON.stringify(rows)}.`;
    const logged = (written.get(name) ?? []).map(({ after }) => after.surname);
    if (!isDeepStrictEqual(logged, surnames)) yield `Person ${name} was written as ${logged}, not ${surnames}.`;
  }
  for (const [name, { length }] of stored) {
    if (!ledger.persons.has(name) && length > Number(ledger.unsure.has(name)))
      yield `Person ${name} was not acknowledged, and is there ${length} times.`;
  }
  const lines = groupBy(order_line, ({ order_id }) => order_id);
  for (const [id, asked] of ledger.orders) {
    const found = (lines.get(id) ?? []).map(({ item_id, qty }) => ({ itemId: item_id, qty }));
    if (!isDeepStrictEqual(found, asked)) yield `Order ${id} has the lines ${JSON.stringify(found)}.`;
  }
  for (const { id } of orders) if (!ledger.orders.has(id)) yield `Order ${id} was not acknowledged.`;
}

function* stockPlusSold({ item, order_line }, ledger) {
  const total = sum(item) + sum(order_line);
  if (total !== ledger.total) yield `Stock plus sold is ${total}, not ${ledger.total}.`;
  for (const { id, qty } of item) {
    const both = qty + sum(order_line.filter(({ item_id }) => item_id === id));
    if (qty < 0 || both !== ledger.stock.get(id))
      yield `Item ${id} has ${both} with those sold, not ${ledger.stock.get(id)}.`;
  }
}

function comparable(row) {
  const timeOf = (value) => (value instanceof Date ? +value : Date.parse(`${value.replace(/Z$|\+00$/, "")}Z`));
  const textOf = (value) => (value instanceof Date || /^\d{4}-\d\d-\d\d/.test(value) ? timeOf(value) : String(value));
  // Lists of links are in an entry only where they change, and have a check of their own.
  const columns = row && Object.entries(row).filter(([, value]) => !Array.isArray(value));
  return row && Object.fromEntries(columns.map(([column, value]) => [column, textOf(value)]));
}

/** Each entry starts from where the one before it ended, and the last ends on the row. */
function* historyMatches(tables) {
  for (const table of TABLES) {
    const replayed = new Map();
    for (const { id, table_name, record_id, before, after } of tables.log) {
      if (table_name !== table) continue;
      if (!isDeepStrictEqual(comparable(before), replayed.get(record_id) ?? null))
        yield `Entry ${id} does not start from the one before it on ${table} ${record_id}.`;
      replayed.set(record_id, comparable(after));
    }
    const rows = new Map(tables[table].map((row) => [String(row.id), comparable(row)]));
    for (const id of new Set([...rows.keys(), ...replayed.keys()])) {
      if (!isDeepStrictEqual(rows.get(id) ?? null, replayed.get(id) ?? null))
        yield `History does not end on ${table} ${id}.`;
    }
  }
}

function* followedOnce({ log }, { followed }) {
  const seen = groupBy(followed, (id) => id);
  for (const { id } of log) {
    const times = seen.get(String(id))?.length ?? 0;
    if (times !== 1) yield `A follower of the log got entry ${id} ${times} times.`;
  }
}

/** Each check, with harm that it must notice. */
const CHECKS = [
  [exactlyOnce, "insert into person (name, surname) select name, surname from person where name not like 'unkeyed%'"],
  [exactlyOnce, "delete from person"],
  [exactlyOnce, "delete from order_line"],
  [stockPlusSold, "update item set qty = qty + 1 where id = 2"],
  [historyMatches, "update item set price = price + 1 where id = 2"],
  [historyMatches, "delete from haricot_change where table_name = 'item' and action = 'create' and record_id = '2'"],
  [followedOnce, "update haricot_change set id = -id where table_name = 'item' and action = 'create'"],
  ...RACE_CHECKS,
  ...JOB_CHECKS,
];

export async function check(database, ledger) {
  const tables = await readTables(database);
  return [...new Set(CHECKS.map(([run]) => run))].flatMap((run) => [...run(tables, ledger)]);
}

/** Does each harm in a transaction that is rolled back, and gives those that went unnoticed. */
export async function checkTheChecks(database, ledger) {
  const unnoticed = [];
  for (const [run, given] of CHECKS) {
    const harm = typeof given === "function" ? given(ledger) : given;
    if (harm === undefined) {
      unnoticed.push(`${run.name} could not be tried: no race ended in the way that it needs.`);
      continue;
    }
    await database.query("begin");
    await database.query(harm);
    if (run(await readTables(database), ledger).next().done)
      unnoticed.push(`${run.name} did not notice: ${String(harm)}`);
    await database.query("rollback");
  }
  return unnoticed;
}
