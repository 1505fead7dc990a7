/** Both ends are included. Lists of them are in order, and do not overlap. */
export interface IdRange {
  readonly first: bigint;
  readonly last: bigint;
}

export const EVERY_ID: IdRange = { first: 1n, last: 2n ** 63n - 1n };

export function without(ranges: readonly IdRange[], taken: readonly IdRange[]): IdRange[] {
  const left: IdRange[] = [];
  for (const range of ranges) {
    let { first } = range;
    for (const cut of taken) {
      if (cut.last < first || cut.first > range.last) continue;
      if (cut.first > first) left.push({ first, last: cut.first - 1n });
      first = cut.last + 1n;
    }
    if (first <= range.last) left.push({ first, last: range.last });
  }
  return left;
}

/** Joins the nearest neighbours, with the ids between them, until there are `most` ranges. */
export function atMost(ranges: readonly IdRange[], most: number): IdRange[] {
  const distances = ranges.map(({ first }, place) => ({ place, ids: first - (ranges[place - 1]?.last ?? first) }));
  const farthest = distances.slice(1).toSorted((a, b) => Number(b.ids - a.ids));
  const apart = new Set(farthest.slice(0, most - 1).map(({ place }) => place));
  const joined: IdRange[] = [];
  for (const [place, range] of ranges.entries()) {
    const before = apart.has(place) ? undefined : joined.pop();
    joined.push({ first: (before ?? range).first, last: range.last });
  }
  return joined;
}
