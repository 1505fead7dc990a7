// Every record of a list, a page at a time. No transaction stays open for a client that reads slowly.
import { OversizedResult } from "../../db/database-error.js";
import type { Row } from "../../db/database.js";
import { sql } from "../../db/sql.js";
import type { Value } from "../../model/field-type.js";
import { LIMITS } from "../../model/limits.js";
import type { Context, RecordData } from "../../records/context.js";
import { countWithin } from "../../records/limits/json-size.js";
import { idOnly, type Selection } from "../../records/plan/selection.js";
import { readByIds, RecordsById } from "../../records/read-by-ids.js";
import { project } from "../../records/reading.js";
import { decodeRows } from "../../records/sql/decode-rows.js";
import { type PagePlan, pageSource } from "../../records/sql/page.js";
import { SizedReads } from "../../records/sql/sized-reads.js";

const PAGE_ROWS = 1_000;
const FIRST_ROWS_WITH_LONG_VALUES = 25;
/** A page aims for this share of the read limit, so that few reads pass the limit. */
const AIMED_SHARE = 1 / 4;
/** A page is written as one text, which escapes can make seven times as long. */
const WRITTEN_BYTES = 1024 * 1024;
const FASTEST_GROWTH = 8;
// A sort may have to go through the whole table for each read, so it reads many ids at once.
const SORTED_IDS = 50_000;

export type ExportPlan = Omit<PagePlan, "limit" | "offset" | "after">;

/** How many rows to ask for, going by the size of the last ones. */
class PageSize {
  rows: number;

  constructor(
    { fields }: Selection,
    private readonly most: number,
  ) {
    this.rows = fields.some(({ type }) => type.unbounded) ? FIRST_ROWS_WITH_LONG_VALUES : most;
  }

  learn(rows: number, bytes: number): void {
    const fitting = Math.floor((Math.max(rows, 1) * LIMITS.pageBytes * AIMED_SHARE) / Math.max(bytes, 1));
    this.rows = Math.max(1, Math.min(fitting, this.rows * FASTEST_GROWTH, this.most));
  }
}

function* inParts(records: RecordData[], bytes: number): Generator<RecordData[]> {
  if (bytes <= WRITTEN_BYTES) return yield records;
  while (records.length > 0) yield records.splice(0, countWithin(records, WRITTEN_BYTES));
}

async function* inOrder(context: Context, plan: ExportPlan, mostRows: number): AsyncGenerator<RecordData[]> {
  const { db } = context;
  const size = new PageSize(plan.selection, mostRows);
  for (let after: Row | undefined; ;) {
    const limit = size.rows;
    const { projection, alias, decode } = project(context, plan.selection);
    const source = pageSource(projection.builder, { ...plan, limit, offset: 0, after }, alias);
    const sortAt = source.terms.map(({ expression, type }) => projection.add(db.dialect.readExactly(expression, type)));
    const reads = new SizedReads(db, LIMITS.pageBytes);
    const { rows, isCut } = await reads.firstRows(
      sql`select ${projection.columns} from ${source.from}${projection.joins}${source.rest}`,
    );
    const toRecord = (row: Row): RecordData => decode(row) ?? { id: null };
    const records = await decodeRows(context, projection, rows, toRecord, LIMITS.pageBytes);
    const last = rows[records.length - 1];
    const more = isCut || records.length < rows.length || rows.length === limit;
    size.learn(rows.length, reads.bytes);
    // A view's key can be null, and such a row is no record.
    const keyed = records.filter(({ id }) => id !== null);
    yield* inParts(keyed, reads.bytes);
    if (!last || !more) return;
    after = sortAt.map((at) => last[at] ?? null);
  }
}

async function* byIds(
  context: Context,
  plan: ExportPlan,
  ids: readonly Value[],
  size: PageSize,
): AsyncGenerator<RecordData[]> {
  for (let start = 0; start < ids.length;) {
    const wanted = ids.slice(start, start + size.rows);
    const reads = new SizedReads(context.db, wanted.length > 1 ? LIMITS.pageBytes : undefined);
    let found: RecordsById;
    try {
      found = new RecordsById(
        await readByIds({ ...context, db: reads.db }, plan.selection, wanted, { rows: plan.where }),
      );
    } catch (error) {
      if (!(error instanceof OversizedResult) || wanted.length === 1) throw error;
      size.learn(Math.min(error.rows.length, wanted.length), LIMITS.pageBytes);
      continue;
    }
    size.learn(wanted.length, reads.bytes);
    start += wanted.length;
    const records = wanted.map((id) => found.get(id)).filter((record) => record !== undefined);
    yield* inParts(records, reads.bytes);
  }
}

export async function* pagesOf(context: Context, plan: ExportPlan): AsyncGenerator<RecordData[]> {
  const { resource, selection, sort } = plan;
  if (sort.length === 1) return yield* inOrder(context, plan, PAGE_ROWS);
  const size = new PageSize(selection, PAGE_ROWS);
  for await (const sorted of inOrder(context, { ...plan, selection: idOnly(resource) }, SORTED_IDS)) {
    const ids = sorted.map(({ id }) => id as Value);
    yield* byIds(context, plan, ids, size);
  }
}
