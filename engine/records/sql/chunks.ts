// Every driver takes a statement of this size; the Data API's limits are the narrowest.
import { parametersOf, type Sql, Untyped } from "../../db/sql.js";

const CHUNK_SIZE = 1_000;
const STATEMENT_CHARACTERS = 50_000;
const PLACEHOLDER_CHARACTERS = 6;
/** Three bytes each, or six when escaped, still fit one request. */
export const PARAMETER_CHARACTERS = 500_000;

export function chunksOf<T>(items: readonly T[]): T[][] {
  const count = Math.ceil(items.length / CHUNK_SIZE);
  return Array.from({ length: count }, (_, position) =>
    items.slice(position * CHUNK_SIZE, (position + 1) * CHUNK_SIZE),
  );
}

/** The share of one statement that this part takes. */
function weightOf(part: Sql): number {
  let [text, values] = [part.strings.reduce((sum, { length }) => sum + length, 1), 0];
  for (const value of parametersOf(part)) {
    text += PLACEHOLDER_CHARACTERS + (value instanceof Untyped ? value.text.length : 0);
    values += typeof value === "string" ? value.length : 0;
  }
  return Math.max(text / STATEMENT_CHARACTERS, values / PARAMETER_CHARACTERS);
}

/** Splits items, in order, into parts that weigh at most `most`. A heavier item is a part by itself. */
export function* splitByWeight<T>(items: Iterable<readonly [T, number]>, most: number): Generator<[T, ...T[]]> {
  let part: [T, ...T[]] | undefined;
  let room = 0;
  for (const [item, weight] of items) {
    if (part && weight <= room) part.push(item);
    else {
      if (part) yield part;
      [part, room] = [[item], most];
    }
    room -= weight;
  }
  if (part) yield part;
}

/** Splits items, in order, so that each chunk's parts fit one statement. */
export function chunksByWeight<T>(items: readonly T[], partOf: (item: T) => Sql): T[][] {
  if (items.length === 1) return [[...items]];
  const weighed = items.map((item) => [item, weightOf(partOf(item))] as const);
  return [...splitByWeight(weighed, 1)];
}
