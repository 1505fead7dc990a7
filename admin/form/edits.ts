import type { Drafts } from "./drafts.js";

export interface Edit {
  readonly draft: string;
  /** What the input held before. Where the record no longer says so, someone else has changed it too. */
  readonly base: string;
}

/** What the user has typed, by member name. */
export type Edits = Readonly<Record<string, Edit>>;

export function editsWhere(edits: Edits, keep: (edit: Edit, name: string) => boolean): Edits {
  return Object.fromEntries(Object.entries(edits).filter(([name, edit]) => keep(edit, name)));
}

/** Leaves out what was typed back to how it was, and what the record now says anyway. */
export function unsavedOf(edits: Edits, start: Drafts): Edits {
  return editsWhere(edits, ({ draft, base }, name) => name in start && draft !== base && draft !== start[name]);
}

/** The edits that are not in `sent`, or have changed since. */
export function unsentOf(edits: Edits, sent: Edits): Edits {
  return editsWhere(edits, ({ draft }, name) => draft !== sent[name]?.draft);
}

export function withTyping(edits: Edits, start: Drafts, name: string, draft: string): Edits {
  const earlier = unsavedOf(edits, start)[name]?.base;
  // Typing the old value over someone else's new one is a change like any other.
  const base = earlier === undefined || earlier === draft ? (start[name] ?? "") : earlier;
  return { ...edits, [name]: { draft, base } };
}

export function layOver(start: Drafts, edits: Edits): Drafts {
  const typed = Object.entries(unsavedOf(edits, start)).map(([name, { draft }]) => [name, draft] as const);
  return { ...start, ...Object.fromEntries(typed) };
}

/** The names that both this user and someone else have changed, to different values. */
export function conflictsOf(edits: Edits, start: Drafts): string[] {
  return Object.keys(editsWhere(unsavedOf(edits, start), ({ base }, name) => base !== start[name]));
}

/** The same typing, as if made on the record as it is now. */
export function rebase(edits: Edits, start: Drafts): Edits {
  return Object.fromEntries(
    Object.entries(edits).map(([name, { draft }]) => [name, { draft, base: start[name] ?? "" }]),
  );
}
