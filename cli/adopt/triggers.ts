// Which columns a trigger sets in a new row. That is read from its source, so it is a guess.
import type { LiveTable } from "../../engine/db/catalog/catalog.js";
import { selectTexts, type Texts } from "../../engine/db/catalog/select-texts.js";
import type { Executor } from "../../engine/db/database.js";
import { sql } from "../../engine/db/sql.js";

/** `firstArgument` is given for a function that is written in C, such as `tsvector_update_trigger`: it names the column. */
type Trigger = Texts<"name" | "source"> & Partial<Texts<"firstArgument">>;

const NAME = String.raw`(?:"(?:[^"]|"")+"|\x60(?:[^\x60]|\x60\x60)+\x60|[\p{L}\d_$]+)`;
const COLUMN = String.raw`["\x60]?new["\x60]?\s*\.\s*(${NAME})`;
// A lone `=` is an assignment only at the start of a statement, or in the list of a SET.
const ASSIGNED = new RegExp(String.raw`(?:^|;|>>|\b(?:begin|then|else|loop|set)\b)\s*${COLUMN}\s*:?=`, "giu");
const ASSIGNED_NEXT = new RegExp(String.raw`,\s*${COLUMN}\s*:?=`, "giu");
const TARGET = `(?:${COLUMN}|${NAME})`;
const SELECTED_INTO = new RegExp(String.raw`\binto\s+(?:strict\s+)?(${TARGET}(?:\s*,\s*${TARGET})*)`, "giu");
const COMMENTS_AND_TEXTS = /'(?:[^']|'')*'|--.*|#\s.*|\/\*[^]*?\*\//g;

function withoutBrackets(source: string): string {
  const shorter = source.replace(/\([^()]*\)/g, " ");
  return shorter === source ? source : withoutBrackets(shorter);
}

/** The names after `NEW.` that the source assigns to, without their quotes. */
export function assignedIn(source: string): string[] {
  const code = source.replace(COMMENTS_AND_TEXTS, " ");
  const targets = [...code.matchAll(SELECTED_INTO)].map(([, list]) => list).join();
  return [
    ...code.matchAll(ASSIGNED),
    ...withoutBrackets(code).matchAll(ASSIGNED_NEXT),
    ...targets.matchAll(new RegExp(COLUMN, "giu")),
  ].map(([, name = ""]) =>
    name.replace(/^(["`])(.*)\1$/s, (_, mark, inner: string) => inner.replaceAll(`${mark}${mark}`, mark)),
  );
}

const TRIGGERS = {
  postgres: (db: Executor, table: LiveTable): Promise<Trigger[]> =>
    selectTexts(
      db,
      {
        name: "g.tgname",
        source: "p.prosrc",
        firstArgument: `case when l.lanname in ('c', 'internal') and p.proname ~ '^(tsvector_update_trigger|autoinc|insert_username|moddatetime)'
          then substring(pg_get_triggerdef(g.oid) from '[(]''([^'']+)''[^(]*$') end`,
      },
      // In tgtype, 1 stands for each row, 2 for BEFORE and 4 for INSERT.
      sql`from pg_trigger g join pg_proc p on p.oid = g.tgfoid join pg_language l on l.oid = p.prolang
        where g.tgrelid = to_regclass(cast(${db.dialect.table(table)} as text)) and g.tgtype & 7 = 7
          and g.tgenabled in ('O', 'A') order by g.tgname`,
    ),
  mysql: (db: Executor, { name, schema }: LiveTable): Promise<Trigger[]> =>
    selectTexts(
      db,
      { name: "trigger_name", source: "action_statement" },
      sql`from information_schema.triggers where event_object_schema = ${schema ?? sql`database()`}
        and event_object_table = ${name} and action_timing = 'BEFORE' and event_manipulation = 'INSERT'`,
    ),
};

/** The trigger's name, by that of the column. */
export async function readFillingTriggers(db: Executor, table: LiveTable): Promise<Map<string, string>> {
  const filled = new Map<string, string>();
  for (const { name, source, firstArgument } of table.view ? [] : await TRIGGERS[db.dialect.name](db, table)) {
    for (const assigned of firstArgument ? [firstArgument] : assignedIn(source ?? "")) {
      const column =
        table.columns.find((one) => one.name === assigned) ??
        table.columns.find((one) => one.name.toLowerCase() === assigned.toLowerCase());
      if (column) filled.set(column.name, name ?? "");
    }
  }
  return filled;
}
