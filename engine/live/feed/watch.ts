// What one caller follows, planned so that callers who differ in their rules alone can share a read.
import { OPEN_ACTIONS } from "../../model/actions.js";
import type { ArchivedChoice } from "../../model/archive.js";
import { LIVE_LIMITS } from "../../model/live-limits.js";
import type { ResourceModel } from "../../model/model.js";
import type { Caller, RecordData } from "../../records/context.js";
import { requireScope } from "../../records/plan/access.js";
import { listedRows } from "../../records/plan/archived.js";
import { allOf, type Condition } from "../../records/plan/condition.js";
import { planFilter } from "../../records/plan/filter.js";
import { isKeptFromHistory } from "../../records/plan/log-access.js";
import { planSelection } from "../../records/plan/plan-selection.js";
import { newReadBudget } from "../../records/plan/read-budget.js";
import { type Content, contentOf, type Selection } from "../../records/plan/selection.js";
import type { AccessScope } from "../../records/plan/access-scope.js";
import { CAN, type SelectRequest } from "../../records/requests.js";

export interface Interest {
  readonly resource: ResourceModel;
  readonly filter?: unknown;
  readonly archived?: ArchivedChoice;
  readonly select?: SelectRequest;
}

/** A rule that was taken out of a selection, as a condition on the watched record. */
interface Gate {
  /** The keys that lead to the record that it is about. */
  readonly path: readonly string[];
  /** Whether that record may be seen, changed or deleted, or takes the action with this `name`. */
  readonly kind: "read" | "update" | "delete" | "action";
  readonly name?: string;
  readonly condition: Condition;
}

export interface Watch {
  readonly scope: Pick<AccessScope, "resource" | "rows">;
  /** The row rule and the filter together. */
  readonly rows?: Condition;
  /** All that the caller may read of a record itself. */
  readonly content: Content;
  /** It reads more than the caller may see. Nothing that it reads may go out but through `throughGates`. */
  readonly selection: Selection;
  readonly gates: readonly Gate[];
  /** The history rule keeps the caller from earlier states, which an old cursor must not bring back. */
  readonly hidesPast: boolean;
}

function withoutGates({ can, actions, ...selection }: Selection): Pick<Watch, "selection" | "gates"> {
  const gates: Gate[] = can
    ? (["update", "delete"] as const).map((kind) => ({ path: [], kind, condition: can[kind] }))
    : [];
  for (const [name, condition] of Object.entries(actions ?? {}))
    gates.push({ path: [], kind: "action", name, condition });
  const toOne = selection.toOne.map(({ key, relation, where, select }) => {
    const inner = withoutGates(select);
    const own: Gate[] = where ? [{ path: [], kind: "read", condition: where }] : [];
    for (const { path, condition, ...gate } of [...own, ...inner.gates])
      gates.push({ ...gate, path: [key, ...path], condition: { kind: "related", relation, where: condition } });
    return { key, relation, select: inner.selection };
  });
  return { selection: { ...selection, toOne, actions: actions && {} }, gates };
}

/** Refuses what a list with that filter and selection would. */
export function planWatch(caller: Caller, { resource, filter, archived, select }: Interest): Watch {
  const scope = requireScope(caller, resource);
  const budget = newReadBudget();
  const rows = allOf(scope.rows, planFilter(scope, filter, budget.filters), listedRows(resource, { archived, filter }));
  const selection = planSelection(scope, select, LIVE_LIMITS.batch, budget);
  const content = contentOf(scope);
  return { scope, rows, content, hidesPast: isKeptFromHistory(caller, resource), ...withoutGates(selection) };
}

export function conditionsOf({ scope, rows, gates }: Watch): Condition[] {
  return [scope.rows, rows, ...gates.map(({ condition }) => condition)].filter((condition) => condition !== undefined);
}

/** The record as the caller may see it. `open` says of each gate whether its condition holds. */
export function throughGates({ gates }: Watch, read: RecordData, open: readonly boolean[]): RecordData {
  const record = { ...read };
  for (const [place, { path, kind, name }] of gates.entries()) {
    let [parent, at]: [RecordData, RecordData | null] = [record, record];
    // Copied on the way down, since other callers get the same objects.
    for (const key of path) {
      if (!at) break;
      parent = at;
      at = parent[key] = parent[key] ? { ...(parent[key] as RecordData) } : null;
    }
    if (!at) continue;
    if (kind === "action") at[OPEN_ACTIONS] = [...(at[OPEN_ACTIONS] as string[]), ...(open[place] ? [name] : [])];
    else if (kind !== "read") at[CAN] = { ...(at[CAN] as object | undefined), [kind]: open[place] };
    else if (!open[place]) parent[path.at(-1) ?? ""] = null;
  }
  return record;
}
