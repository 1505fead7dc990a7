// From a record to the text in its inputs, and from that text to the body of a write.
import { InvalidValue, type JsonValue } from "../../engine/model/field-type.js";
import { checkValue } from "../model/field-types.js";
import type { Member } from "../model/members.js";
import { asText, type Row } from "../model/row.js";
import { pickedDraft } from "../widgets/parts/lookups.js";
import { widgetOf } from "../widgets/registry.js";

/** What each input holds, by member name. */
export type Drafts = Record<string, string>;

export type Changes = Record<string, JsonValue>;

/** Throughout this file, no `row` means that the record is being created. */
export function isWritable({ writable }: Member, row: Row | undefined): boolean {
  return writable === "always" || (writable === "onCreate" && !row);
}

/** Required text whose declared minimum is 0 takes "", though not null. */
export function takesEmptyText({ required, operators, rules }: Member): boolean {
  return required && operators.includes("contains") && rules.min === 0;
}

/** Nothing in it can be seen. */
export const isBlank = (text: string): boolean => /^[\s\p{Default_Ignorable_Code_Point}]*$/u.test(text);

/** Whether the input may not be left empty. */
export function isRequired(member: Member, row: Row | undefined): boolean {
  if (!member.required || takesEmptyText(member)) return false;
  // An input that starts empty by design, as a password's does on edit, can stay so.
  return row ? member.readable : !member.hasDefault || member.default !== undefined;
}

function draftOf(member: Member, row: Row | undefined): string {
  const { toDraft = asText, initialDraft } = widgetOf(member);
  const value = (row ? row[member.name] : member.default) ?? null;
  if (value !== null) return toDraft(value);
  return row ? "" : (initialDraft?.(member) ?? "");
}

export function draftsOf(members: readonly Member[], row: Row | undefined): Drafts {
  return Object.fromEntries(members.map((member) => [member.name, draftOf(member, row)]));
}

/** A text area gives every line break as LF, whatever the record has. */
const asLines = (text: string): string => text.replace(/\r\n?/g, "\n");

/** Undefined leaves the member out of the write. Throws InvalidValue. */
function changeOf(member: Member, typed: string, row: Row | undefined): JsonValue | undefined {
  const draft = pickedDraft(member, typed);
  // On create, an input left empty gives way to the server's default.
  const mayOmit = row ? true : draft === "" && (member.hasDefault || !member.required);
  if (mayOmit && asLines(draft) === asLines(draftOf(member, row))) return undefined;

  return valueOf(member, draft);
}

function valueOf(member: Member, draft: string): JsonValue {
  if (draft === "" && member.link?.kind === "manyToMany") return [];
  if (draft === "" && takesEmptyText(member)) return "";
  const { fromDraft, secret } = widgetOf(member);
  const value = draft === "" ? null : fromDraft ? fromDraft(draft, member) : draft;
  if (value === null && member.required) throw new InvalidValue("Is required.");
  // Spaces are as good in a password as any other character, and a choice may be declared as one.
  if (member.required && isBlank(draft) && !takesEmptyText(member) && !secret && member.type !== "enum") {
    throw new InvalidValue("Is required. Spaces alone do not count.");
  }
  if (value !== null) checkValue(member, value);
  return value;
}

interface Parsed {
  readonly changes: Changes;
  readonly errors: Record<string, string>;
}

function parseEach(members: readonly Member[], parse: (member: Member) => JsonValue | undefined): Parsed {
  const changes: Changes = {};
  const errors: Record<string, string> = {};
  for (const member of members) {
    try {
      const change = parse(member);
      if (change !== undefined) changes[member.name] = change;
    } catch (error) {
      if (!(error instanceof InvalidValue)) throw error;
      errors[member.name] = error.message;
    }
  }
  return { changes, errors };
}

/** What a save sends, or why it cannot: on edit, only what the user has changed. */
export function changesOf(members: readonly Member[], drafts: Drafts, row: Row | undefined): Parsed {
  return parseEach(members, (member) => changeOf(member, drafts[member.name] ?? draftOf(member, row), row));
}

/** A value for each member, whatever a record holds now. An empty input clears it. */
export function valuesOf(members: readonly Member[], drafts: Drafts): Parsed {
  return parseEach(members, (member) => valueOf(member, pickedDraft(member, drafts[member.name] ?? "")));
}
