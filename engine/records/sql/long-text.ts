// Haricot's own tables can hold more text than one statement carries.
import type { Executor } from "../../db/database.js";
import { ownTable } from "../../db/own-values.js";
import { raw, type Sql, sql, type SqlText } from "../../db/sql.js";
import type { OwnTableSpec } from "../../db/tables.js";
import { PARAMETER_CHARACTERS } from "./chunks.js";

const PIECE = PARAMETER_CHARACTERS / 2;

/** Never ends inside a character. */
export function firstPiece(text: string): string {
  if (text.length <= PIECE) return text;
  return text.slice(0, /[\uD800-\uDBFF]/.test(text.charAt(PIECE - 1)) ? PIECE - 1 : PIECE);
}

/** Completes a column that holds the text's first piece. */
export async function appendInPieces(
  db: Executor,
  table: OwnTableSpec,
  column: SqlText,
  where: Sql,
  text: string,
): Promise<void> {
  for (let rest = text.slice(firstPiece(text).length); rest !== "";) {
    const piece = firstPiece(rest);
    await db.execute(
      sql`update ${ownTable(table)} set ${raw(column)} = concat(${raw(column)}, ${db.dialect.bind(piece, { kind: "text" })}) where ${where}`,
    );
    rest = rest.slice(piece.length);
  }
}
