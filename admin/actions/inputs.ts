import type { Member } from "../model/members.js";
import type { ActionCall } from "./action-call.js";

/** An action's input, as the widgets take it. */
export function inputsOf({ resource, action }: ActionCall): Member[] {
  const { name, input = [], relations = [] } = action;
  return input.map((field) => ({
    ...field,
    resource: resource.path,
    action: name,
    link: relations.find((relation) => relation.name === field.relation),
  }));
}
