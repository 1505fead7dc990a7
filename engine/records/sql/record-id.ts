// How Haricot's own tables name a record. An id that is too long for them is kept as its start and its hash.
import { createHash } from "node:crypto";
import type { Dialect } from "../../db/dialects/dialect.js";
import { type SqlText, sqlText } from "../../db/sql.js";
import type { Value } from "../../model/field-type.js";
import { LONGEST_ID } from "../../model/fields/id.js";
import type { Key } from "../../model/key.js";

const KEPT = 100;

const mayBeLong = ({ format, type: { column } }: Key): boolean =>
  format !== undefined && column.kind === "varchar" && column.length > LONGEST_ID;

/** No id that is made of parts has a full stop, so the short form is no record's id. */
export function shortened(text: string): string {
  return text.length > LONGEST_ID ? `${text.slice(0, KEPT)}.${createHash("sha256").update(text).digest("hex")}` : text;
}

export function recordIdOf(key: Key, id: Value): string {
  return mayBeLong(key) ? shortened(key.toText(id)) : key.toText(id);
}

/** The same, from the SQL for an id's text. */
export function recordIdSql(dialect: Dialect, key: Key, text: SqlText): SqlText {
  if (!mayBeLong(key)) return text;
  const hash =
    dialect.name === "postgres"
      ? sqlText`encode(sha256(convert_to(${text}, 'UTF8')), 'hex')`
      : sqlText`sha2(${text}, 256)`;
  return sqlText`case when length(${text}) > ${LONGEST_ID} then concat(left(${text}, ${KEPT}), '.', ${hash}) else ${text} end`;
}
