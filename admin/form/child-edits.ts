// What the user has done to a record's children. It travels as the JSON text of one input, so drafts keep it too.
import { InvalidValue, type JsonValue } from "../../engine/model/field-type.js";
import type { ResourceMeta } from "../../engine/model/meta.js";
import { type Member, membersOf } from "../model/members.js";
import type { Row } from "../model/row.js";
import { differencesOf, rebaseRow, type RowEdit } from "../rows/row-edits.js";
import { changesOf, type Drafts } from "./drafts.js";

export interface ChildTable {
  readonly target: ResourceMeta;
  /** The name of the target's field that points back. */
  readonly backKey: string;
  readonly cells: readonly Member[];
  /** The totals and formulas, which are shown after the cells. */
  readonly derived: readonly Member[];
  readonly mayAdd: boolean;
}

export interface ChangedChild extends RowEdit {
  readonly removed?: boolean;
}

export interface NewChild {
  readonly key: number;
  readonly drafts: Drafts;
}

export interface ChildEdits {
  readonly changed: readonly ChangedChild[];
  readonly added: readonly NewChild[];
}

const NONE: ChildEdits = { changed: [], added: [] };

const hasTyping = ({ drafts }: { readonly drafts: Drafts }): boolean => Object.keys(drafts).length > 0;

export function readChildEdits(draft: string): ChildEdits {
  return draft === "" ? NONE : (JSON.parse(draft) as ChildEdits);
}

export function writeChildEdits({ changed: all, added }: ChildEdits): string {
  const changed = all.filter((edit) => edit.removed || hasTyping(edit));
  return changed.length + added.length === 0 ? "" : JSON.stringify({ changed, added });
}

export function toggleRemoved(edit: ChangedChild): ChangedChild {
  const { "": _aboutRow, ...messages } = edit.messages ?? {};
  return { ...edit, messages, removed: !edit.removed };
}

/** The same edit on the child as it is now. One that is to be deleted says what would be lost with it. */
export function rebaseChild(edit: ChangedChild, now: Row | undefined, { target, cells }: ChildTable): ChangedChild[] {
  const rebased = { ...rebaseRow(edit, now, cells), removed: edit.removed };
  if (!edit.removed || now?.version === edit.row.version) return [rebased];
  if (!now) return [];
  const what = differencesOf(edit.row, now, membersOf(target)).join("; ");
  const message = `Someone else has changed this row${what && `: ${what}`}. Save again to delete it all the same.`;
  return [{ ...rebased, messages: { ...rebased.messages, "": message } }];
}

/** In the order in which they are sent. A new row that was left blank is not. */
export function sentChildren({ changed, added }: ChildEdits): (ChangedChild | NewChild)[] {
  return [...changed, ...added.filter(hasTyping)];
}

export function childWrites(edits: ChildEdits, { cells }: ChildTable): JsonValue[] {
  return sentChildren(edits).map((child): JsonValue => {
    const row = "row" in child ? child.row : undefined;
    const identity = row && { id: row.id, version: row.version ?? null };
    if ("removed" in child && child.removed) return { ...identity, _delete: true };
    const { changes, errors } = changesOf(cells, child.drafts, row);
    if (Object.keys(errors).length > 0) throw new InvalidValue("Mend the marked cells.");
    return { ...changes, ...identity };
  });
}
