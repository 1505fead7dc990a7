// The draft of a list of files is JSON. A file that has not arrived has its place in it, so nothing is saved without it.
import { InvalidValue, type JsonValue } from "../../../engine/model/field-type.js";
import { checkCount } from "../../../engine/model/fields/list-counts.js";
import { isObject } from "../../../engine/model/is-object.js";
import { parseIfJson } from "../../../engine/model/parse-if-json.js";
import type { Member } from "../../model/members.js";

export interface Unsent {
  readonly key: string;
  readonly name: string;
  readonly error?: string;
}

/** An adopted list may hold nulls. */
export type Entry = string | null | Unsent;

/** The keys of the files that this page is sending. A draft from an earlier visit has others. */
export const SENDING = new Set<string>();

export const isUnsent = (entry: Entry): entry is Unsent => isObject(entry);

/** A link gives the addresses with commas. */
export function readFilesDraft(draft: string): readonly Entry[] {
  const list = parseIfJson(draft);
  return Array.isArray(list) ? (list as Entry[]) : draft.split(",").filter(Boolean);
}

export const isSending = (draft: string): boolean =>
  readFilesDraft(draft).some((entry) => isUnsent(entry) && SENDING.has(entry.key));

export function fromFilesDraft(draft: string, { rules }: Member): JsonValue {
  const entries = readFilesDraft(draft);
  const unsent = entries.find(isUnsent);
  if (isSending(draft)) throw new InvalidValue("Some files are still on their way.");
  if (unsent) throw new InvalidValue(`"${unsent.name}" has not been sent. Send it again, or remove it.`);
  checkCount(entries.length, rules, true);
  return entries as JsonValue;
}
