// Typing that is not yet a value stays in the draft, after a mark. So it counts as a change, outlasts its input, and
// cannot be saved as something else.
const MARK = "\0";

/** `read` is what the input holds besides, such as the records that are already picked. */
export function withUnread(text: string, read = ""): string {
  return read + MARK + text;
}

export function splitDraft(draft: string): { read: string; unread?: string } {
  const at = draft.indexOf(MARK);
  return at < 0 ? { read: draft } : { read: draft.slice(0, at), unread: draft.slice(at + 1) };
}
