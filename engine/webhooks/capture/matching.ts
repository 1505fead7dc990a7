// Which endpoint gets which change.
import { grouped } from "../../model/grouped.js";
import type { Message } from "../../model/message.js";
import type { Context } from "../../records/context.js";
import { testAsLogged } from "../../records/history/test-as-logged.js";
import { ALWAYS, type Condition } from "../../records/plan/condition.js";
import type { Change } from "../../records/write/changes/changes.js";
import { typeOf } from "../event-types.js";
import { isMisfit, planWebhookFilter, scopeOf } from "../scope.js";
import { type Listeners, NOBODY } from "./listeners.js";
import { stateOf } from "./message.js";

export interface Taker {
  readonly webhook: string;
  /** Why its filter could not be tested. */
  readonly misfit?: Message;
}

type Matched = [Change, Taker[]];

/** All the filters are tested in one statement, and in none where there is no filter. */
async function matchResource(
  context: Context,
  changes: readonly [Change, ...Change[]],
  listenersOf: (change: Change) => Listeners,
): Promise<Matched[]> {
  const [{ resource }] = changes;
  const filters = new Set([...new Set(changes.map(listenersOf))].flatMap((listeners) => [...listeners.values()]));
  const plans = new Map([...filters].map((json) => [json, planWebhookFilter(resource, json)]));
  const readable = scopeOf(resource).rows ?? ALWAYS;
  const conditions = [readable, ...plans.values()].filter((plan): plan is Condition => !isMisfit(plan));
  const states = new Map(changes.map((change) => [change, stateOf(change)]));
  const meets = await testAsLogged(context, resource, [...states.values()], conditions);

  return [...states].map(([change, state]): Matched => {
    const takers = [...listenersOf(change)].flatMap(([webhook, json]): Taker[] => {
      const plan = plans.get(json) ?? ALWAYS;
      if (isMisfit(plan)) return [{ webhook, misfit: plan }];
      return meets(state, plan) ? [{ webhook }] : [];
    });
    return [change, meets(state, readable) ? takers : []];
  });
}

/** `listeners` are by type. A change that nobody listens to is left out. */
export async function match(
  context: Context,
  changes: readonly Change[],
  listeners: ReadonlyMap<string, Listeners>,
): Promise<Map<Change, Taker[]>> {
  const listenersOf = (change: Change): Listeners => listeners.get(typeOf(change)) ?? NOBODY;
  const heard = changes.filter((change) => listenersOf(change).size > 0);
  const matched: Matched[][] = [];
  for (const some of grouped(heard, ({ resource }) => resource).values())
    matched.push(await matchResource(context, some, listenersOf));
  return new Map(matched.flat());
}
