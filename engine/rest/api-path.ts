import type { Runtime } from "../http/runtime.js";
import { escapedIdIn, escapeId } from "../model/id-path.js";
import { routeWordsOf } from "./route-words.js";

/** What follows `/api`, decoded. */
export interface ApiPath {
  /** An escaped id is one segment here, with its own text. */
  readonly segments: readonly string[];
  /** The second segment was escaped, so it is an id whatever it looks like. */
  readonly hasEscapedId: boolean;
}

export function readApiPath({ app }: Runtime, segments: readonly string[]): ApiPath {
  const [resource = "", first, second, ...rest] = segments;
  const id = app.model.byPath.has(resource) ? escapedIdIn(first, second) : undefined;
  return id === undefined
    ? { segments, hasEscapedId: false }
    : { segments: [resource, id, ...rest], hasEscapedId: true };
}

/**
 * The paths whose URL rules a request must pass. An escaped id counts as the id itself. Some also count as any other id
 * would: a rule that opens `/items/groups` is not meant for a record, and `{id}` matches no empty segment.
 */
export function pathsForRules(runtime: Runtime, { segments, hasEscapedId }: ApiPath): (readonly string[])[] {
  const [resource = "", id = ""] = segments;
  const missesRules = hasEscapedId && (id === "" || routeWordsOf(runtime, resource).includes(id));
  return missesRules ? [segments, segments.with(1, escapeId(id))] : [segments];
}
