/** What other applications write for "none" in a reference that has no foreign key. */
export const PLACEHOLDER_IDS: readonly string[] = ["0", "-1", ""];
