import type { Row } from "../db/database.js";
import { type Aggregate, toCode } from "../model/field-type.js";
import { LIMITS } from "../model/limits.js";
import { badRequest, msg } from "../model/message.js";
import type { ResourceModel } from "../model/model.js";
import type { Context, RecordData } from "./context.js";
import { readTimeZone, readWeekStart } from "./groups/calendar-options.js";
import { keyFilter } from "./groups/key-filter.js";
import { checkSize, type Measure, planAggregates, planKeys } from "./groups/measures.js";
import { type GroupsPlan, groupsStatement } from "./groups/statement.js";
import { planRows } from "./list.js";
import { requireScope } from "./plan/access.js";
import { newFilterBudget } from "./plan/filter-budget.js";
import { planWindow } from "./plan/window.js";
import type { GroupsRequest } from "./requests.js";

export const AGGREGATES: readonly Aggregate[] = ["sum", "avg", "min", "max"];

export interface Group extends Partial<Record<Aggregate, RecordData>> {
  readonly key: RecordData;
  readonly count: number;
  readonly filter?: unknown;
}

interface ReadOptions extends Pick<GroupsRequest, "withFilter"> {
  /** Gives the values as the class declares them, for custom code. */
  readonly asDeclared?: boolean;
}

async function planGroups(
  { caller, usage }: Context,
  resource: ResourceModel,
  request: GroupsRequest,
): Promise<GroupsPlan> {
  const scope = requireScope(caller, resource);
  const keys = planKeys(scope, request.by);
  const measures = [...keys, ...AGGREGATES.flatMap((part) => planAggregates(scope, part, request[part]))];
  checkSize(measures);
  const where = planRows(scope, request, newFilterBudget(usage));
  const window = planWindow(request, LIMITS.pageSize);
  const { sort = [] } = request;
  if (sort.length > LIMITS.sortKeys)
    throw badRequest("sort", msg`sort.tooManyKeys: Has more than the limit of ${{ limit: LIMITS.sortKeys }} keys.`);
  const [zone, weekStart] = [readTimeZone(request.timeZone ?? "UTC"), readWeekStart(request.weekStart ?? "monday")];
  const plan = { ...window, resource, measures, where, sort };
  if (!keys.some(({ period }) => period)) return plan;
  const { Calendar } = await import("./groups/calendar.js");
  return { ...plan, calendar: new Calendar(zone, weekStart) };
}

function readGroup({ measures, calendar }: GroupsPlan, [count, ...texts]: Row, options: ReadOptions): Group {
  const valueOf = ({ type, period }: Measure, text: string): unknown => {
    if (period) return calendar?.firstDay(period, Number(text));
    return options.asDeclared ? toCode(type, type.fromStored(text)) : type.fromStored(text);
  };
  const parts: Partial<Record<Measure["part"], RecordData>> = {};
  for (const [place, measure] of measures.entries()) {
    const text = texts[place] ?? null;
    (parts[measure.part] ??= {})[measure.path] = text === null ? null : valueOf(measure, text);
  }
  const group = { key: {}, count: Number(count), ...parts };
  if (!options.withFilter) return group;
  const keys = measures.filter(({ part }) => part === "key");
  return { ...group, filter: keyFilter(keys, texts, calendar) };
}

/** One statement, whatever the keys. */
export async function groupRecords(
  context: Context,
  resource: ResourceModel,
  request: GroupsRequest & ReadOptions,
): Promise<Group[]> {
  const { db } = context;
  const plan = await planGroups(context, resource, request);
  const { limit } = plan;
  const rows = await db.query(groupsStatement(db.dialect, plan));
  if (rows.length > limit && request.limit === undefined) {
    const message = msg`groups.tooMany: There are more than ${{ limit }} groups. Page through them with limit and offset.`;
    throw badRequest("limit", message);
  }
  return rows.slice(0, limit).map((row) => readGroup(plan, row, request));
}
