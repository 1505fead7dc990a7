// Types whose own text is not what their field type reads.
import type { ColumnType } from "../../model/field-type.js";
import { isBase64 } from "../../model/fields/binary.js";
import { DatabaseError } from "../database-error.js";
import { raw, type Sql, sql, type SqlText, sqlText } from "../sql.js";

const MOST_FRACTION_DIGITS = 30;
const [NUMBERS, DAYS] = [/^(NaN|-?Infinity)$/, /^(-?infinity|\d{5})| BC$/];
const ONLY_IN_POSTGRES: Partial<Record<ColumnType["kind"], RegExp>> = {
  float: NUMBERS,
  decimal: NUMBERS,
  numeric: NUMBERS,
  date: DAYS,
  timestamp: DAYS,
};

/** What to cast to text in place of the column. */
export function readForm(expression: SqlText, type: ColumnType): SqlText {
  switch (type.kind) {
    case "boolean":
      // Adding 0 reads BIT(1), which is Hibernate's boolean, as a digit.
      return sqlText`${expression} + 0`;
    case "uuid":
      if (!type.binary) return expression;
      return sqlText`lower(insert(insert(insert(insert(hex(${expression}), 9, 0, '-'), 14, 0, '-'), 19, 0, '-'), 24, 0, '-'))`;
    case "binary":
      // A result past max_allowed_packet is null, which must not pass for an empty column.
      return sqlText`coalesce(replace(to_base64(${expression}), char(10 using ascii), ''), concat('(', length(${expression}), ' bytes, too many to read)'))`;
    case "bits":
      return sqlText`lpad(bin(${expression} + 0), ${type.length ?? 64}, '0')`;
    case "native":
      if (!type.spatial) return expression;
      return sqlText`concat(if(st_srid(${expression}) = 0, '', concat('SRID=', st_srid(${expression}), ';')), st_astext(${expression}))`;
    case "timestamp":
      // A zero date converts to null.
      if (!type.inSessionZone) return expression;
      return sqlText`coalesce(convert_tz(${expression}, @@session.time_zone, '+00:00'), ${expression})`;
    default:
      return expression;
  }
}

function bindShape(text: string): Sql {
  const [prefix = "", srid = "0"] = /^SRID=(\d+);/i.exec(text) ?? [];
  return sql`st_geomfromtext(${text.slice(prefix.length)}, ${raw(Number(srid))})`;
}

/** Undefined for the types that have no form of their own. */
export function bindForm(text: string, type: ColumnType): Sql | undefined {
  // A cast would make 0 of NaN, and drop a BC. Null equals no row's value, as is right.
  if (ONLY_IN_POSTGRES[type.kind]?.test(text)) return raw("null");
  switch (type.kind) {
    case "timestamp":
      if (!type.inSessionZone || text.startsWith("0000")) return undefined;
      return sql`convert_tz(cast(${text} as datetime(6)), '+00:00', @@session.time_zone)`;
    case "uuid":
      return type.binary ? sql`unhex(${text.replaceAll("-", "")})` : undefined;
    case "binary":
      if (!isBase64(text)) throw new DatabaseError("badValue", "The value was too large to be read.");
      return sql`from_base64(${text})`;
    case "time":
      // MySQL takes a bare parameter for a time of day, and makes 00:00 of anything from 24:00 on.
      return sql`cast(concat(${text}) as time(6))`;
    case "bits":
      return sql`cast(conv(${text}, 2, 10) as unsigned)`;
    case "numeric": {
      // The widest decimal has 65 digits, so the value decides where the point goes.
      const scale = Math.min(text.split(".")[1]?.length ?? 0, Math.max(type.scale ?? 0, MOST_FRACTION_DIGITS));
      return sql`cast(${text} as decimal(65,${raw(scale)}))`;
    }
    // MySQL takes a bare parameter beside a NULL in a CASE for binary, which a JSON column refuses.
    case "json":
    case "array":
      return sql`concat(${text})`;
    case "native":
      return type.spatial ? bindShape(text) : undefined;
    default:
      return undefined;
  }
}
