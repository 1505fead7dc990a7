// What to write instead of a name that is no field, where its spelling would not lead there.
import { OPEN_ACTIONS } from "../../model/actions.js";
import { ARCHIVED } from "../../model/archive.js";
import { type Message, msg, sentences } from "../../model/message.js";
import type { ResourceModel } from "../../model/model.js";
import { ANCESTORS, isTreeFlag, TREE_FLAGS } from "../../model/tree.js";
import { CAN } from "../requests.js";

export const PERIOD_HINT = msg`hint.period: Write a period like issuedOn:month.`;

export const soundsArchived = ({ archive }: ResourceModel, name: string): boolean =>
  archive !== undefined && /^(_|is)?archived$/i.test(name);

/** A read gives these where `fields` names them. */
export const isReadByName = (resource: ResourceModel, name: string): boolean =>
  name === CAN ||
  name === "version" ||
  (name === OPEN_ACTIONS && resource.actions.size > 0) ||
  (name === ARCHIVED && resource.archive !== undefined) ||
  isTreeFlag(resource, name);

/** `known` are the names that the caller may read. */
export function hintFor(
  resource: ResourceModel,
  known: readonly string[],
  name: string,
  parameter: string,
): Message | false {
  const isFilter = parameter.startsWith("filter");
  if (soundsArchived(resource, name) && parameter !== "include") {
    if (parameter === "fields") return msg`hint.didYouMean: Did you mean "${{ name: ARCHIVED }}"?`;
    const field = known.find((one) => one === resource.archive?.field.name);
    return sentences(
      field !== undefined && msg`hint.archiveField: Use the field ${{ field }}.`,
      msg`hint.archived: A list takes archived=true or archived=all.`,
    );
  }
  if (isReadByName(resource, name)) return msg`hint.byFields: Ask for it with fields=*,${{ name }}.`;
  if (resource.tree && name === "ancestors" && !isFilter)
    return msg`hint.didYouMean: Did you mean "${{ name: ANCESTORS }}"?`;
  if (!resource.tree && (name === ANCESTORS || TREE_FLAGS.includes(name)))
    return msg`hint.noTree: Its class declares no tree.`;
  if (resource.tree && isFilter && name.startsWith("within"))
    return msg`hint.within: It compares an id, like filter[id][within]=5 or filter[categoryId][within]=5.`;
  if (parameter === "sort" && /(^|[: ])(asc|desc)$/i.test(name))
    return msg`hint.sortDirection: Write price to go up, and -price to go down.`;
  if (parameter === "by" && name.includes("(")) return PERIOD_HINT;
  return isFilter && name.includes(".") && msg`hint.filterPath: Go through a relation like filter[owner][name]=….`;
}
