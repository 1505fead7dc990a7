// Planning a selection and writing its columns gives the same for every caller with the same roles, so it is kept.
import type { SqlText } from "../db/sql.js";
import type { Caller, Context, Engine } from "./context.js";
import { WeightedCache } from "./limits/weighted-cache.js";
import { planSelection } from "./plan/plan-selection.js";
import { checkEstimatedRows, newReadBudget, type ReadBudget } from "./plan/read-budget.js";
import type { Selection } from "./plan/selection.js";
import type { AccessScope } from "./plan/access-scope.js";
import { hasBoundRows } from "./plan/derived.js";
import { seesAllTenants } from "./plan/tenant-rows.js";
import type { SelectRequest } from "./requests.js";
import { type Decoder, Projection } from "./sql/projection.js";
import { SqlBuilder } from "./sql/builder.js";

/** Readings are weighed by their fields, of which one may have 1,500. Each table in it counts as some more. */
const KEPT_FIELDS = 30_000;
const FIELDS_PER_TABLE = 10;
const LONGEST_KEY = 4_000;

/** A selection as the columns and joins of a statement whose main table has `alias`. */
export interface Reading {
  readonly selection: Selection;
  readonly alias: SqlText;
  readonly decode: Decoder;
  /** The statement's own: it can take more columns, and its builder gives further aliases. */
  readonly projection: Projection;
}

const kept = new WeakMap<Engine, WeightedCache<Reading & { readonly rowsPerRecord: number }>>();
const selectKeys = new WeakMap<SelectRequest, string>();

export function project({ db }: Context, selection: Selection): Reading {
  const projection = new Projection(new SqlBuilder(db.dialect));
  const alias = projection.builder.alias();
  return { selection, alias, projection, decode: projection.select(selection, alias) };
}

/** A condition holds a filter's values, or what a row rule gave for one user at one moment. */
function hasConditions({ fields, idLists, toOne, toMany, counts, version, can, actions, tests }: Selection): boolean {
  const related = [...idLists, ...(version?.idLists ?? []), ...toOne, ...toMany, ...counts];
  return (
    (can ?? actions ?? tests) !== undefined ||
    related.some(({ where }) => where) ||
    [...fields, ...toMany.flatMap(({ sort }) => sort.map(({ field }) => field))].some(hasBoundRows) ||
    toMany.some(({ sort }) => sort.some(({ through }) => through.some(({ rows }) => rows))) ||
    [...toOne, ...toMany].some(({ select }) => hasConditions(select))
  );
}

function keyOf(caller: Caller, { resource }: AccessScope, select: SelectRequest): string {
  let shape = selectKeys.get(select);
  if (shape === undefined) selectKeys.set(select, (shape = JSON.stringify(select)));
  const who = caller.system ? "system" : JSON.stringify(caller.user?.roles);
  // What is planned for a caller who sees all tenants lacks the conditions that confine another with the same roles.
  return `${resource.name} ${who} ${seesAllTenants(caller)} ${shape}`;
}

const EVERY_FIELD: SelectRequest = {};

/** `scope` is the caller's own scope of the resource, and `records` how many the statement may return. */
export function planReading(
  context: Context,
  scope: AccessScope,
  select = EVERY_FIELD,
  records = 1,
  budget: ReadBudget = newReadBudget(context.usage),
): Reading {
  const { engine, caller } = context;
  let readings = kept.get(engine);
  if (!readings) kept.set(engine, (readings = new WeightedCache(KEPT_FIELDS)));
  const key = keyOf(caller, scope, select);
  let known = readings.get(key);
  if (known) checkEstimatedRows(known.rowsPerRecord * records);
  else {
    const reading = project(context, planSelection(scope, select, records, budget));
    // Lists that wait for a statement of their own belong to one request.
    if (key.length > LONGEST_KEY || reading.projection.pending.length > 0 || hasConditions(reading.selection))
      return reading;
    const weight = budget.fields + (budget.relations + 1) * FIELDS_PER_TABLE;
    readings.set(key, (known = { ...reading, rowsPerRecord: budget.rows / records }), weight);
  }
  const { selection, alias, decode, projection } = known;
  return { selection, alias, decode, projection: projection.continued() };
}
