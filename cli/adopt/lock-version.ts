// Which column is the one of Hibernate's @Version.
import { snakeCase } from "change-case";
import type { LiveColumn, LiveTable } from "../../engine/db/catalog/catalog.js";
import type { LockVersionOptions } from "../../engine/model/fields/lock-version.js";

/** The names that can mean nothing else come first. `REV_` is Activiti's, whose `VERSION_` is a model's. */
const NAMES = [
  /^(opt(imistic)?_?lock(_?version)?|(lock|obj|object|row|record|entity|jpa|hibernate)_?version(_number)?|version_lock|rev_)$/i,
  /^version$/i,
];
/** Tables whose rows are about versions. */
const OF_VERSIONS = /(^|_)(versions?|revisions?|releases?|migrations?|history|aud|changelog)$/;

function typeOf({ type }: LiveColumn): LockVersionOptions["type"] {
  if (type.kind === "timestamp") return "timestamp";
  if (type.kind === "decimal") return type.scale === 0 && (type.precision ?? 0) >= 10 ? "integer" : undefined;
  if (type.kind !== "integer" || type.max < 2n ** 15n - 1n) return undefined;
  return type.max < 2n ** 31n - 1n ? "smallint" : "integer";
}

function mayRise({ primaryKey, indexes, foreignKeys }: LiveTable, column: LiveColumn): boolean {
  const keys = [primaryKey, ...[...indexes.filter(({ unique }) => unique), ...foreignKeys].map((key) => key.columns)];
  const isOwn = !column.generated && !column.identity && !column.refreshed;
  return isOwn && typeOf(column) !== undefined && !keys.some((key) => key.includes(column.name));
}

/** The options of `@LockVersion`, if the column is its table's. */
export function lockVersionIn(table: LiveTable, column: LiveColumn): LockVersionOptions | undefined {
  if (table.view) return undefined;
  const names = OF_VERSIONS.test(snakeCase(table.name)) ? NAMES.slice(0, 1) : NAMES;
  const [found] = names.flatMap((name) => table.columns.filter((one) => name.test(one.name) && mayRise(table, one)));
  const type = typeOf(column);
  return found === column ? { type: type === "integer" ? undefined : type } : undefined;
}
