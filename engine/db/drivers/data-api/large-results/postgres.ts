import { DatabaseError } from "../../../database-error.js";
import { raw, type Sql, sql, sqlText } from "../../../sql.js";
import type { ResultBuffer } from "../../result-buffer.js";
import type { Run } from "../statement.js";
import { type Guard, MAX_RESULT_BYTES, MAX_ROW_BYTES, NO_ROWS, ROW_OVERHEAD, TOO_LARGE } from "./guard.js";
import { decodeRows, PIECE_BYTES, PIECES_PER_CALL } from "./pieces.js";

const CURSOR = raw("haricot_pieces");
const PIECE = raw(PIECE_BYTES);

const VERDICT = raw(sqlText`(
  select case when count(*) = 0 then '${NO_ROWS}'
    when sum(bytes + ${ROW_OVERHEAD}) > ${MAX_RESULT_BYTES} or max(bytes) > ${MAX_ROW_BYTES} then '${TOO_LARGE}' end as haricot_verdict
  from (select octet_length(cast(to_json(selected.*) as text)) as bytes from haricot_result as selected offset 0) as sizes
) as measured`);

/** With one row on its left and nothing to match by, the join can only walk the result in its order. */
export const guardOnPostgres: Guard = (select) => sql`with haricot_result as materialized (${select}\n)
  select haricot_result.*, haricot_verdict from ${VERDICT} left join haricot_result on haricot_verdict is null`;

// Going through JSON lists a row's values without knowing their names. Rows that start past `maxBytes` stay out.
const piecesOf = (select: Sql, maxBytes: number): Sql => sql`
  with haricot_result as materialized (
    select convert_to(string_agg(encoded, '' order by n), 'UTF8') as bytes
    from (
      select encoded, row_number() over so_far as n, sum(octet_length(encoded)) over so_far as reach
      from (
        select (
          select string_agg(coalesce(octet_length(convert_to(value, 'UTF8')) || ':' || value, '-'), '' order by ordinality)
          from json_each_text(to_json(selected.*)) with ordinality
        ) || ';' as encoded
        from (${select}\n) as selected offset 0
      ) as each_row
      window so_far as (rows unbounded preceding)
    ) as numbered
    where reach - octet_length(encoded) <= ${raw(maxBytes)}
  )
  select cast(skipped as text) as skipped, encode(substring(bytes from skipped + 1 for ${PIECE}), 'base64') as piece
  from haricot_result, generate_series(0, length(bytes) - 1, ${PIECE}) as skipped`;

/** A cursor runs the statement once, so the pieces are of one state at any isolation level. Needs a transaction. */
export async function readThroughCursor(run: Run, select: Sql, result: ResultBuffer): Promise<void> {
  await run(sql`declare ${CURSOR} no scroll cursor for ${piecesOf(select, result.maxBytes)}`, { declaresCursor: true });
  const pieces: Buffer[] = [];
  let fits = true;
  for (let more = true; more && fits;) {
    const { records = [] } = await run(sql`fetch ${raw(PIECES_PER_CALL)} from ${CURSOR}`);
    for (const [skipped, text] of records) {
      const piece = Buffer.from(text?.stringValue ?? "", "base64");
      pieces[Number(skipped?.stringValue) / PIECE_BYTES] = piece;
      if (!(fits = result.receive(piece.length))) break;
    }
    more = records.length === PIECES_PER_CALL;
  }
  await run(sql`close ${CURSOR}`);
  const isWhole = decodeRows(Buffer.concat(pieces), (row) => result.add(row));
  if (!fits) throw result.oversized();
  if (!isWhole) throw new DatabaseError("other", "The pieces of a large result do not make whole rows.");
}
