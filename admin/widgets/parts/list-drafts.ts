// A list's draft is JSON. An element that has not been touched keeps its value, since its input may show less of it.
import { InvalidValue, type JsonValue, type Value } from "../../../engine/model/field-type.js";
import { parseExactly, stringifyExactly } from "../../../engine/model/exact-json.js";
import { checkCount } from "../../../engine/model/fields/list-counts.js";
import { parseIfJson } from "../../../engine/model/parse-if-json.js";
import { checkValue } from "../../model/field-types.js";
import type { Member } from "../../model/members.js";
import { widgetOf } from "../widget-of.js";
import { elementMember } from "./element-member.js";

/** What has been typed, or else the element as it was read. */
export type ElementDraft = string | { readonly value: JsonValue };

export function toListDraft(list: Value): string {
  return stringifyExactly(Array.isArray(list) ? list.map((value: JsonValue) => ({ value })) : list);
}

/** Text for an array that is no plain list. A link gives the elements with commas. */
export function readListDraft(draft: string): readonly ElementDraft[] | string {
  const isJson = /^["[]/.test(draft) && parseIfJson(draft) !== undefined;
  return isJson ? (parseExactly(draft) as ElementDraft[] | string) : draft.split(",").filter(Boolean);
}

export function fromListDraft(draft: string, member: Member): JsonValue {
  const drafts = readListDraft(draft);
  if (typeof drafts === "string") return drafts;
  checkCount(drafts.length, member.rules, false);
  const element = elementMember(member);
  const { fromDraft } = widgetOf(element);
  return drafts.map((each, position) => {
    if (typeof each !== "string") return each.value;
    try {
      const value = each === "" ? null : fromDraft ? fromDraft(each, element) : each;
      if (value === null) throw new InvalidValue("Fill it in, or remove it.");
      checkValue(element, value);
      return value;
    } catch (error) {
      throw error instanceof InvalidValue ? new InvalidValue(`Element ${position + 1}: ${error.message}`) : error;
    }
  });
}
