// Typing in several records at once: in the grid, and in a form's child rows.
import type { Identifier } from "react-admin";
import type { FieldErrors } from "../../engine/model/errors.js";
import { type Drafts, draftsOf } from "../form/drafts.js";
import type { Member } from "../model/members.js";
import { asText, includedRows, type Row, titleOf } from "../model/row.js";
import { widgetOf } from "../widgets/registry.js";

export interface RowEdit {
  /** The record as the user saw it when they began, with its version. */
  readonly row: Row;
  /** Only what differs from it. */
  readonly drafts: Drafts;
  /** Why the last save failed, by member name; under "" for the whole row. */
  readonly messages?: FieldErrors;
}

/** Secrets, files and lists are left to the record's own form. */
export function fitsCell(member: Member): boolean {
  const { secret, notCopied, tall } = widgetOf(member);
  return member.readable && !secret && !notCopied && !tall;
}

export function editOf<Edit extends RowEdit>(edits: readonly Edit[], id: Identifier): Edit | undefined {
  return edits.find(({ row }) => row.id === id);
}

/** What an edit is made on. A column that was shown only after it began comes from the row in view. */
export const baseOf = (edit: RowEdit | undefined, row: Row): Row => ({ ...row, ...edit?.row });

export const startOf = (member: Member, row: Row | undefined): string => draftsOf([member], row)[member.name] ?? "";

export function withCell(edit: RowEdit, member: Member, draft: string): RowEdit {
  const { [member.name]: _draft, ...others } = edit.drafts;
  const { [member.name]: _message, ...messages } = edit.messages ?? {};
  const drafts = draft === startOf(member, edit.row) ? others : { ...edit.drafts, [member.name]: draft };
  return { row: edit.row, drafts, messages };
}

/** Puts the server's messages on the row's cells: `owner` on `ownerId`, and one that has no cell on the row. */
export function placeOnCells(errors: FieldErrors, cells: readonly Member[]): FieldErrors {
  const messages: Record<string, string> = {};
  for (const [head, message] of Object.entries(errors)) {
    const cell = cells.find(({ name, link }) => name === head || link?.name === head);
    if (cell) messages[cell.name] = message;
    else messages[""] = [messages[""], head && `${head}:`, message].filter(Boolean).join(" ");
  }
  return messages;
}

function inWords(member: Member, row: Row): string {
  const { link, name } = member;
  const value = row[name] ?? null;
  const titles = link ? includedRows(row, link.name).map((related) => titleOf(link, related)) : [];
  const words = value === null ? "" : titles.join(", ") || (widgetOf(member).toWords ?? asText)(value);
  return words === "" ? "nothing" : `“${words}”`;
}

/** What differs between two versions of a record: `Quantity from “1” to “5”`. Times and versions change with everything. */
export function differencesOf(before: Row, now: Row, members: readonly Member[]): string[] {
  return members
    .filter(
      ({ name, stamp, derived }) =>
        !derived && (stamp ?? "tenant") === "tenant" && name in before && asText(before[name]) !== asText(now[name]),
    )
    .map((member) =>
      widgetOf(member).bulky
        ? member.label
        : `${member.label} from ${inWords(member, before)} to ${inWords(member, now)}`,
    );
}

/** The same typing on the record as it is now. A cell that both have changed says what they made it. */
export function rebaseRow(edit: RowEdit, now: Row | undefined, members: readonly Member[]): RowEdit {
  if (!now) return { ...edit, messages: { "": "Someone else has deleted this record. Discard your changes to it." } };
  if (now.version === edit.row.version) return { ...edit, messages: {} };
  const typed = members.filter(
    (member) => member.name in edit.drafts && edit.drafts[member.name] !== startOf(member, now),
  );
  const clashes = typed
    .filter((member) => startOf(member, now) !== startOf(member, edit.row))
    .map((member) => [member.name, `Someone else has made this ${inWords(member, now)}.`] as const);
  return {
    row: now,
    drafts: Object.fromEntries(typed.map(({ name }) => [name, edit.drafts[name] ?? ""])),
    messages: Object.fromEntries(clashes),
  };
}
