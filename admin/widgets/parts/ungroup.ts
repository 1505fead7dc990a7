const GROUPED = /^[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/;

/** Takes the commas out of a whole number: 1,234. */
export function ungroupWhole(draft: string): string {
  const text = draft.trim();
  return GROUPED.test(text) ? text.replaceAll(",", "") : text;
}

/** Also for 1,234.50. "1,234" is left to be refused: to half the world it is a little more than one. */
export function ungroupFraction(draft: string): string {
  return /^[^,.]*,[^,.]*$/.test(draft) ? draft.trim() : ungroupWhole(draft);
}
