// A narrower or another type: which rows would be changed by it, and which cannot be converted at all.
import type { StoredType } from "../../catalog/catalog.js";
import { raw, type SqlText, sqlText } from "../../sql.js";
import { subjectOf } from "./definition.js";
import type { ColumnPair, Existing, TablePair } from "./pairs.js";
import { countOf, type Planning, touching } from "./plan.js";
import { asText, countRows, hasRows } from "./probes.js";

const NUMBER = "^-?[0-9]{1,35}([.][0-9]+)?$";
const WHOLE = "^-?[0-9]{1,35}$";
const PATTERNS: Partial<Record<StoredType["kind"], string>> = {
  float: "^-?[0-9]+([.][0-9]+)?(e[-+]?[0-9]+)?$",
  boolean: "^[01]$",
  date: "^[0-9]{4}-[0-9]{2}-[0-9]{2}( |$)",
  timestamp: "^[0-9]{4}-[0-9]{2}-[0-9]{2}( [0-9:.]+)?$",
  time: "^(([01]?[0-9]|2[0-3]):[0-5][0-9](:[0-5][0-9]([.][0-9]+)?)?|24:00(:00)?)$",
  uuid: "^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$",
};

/** Conditions on a row. */
interface Misfits {
  readonly unconvertible?: SqlText;
  readonly changed?: { readonly where: SqlText; readonly how: string };
}

/** A row of a list misfits if one of its elements does. */
function listMisfits(planning: Planning, column: SqlText, from: StoredType, to: StoredType): Misfits {
  // These convert by rules of their own, which an array's cast does not follow.
  if (from.kind !== to.kind && [from, to].some(({ kind }) => kind === "timestamp" || kind === "boolean"))
    return { unconvertible: sqlText`cardinality(${column}) > 0` };
  const element = sqlText`haricot_element`;
  const some = (where: SqlText): SqlText =>
    sqlText`exists (select 1 from unnest(${column}) ${element} where ${element} is not null and ${where})`;
  const { unconvertible, changed } = misfitsOf(planning, element, from, to);
  return {
    unconvertible: unconvertible && some(unconvertible),
    changed: changed && { ...changed, where: some(changed.where) },
  };
}

function misfitsOf(planning: Planning, column: SqlText, from: StoredType, to: StoredType): Misfits {
  const { db, ddl } = planning;
  if (from.kind === "array" && to.kind === "array") return listMisfits(planning, column, from.element, to.element);
  const text = asText(db, column);
  if (to.kind === "text") return {};
  if (to.kind === "varchar")
    return { changed: { where: sqlText`char_length(${text}) > ${to.length}`, how: "cut short" } };
  if (to.kind === "json") return { unconvertible: ddl.isNotJson?.(text) };
  if (to.kind !== "integer" && to.kind !== "decimal") {
    return { unconvertible: sqlText`not (${ddl.matches(text, PATTERNS[to.kind] ?? "^$")})` };
  }
  if (from.kind === "boolean") return {};
  const scale = to.kind === "decimal" ? (to.scale ?? 0) : 0;
  const exact = sqlText`cast(${text} as decimal(65,30))`;
  const rounded = sqlText`round(${exact}, ${scale})`;
  const fits =
    to.kind === "integer"
      ? sqlText`${rounded} between ${to.min} and ${to.max}`
      : sqlText`abs(${rounded}) < ${10n ** BigInt((to.precision ?? 35) - scale)}`;
  // MySQL rounds a number to a whole one, but not a text.
  const pattern = to.kind === "integer" && from.kind !== "decimal" && from.kind !== "float" ? WHOLE : NUMBER;
  return {
    unconvertible: sqlText`not (case when ${ddl.matches(text, pattern)} then ${fits} else false end)`,
    changed: { where: sqlText`${rounded} <> ${exact}`, how: "rounded" },
  };
}

/** Reports what the new type would do to the rows, and says whether there are any to lose. */
export async function checkRetype(
  planning: Planning,
  { spec, live: table }: Existing<TablePair>,
  column: Existing<ColumnPair>,
): Promise<boolean> {
  const { plan, quote, quoteTable, mode, db } = planning;
  const { storage, live } = column;
  const isSet = sqlText`${quote(live.name)} is not null`;
  if (!(await hasRows(db, table, raw(isSet)))) return false;

  const change = `${subjectOf(column)} changes from ${live.sqlType} to ${storage.sqlType}`;
  const { unconvertible, changed }: Misfits = planning.awaitsData
    ? {}
    : misfitsOf(planning, quote(live.name), live.type, storage.type);
  const stuck = unconvertible ? await countRows(planning, table, sqlText`${isSet} and ${unconvertible}`) : 0;
  if (stuck > 0) {
    plan.problems.push(`${change}, which cannot hold the value of ${countOf(stuck)}. Change those values first.`);
    return true;
  }
  const affected = changed ? await countRows(planning, table, sqlText`${isSet} and ${changed.where}`) : 0;
  const loss =
    affected > 0 ? `${change}: ${countOf(affected)} would be ${changed?.how}.` : `${change}, which could lose data.`;
  if (mode === "start") plan.problems.push(`${loss} Run \`haricot migrate --allow-data-loss\` to convert it.`);
  else plan.losses.push(loss);

  if (affected > 0 && storage.type.kind === "varchar") {
    const { length } = storage.type;
    const target = quote(column.spec.name);
    if (live.type.kind !== "varchar" && live.type.kind !== "text") {
      plan.problems.push(`${change}, which is too short for ${countOf(affected)}. Raise its max.`);
    }
    const cut = `update ${quoteTable(spec)} set ${target} = left(${target}, ${length}) where char_length(${asText(db, target)}) > ${length}`;
    plan.add("column", `Cut ${column.path} to ${length} characters`, [cut], {
      losesData: true,
      touches: touching(table, "share"),
    });
  }
  return true;
}
