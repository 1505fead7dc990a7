import type { Row } from "../db/database.js";
import { sql } from "../db/sql.js";
import { LIMITS } from "../model/limits.js";
import { badRequest, msg } from "../model/message.js";
import type { ResourceModel } from "../model/model.js";
import type { Context, RecordData } from "./context.js";
import { countWithin } from "./limits/json-size.js";
import { requireScope } from "./plan/access.js";
import { listedRows } from "./plan/archived.js";
import { allOf, type Condition } from "./plan/condition.js";
import { decodeCursor, encodeCursor } from "./plan/cursor.js";
import type { FilterBudget } from "./plan/filter-budget.js";
import { planFilter } from "./plan/filter.js";
import { newReadBudget } from "./plan/read-budget.js";
import { planSearch } from "./plan/search.js";
import { planSort } from "./plan/sort.js";
import type { AccessScope } from "./plan/access-scope.js";
import { planWindow } from "./plan/window.js";
import { planReading, type Reading } from "./reading.js";
import type { ListRequest } from "./requests.js";
import { decodeRows } from "./sql/decode-rows.js";
import { allRows, type PagePlan, pageSource } from "./sql/page.js";
import { Projection } from "./sql/projection.js";
import { SqlBuilder } from "./sql/builder.js";
import { SizedReads } from "./sql/sized-reads.js";

interface Page {
  readonly data: RecordData[];
  /** The cursor of the last record, if there is one. */
  readonly end: string | null;
  readonly more: boolean;
  readonly total?: number;
}

export function planRows(
  scope: AccessScope,
  request: Pick<ListRequest, "filter" | "q" | "archived">,
  budget?: FilterBudget,
): Condition | undefined {
  const filter = planFilter(scope, request.filter, budget);
  return allOf(scope.rows, listedRows(scope.resource, request), filter, planSearch(scope, request.q, budget?.usage));
}

function planList(context: Context, resource: ResourceModel, request: ListRequest): PagePlan & Reading {
  const scope = requireScope(context.caller, resource);
  const budget = newReadBudget(context.usage);
  const window = planWindow(request, LIMITS.defaultPageSize);
  if (request.after !== undefined && window.offset > 0)
    throw badRequest("after", msg`list.afterWithOffset: Cannot go with offset. Page by one of them.`);
  const sort = planSort(scope, request.sort);
  return {
    ...window,
    resource,
    sort,
    where: planRows(scope, request, budget.filters),
    after: request.after === undefined ? undefined : decodeCursor(resource, sort, request.after),
    ...planReading(context, scope, request.select, window.limit, budget),
  };
}

async function countRows({ db }: Context, resource: ResourceModel, where: Condition | undefined): Promise<number> {
  const projection = new Projection(new SqlBuilder(db.dialect));
  projection.addCount(allRows(projection.builder, resource, where));
  const [row] = await db.query(sql`select ${projection.columns}`);
  return Number(row?.[0]);
}

/** Measured as it travels: JSON inside a JSON string. */
export const bytesInTransit = (value: object): number => Buffer.byteLength(JSON.stringify(JSON.stringify(value)));

/** How many records fit. The first always counts as fitting. */
export function countFitting(records: readonly object[], bytes: number): number {
  return countWithin(records, bytes, (record, left) => left - bytesInTransit(record));
}

/** The number of records in a list, without the records. The whole request is checked all the same. */
export function countRecords(context: Context, resource: ResourceModel, request: ListRequest): Promise<number> {
  return countRows(context, resource, planList(context, resource, request).where);
}

/** With `maxBytes`, which is for use outside a transaction, a page that would be larger is cut short. */
export async function listRecords(
  context: Context,
  resource: ResourceModel,
  request: ListRequest,
  maxBytes?: number,
): Promise<Page> {
  const { db } = context;
  const plan = planList(context, resource, request);
  const { projection, decode } = plan;
  const { builder } = projection;
  // One row more than the page says whether another page follows.
  const source = pageSource(builder, { ...plan, limit: plan.limit + 1 }, plan.alias);
  const sortAt = source.terms.map(({ expression, type }) => projection.add(db.dialect.readExactly(expression, type)));
  const totalAt = request.count ? projection.addCount(allRows(builder, resource, plan.where)) : undefined;

  const statement = sql`select ${projection.columns} from ${source.from}${projection.joins}${source.rest}`;
  const { rows, isCut } = await new SizedReads(db, maxBytes).firstRows(statement);
  // A view's key can be null, and such a row is no record.
  const toRecord = (row: Row): RecordData => decode(row) ?? { id: null };
  const data = await decodeRows(context, projection, rows.slice(0, plan.limit), toRecord, maxBytes);
  if (context.responseBytes !== undefined) data.length = countFitting(data, context.responseBytes);

  const last: Row | undefined = rows[data.length - 1];
  const sortValues = last && sortAt.map((at) => last[at] ?? null);
  const end = sortValues ? encodeCursor(resource, plan.sort, sortValues) : null;
  const page = { data, end, more: isCut || rows.length > data.length };
  if (totalAt === undefined) return page;
  if (last) return { ...page, total: Number(last[totalAt]) };
  // The count is a column of each row, and a page past the end has none.
  return { ...page, total: plan.offset > 0 || plan.after ? await countRows(context, resource, plan.where) : 0 };
}

/** A list as both APIs give it. */
export function listPage(context: Context, resource: ResourceModel, request: ListRequest): Promise<Page> {
  return listRecords(context, resource, request, context.transaction ? undefined : LIMITS.pageBytes);
}
