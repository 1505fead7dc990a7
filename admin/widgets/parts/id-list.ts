/** A many-to-many's draft is the ids with commas between them, each encoded, since a text id may hold a comma. */
export function joinIds(ids: readonly string[]): string {
  return ids.map(encodeURIComponent).join();
}

export function splitIds(draft: string): string[] {
  return Array.from(new URLSearchParams(draft.replace(/\s*,\s*/g, "&").trim()).keys());
}
