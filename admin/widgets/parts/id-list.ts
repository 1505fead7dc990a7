// An empty draft means no record, and another application's table may have an empty id. No id holds half a character.
const EMPTY_ID = "\ud800";

/** A belongs-to's draft is the id. */
export const draftOfId = (id: string): string => id || EMPTY_ID;
export const idInDraft = (draft: string): string => (draft === EMPTY_ID ? "" : draft);

/** A many-to-many's draft is the ids with commas between them, each encoded, since a text id may hold a comma. */
export function joinIds(ids: readonly string[]): string {
  return ids.map((id) => encodeURIComponent(id) || "=").join();
}

export function splitIds(draft: string): string[] {
  return Array.from(new URLSearchParams(draft.replace(/\s*,\s*/g, "&").trim()).keys());
}
