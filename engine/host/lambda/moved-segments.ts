// An HTTP API decodes a path twice, cuts it at a "?", and itself answers 400 where a "%" is left over. So the
// distribution moves each segment that would not survive into a header, and leaves a placeholder in the path.
import { FRAGILE, PLACEHOLDER } from "../../model/fragile-segment.js";

function isFragile(segment: string): boolean {
  try {
    return FRAGILE.test(decodeURIComponent(segment));
  } catch {
    return true;
  }
}

/**
 * `moved` has the segments as the viewer spelt them, with slashes between. A function from an earlier release lets a
 * viewer's own header through, so it can only fill placeholders, and never with the name of a route.
 */
export function withSegmentsBack(path: string, moved: string | undefined): string {
  if (!moved) return path;
  const [segments, waiting] = [path.split("/"), moved.split("/")];
  const places = segments.filter((segment) => segment === PLACEHOLDER).length;
  if (places !== waiting.length || !waiting.every(isFragile)) return path;
  return segments.map((segment) => (segment === PLACEHOLDER ? waiting.shift() : segment)).join("/");
}
