// Checks an endpoint's events and filter against the application: when it is saved, and again whenever it is shown.
import { type Message, msg, sentences } from "../../model/message.js";
import type { Model, ResourceModel } from "../../model/model.js";
import { quote, suggestion } from "../../model/suggest.js";
import { EVENT_ACTIONS, hasEvents, patternsFor, typeOf } from "../event-types.js";
import { isMisfit, planWebhookFilter } from "../scope.js";

const typesOf = (resource: ResourceModel): string[] => EVENT_ACTIONS.map((action) => typeOf({ resource, action }));

export const eventTypesOf = ({ resources }: Model): string[] => resources.filter(hasEvents).flatMap(typesOf);

function whyNoEvent(model: Model, pattern: string): Message {
  const event = quote(pattern);
  const resource = model.byPath.get(pattern.split(".")[0] ?? "");
  if (resource?.view)
    return msg`webhook.readOnlyResource: ${{ event }} never happens, since ${{ name: resource.name }} is read-only.`;
  if (resource && !hasEvents(resource))
    return msg`webhook.unreadable: ${{ event }} is not sent, since administrators as such may not read ${{ name: resource.name }}. Add "ADMIN" to its read rule.`;
  const forms = msg`webhook.eventForms: Write a resource's path and create, update or delete, or * for either.`;
  const hint = suggestion(pattern, eventTypesOf(model)) ?? forms;
  return sentences(msg`webhook.unknownEvent: There is no event ${{ event }}.`, hint);
}

export function eventProblems(model: Model, events: readonly string[]): Message[] {
  const known = new Set(eventTypesOf(model).flatMap(patternsFor));
  return events.filter((pattern) => !known.has(pattern)).map((pattern) => whyNoEvent(model, pattern));
}

/** The filter has to fit each resource that the events cover. */
export function filterProblems({ resources }: Model, events: readonly string[], filter: string | null): Message[] {
  if (filter === null) return [];
  const isCovered = (resource: ResourceModel): boolean =>
    hasEvents(resource) &&
    typesOf(resource)
      .flatMap(patternsFor)
      .some((pattern) => events.includes(pattern));
  return resources
    .filter(isCovered)
    .map((resource) => planWebhookFilter(resource, filter))
    .filter(isMisfit);
}
