// For a request that meets no endpoint, but names what the caller was after.
import { type Message, msg } from "../model/message.js";
import type { Model } from "../model/model.js";

/** Only an action's exact name is answered, which its own address would confirm as well. */
export function addressHint({ byPath }: Model, [first = "", ...rest]: readonly string[]): Message | undefined {
  const resource = byPath.get(first);
  const last = rest.at(-1) ?? "";
  if (!resource) return undefined;
  const base = `/api/${resource.path}`;
  const action = resource.actions.get(last);
  if (action) {
    const hasId = rest.length > 1 && rest[0] !== "actions";
    const isOnOne = action.on === "record" && (hasId || !action.bulk);
    return msg`hint.actionAddress: To run the action, POST to ${{ path: `${base}${isOnOne ? "/ID" : ""}/actions/${last}` }}.`;
  }
  if (last === "actions" && resource.actions.size > 0)
    return msg`hint.openActions: A read with fields=*,_actions gives the actions that would work.`;
  return last === "upsert"
    ? msg`hint.upsertAddress: An upsert is a POST to ${{ path: `${base}?upsert=FIELD` }}.`
    : undefined;
}
