// How an id is written after its resource in a path, in the API and in the panel.
//
// Percent-encoding cannot carry every id: clients resolve `..`, gateways decode `%2F`, and `groups` is a route. Such an
// id is escaped, as `-/~A~2F7`. That takes two segments, since any single one may be some record's id already.
import { FRAGILE } from "./fragile-segment.js";

/** The segment before an escaped id. */
export const ESCAPE_SEGMENT = "-";

const MARK = "~";

/** Percent-encoded, with `~` for `%`. No host decodes that, and no route has such a word. */
export const escapeId = (id: string): string =>
  MARK + encodeURIComponent(id).replaceAll(MARK, "%7E").replaceAll("%", MARK);

/** `routeWords` are the segments that mean something else after this resource. */
export function idPath(id: string | number, routeWords: readonly string[]): string {
  const text = String(id);
  const isPlain = text !== "" && !text.includes("#") && !FRAGILE.test(text) && !routeWords.includes(text);
  return isPlain ? encodeURIComponent(text) : `${ESCAPE_SEGMENT}/${escapeId(text)}`;
}

/** The id that the two decoded segments after a resource spell, if they are an escaped one. */
export function escapedIdIn(first: string | undefined, second: string | undefined): string | undefined {
  if (first !== ESCAPE_SEGMENT || !second?.startsWith(MARK)) return undefined;
  try {
    return decodeURIComponent(second.slice(1).replaceAll("%", "%25").replaceAll(MARK, "%"));
  } catch {
    return undefined;
  }
}
