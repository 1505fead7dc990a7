// Field types that serve an existing column, but for which an engine has no column that Haricot could make.
import type { ColumnType } from "../../../model/field-type.js";
import { subjectOf } from "./definition.js";
import type { ColumnPair } from "./pairs.js";
import type { Planning } from "./plan.js";

const NATIVE = "@Native serves only a column that you have made. Add the column yourself, or use another type.";

function onPostgres(type: ColumnType): string | undefined {
  if (type.kind === "array") return onPostgres(type.element);
  if (type.kind === "time" && type.elapsed) return "PostgreSQL's time ends at 24:00. Use @Interval.";
  return type.kind === "native" ? NATIVE : undefined;
}

function onMysql(type: ColumnType): string | undefined {
  switch (type.kind) {
    case "native":
      return NATIVE;
    case "interval":
      return "MySQL has no interval. Use @TimeOfDay({ elapsed: true }), or a number of seconds.";
    case "time":
      return type.zoned ? "MySQL's time has no offset. Remove zoned." : undefined;
    case "bits": {
      const { length = 0 } = type;
      return length < 2 || length > 64 ? "MySQL needs a length from 2 to 64. Give one, or use @Binary." : undefined;
    }
    case "numeric": {
      const { precision = Infinity, scale = 0 } = type;
      const fits = precision <= 65 && scale >= 0 && scale <= Math.min(precision, 30);
      return fits ? undefined : "MySQL needs a precision of up to 65, and a scale from 0 to 30. Give them.";
    }
    default:
      return undefined;
  }
}

const REASONS = { postgres: onPostgres, mysql: onMysql };

export function refuseUnstorable({ db, plan }: Planning, columns: readonly ColumnPair[]): void {
  // A foreign key is stored as its target is.
  for (const column of columns.filter(({ alterable, spec }) => alterable && !spec.references)) {
    const reason = REASONS[db.dialect.name](column.spec.type);
    if (reason) plan.problems.push(`${subjectOf(column)} cannot get a column. ${reason}`);
  }
}
