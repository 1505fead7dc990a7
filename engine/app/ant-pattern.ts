// Ant patterns, as Spring matches them. No regular expression: a long path cannot make this backtrack for ever.

/** `star` stands for any run of items. The work is at most the product of the two lengths. */
function matchesAll(
  parts: readonly string[],
  items: readonly string[],
  star: string,
  fits: (part: string, item: string) => boolean,
): boolean {
  let part = 0;
  let lastStar = -1;
  let resumeAt = 0;
  for (let item = 0; item < items.length;) {
    const wanted = parts[part];
    if (wanted === star) {
      lastStar = part++;
      resumeAt = item;
    } else if (wanted !== undefined && fits(wanted, items[item] ?? "")) {
      part++;
      item++;
    } else if (lastStar >= 0) {
      part = lastStar + 1;
      item = ++resumeAt;
    } else return false;
  }
  while (parts[part] === star) part++;
  return part === parts.length;
}

function segmentFits(part: string, segment: string): boolean {
  if (!part.includes("*") && !part.includes("?")) return part === segment;
  return matchesAll(Array.from(part), Array.from(segment), "*", (wanted, given) => wanted === "?" || wanted === given);
}

/** A pattern's segments. `{name}` stands for what `*` does. */
export function parseAntPattern(pattern: string): string[] {
  return pattern
    .split("/")
    .filter((part) => part !== "")
    .map((part) => part.replace(/\{\w+\}/g, "?*"));
}

/** `?` is one character, `*` any part of a segment, and `**` any number of segments. */
export function matchesAntPattern(pattern: readonly string[], segments: readonly string[]): boolean {
  return matchesAll(pattern, segments, "**", segmentFits);
}
