// An action's input: its values, and then the records that it picks and the uploads that it names.
import type { ActionModel } from "../../model/actions.js";
import { withDigitsOf } from "../../model/exact-json.js";
import type { Value } from "../../model/field-type.js";
import { isObject } from "../../model/is-object.js";
import { lockVersionOf } from "../../model/lookups.js";
import { invalidInput, labelOf, type Message, msg } from "../../model/message.js";
import type { BelongsToRelation, Field } from "../../model/model.js";
import type { Context, RecordData } from "../context.js";
import { checkFields } from "../input/input-checker.js";
import { linkableScope, linkDenied } from "../plan/access.js";
import { readByIds } from "../read-by-ids.js";
import { archivedTarget, targetsWithArchived } from "../write/archive/new-links.js";
import { seenVersionIn } from "../write/plan/seen-version.js";

/** A body holds the input, and may say which version it has seen, as an update's does. */
export function splitBody(
  { resource, input }: ActionModel,
  body: unknown,
): { input: unknown; lockVersion?: Value | null } {
  if (!isObject(body)) return { input: body };
  const lock = lockVersionOf(resource)?.name;
  const hasLock = lock !== undefined && !input.some(({ name }) => name === lock);
  const own = Object.entries(body).filter(([name]) => name !== "version" && !(hasLock && name === lock));
  const lockVersion = hasLock ? seenVersionIn({ resource, action: "update", data: body }) : undefined;
  return { input: withDigitsOf(body, Object.fromEntries(own)), lockVersion };
}

/** Needs no database. Gives the values as the code declares them. */
export function parseInput({ input }: ActionModel, data: unknown): RecordData {
  // GraphQL, custom code and a run on many records all have it under that name.
  if (isObject(data) && isObject(data.input) && !input.some(({ name }) => name === "input"))
    throw invalidInput({
      input: msg`action.wrappedInput: Give the action's fields directly, with no "input" around them.`,
    });
  return checkFields(input, data ?? undefined);
}

/** Gives the id in the record's own spelling. A hidden record is refused in the same words as a missing one. */
async function findPicked(
  context: Context,
  relation: BelongsToRelation,
  id: Value,
): Promise<{ id: unknown } | Message> {
  const { target } = relation;
  const scope = linkableScope(context.caller, relation);
  if (!scope) throw linkDenied(context.caller, target);
  const selection = targetsWithArchived(relation);
  const [found] = await readByIds(context, selection, [id], { rows: scope.rows });
  const label = labelOf(target);
  if (!found) return msg`record.notFound: There is no ${{ label }} with the id ${{ id: JSON.stringify(id) }}.`;
  return found.$archived ? archivedTarget(relation, id) : { id: found.id };
}

/** What `set` and `run` are given is the caller's to use, so the writes that they make of it need not ask again. */
export async function checkInput(context: Context, action: ActionModel, parsed: RecordData): Promise<RecordData> {
  const input = { ...parsed };
  const given = new Map<Field, Value>();
  const errors: Record<string, Message> = {};
  for (const field of action.input) {
    const value = (input[field.name] ?? null) as Value | null;
    if (value === null) continue;
    given.set(field, value);
    const picked = field.relation && (await findPicked(context, field.relation, value));
    if (picked && "id" in picked) input[field.name] = picked.id;
    else if (picked) errors[field.name] = picked;
  }
  if (Object.keys(errors).length > 0) throw invalidInput(errors);
  for (const step of context.engine.writeSteps) if (step.stage === "before") await step.checkInput?.(context, given);
  return input;
}

export const readActionInput = (context: Context, action: ActionModel, data: unknown): Promise<RecordData> =>
  checkInput(context, action, parseInput(action, data));
