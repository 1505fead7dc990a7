import { useLocation, useParams } from "react-router-dom";
import { escapedIdIn } from "../../engine/model/id-path.js";

function decoded(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment;
  }
}

/** The id in the page's address, if it has one. The router's own parameter turns the id `a%2Fb` into `a/b`. */
export function useRecordId(): string | undefined {
  const [, , first, second] = useLocation().pathname.split("/").map(decoded);
  return useParams().id === undefined ? undefined : (escapedIdIn(first, second) ?? first);
}
