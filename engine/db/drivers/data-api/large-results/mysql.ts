// MySQL has no cursor outside a procedure, and no value may pass max_allowed_packet. So the rows are laid end to end,
// a stretch at a time is kept in a variable and fetched from there in pieces, and a checksum verifies the whole.
import { createHash } from "node:crypto";
import { DatabaseError } from "../../../database-error.js";
import type { Row } from "../../../database.js";
import { mysql } from "../../../dialects/mysql.js";
import { joinText, raw, type Sql, sql, sqlText } from "../../../sql.js";
import type { ResultBuffer } from "../../result-buffer.js";
import { rowsOf, type Run } from "../statement.js";
import { outlineOf } from "./mysql-outline.js";
import { decodeRows, PIECE_BYTES, PIECES_PER_CALL } from "./pieces.js";

const HELD = "@haricot_stretch";
const CALL_BYTES = PIECE_BYTES * PIECES_PER_CALL;
/** Short stretches rerun the statement more often, and long ones are copied for each piece. */
const LONGEST_STRETCH = 12 * CALL_BYTES;
const ATTEMPTS = 3;

// Each server skips the other's comment. MariaDB keeps a derived table's order only for `rownum()`.
export const ROW_NUMBER = "/*M!100601 rownum() */ /*!80000 row_number() over () */";
const STEPS = Array.from({ length: PIECES_PER_CALL }, (_, index) => sqlText`select ${index * PIECE_BYTES} as step`);

function encodedRows(select: Sql, columns: readonly string[]): Sql {
  const values = columns.map((column) => {
    const bytes = sqlText`cast(convert(${mysql.quote(column)} using utf8mb4) as binary)`;
    return sqlText`coalesce(concat(length(${bytes}), ':', ${bytes}), if(${mysql.quote(column)} is null, '-', null))`;
  });
  return sql`(select ${raw(ROW_NUMBER)} as n, concat(${raw(joinText(values))}, ';') as encoded from (${outlineOf(select).limited}\n) as selected) as numbered`;
}

const firstRows = (rows: Sql, maxBytes: number): Sql => sql`
  (select n, encoded from (
    select n, encoded, sum(length(encoded)) over (order by n rows unbounded preceding) as reach from ${rows}
  ) as measured where reach <= ${raw(maxBytes)}) as numbered`;

const summaryOf = (rows: Sql): Sql => sql`
  select cast(coalesce(sum(length(encoded)), 0) as char) as size,
    cast(coalesce(sum(n * cast(conv(left(md5(encoded), 12), 16, 10) as decimal(20))), 0) as char) as checksum,
    cast(count(*) - count(encoded) as char) as oversized,
    cast(@@max_allowed_packet as char) as packet
  from ${rows}`;

function holdStretch(rows: Sql, from: number, to: number): Sql {
  const start = sqlText`greatest(origin, ${from})`;
  const overlap = sqlText`substring(encoded, ${start} - origin + 1, ${to} - ${start})`;
  const origin = "cast(sum(length(encoded)) over (order by n rows unbounded preceding) - length(encoded) as signed)";
  return sql`
    select ${raw(sqlText`group_concat(${overlap} order by n separator '') into ${HELD}`)}
    from (select n, encoded, ${raw(origin)} as origin from ${rows}) as placed
    where ${raw(sqlText`origin < ${to} and origin + length(encoded) > ${from}`)}`;
}

async function fetchHeld(run: Run, length: number): Promise<Buffer[]> {
  const pieces: Buffer[] = [];
  for (let from = 0; from < length; from += CALL_BYTES) {
    const response = await run(
      raw(sqlText`
        select cast(${from} + step as char) as skipped,
          to_base64(substring(${HELD}, ${from} + step + 1, ${PIECE_BYTES})) as piece
        from (${joinText(STEPS, " union all ")}) as steps where ${from} + step < ${length}`),
    );
    for (const [skipped, piece] of rowsOf(response, mysql)) {
      pieces[Number(skipped) / PIECE_BYTES] = Buffer.from(piece ?? "", "base64");
    }
  }
  return pieces;
}

/** False, with no row added, if the result changed between the calls. */
async function readOnce(run: Run, all: Sql, result: ResultBuffer): Promise<boolean> {
  const summarise = async (rows: Sql): Promise<Row> => rowsOf(await run(summaryOf(rows)), mysql)[0] ?? [];
  const whole = await summarise(all);
  if (whole[2] !== "0") throw new DatabaseError("other", "A row is larger than the server's max_allowed_packet.");
  const isCut = Number(whole[0]) > result.maxBytes;
  const encoded = isCut ? firstRows(all, result.maxBytes) : all;
  const [size, expected, , packet] = isCut ? await summarise(encoded) : whole;

  if (!result.receive(Number(size))) throw result.oversized();
  const stretch = Math.min(LONGEST_STRETCH, Number(packet));
  const pieces: Buffer[] = [];
  await run(raw(sqlText`set session group_concat_max_len = ${stretch}`));
  for (let from = 0; from < Number(size); from += stretch) {
    const to = Math.min(from + stretch, Number(size));
    await run(holdStretch(encoded, from, to));
    pieces.push(...(await fetchHeld(run, to - from)));
  }
  await run(raw(sqlText`set ${HELD} = null, session group_concat_max_len = default`));

  let checksum = 0n;
  const rows: Row[] = [];
  const isWhole = decodeRows(Buffer.concat(pieces), (row, bytes) => {
    checksum += BigInt(rows.push(row)) * BigInt(createHash("md5").update(bytes).digest().readUIntBE(0, 6));
  });
  if (!isWhole || String(checksum) !== expected) {
    result.receive(-Number(size));
    return false;
  }
  for (const row of rows) result.add(row);
  if (isCut) throw result.oversized();
  return true;
}

export async function askForColumns(run: Run, select: Sql): Promise<string[]> {
  const { columnMetadata = [] } = await run(sql`select * from (${select}\n) as selected limit 0`, {
    includeResultMetadata: true,
  });
  return columnMetadata.map(({ label, name }) => label ?? name ?? "");
}

/** Needs a transaction, whose snapshot holds the result still. Below REPEATABLE READ, a change means starting again. */
export async function readInStretches(run: Run, select: Sql, result: ResultBuffer): Promise<void> {
  const all = encodedRows(select, await askForColumns(run, select));
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) if (await readOnce(run, all, result)) return;
  const message = "A large result kept changing while it was read in pieces.";
  throw new DatabaseError("unavailable", message, { retryAfter: 1 });
}
