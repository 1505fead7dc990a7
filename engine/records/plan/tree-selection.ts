import { badRequest, msg } from "../../model/message.js";
import { TREE_FLAGS } from "../../model/tree.js";
import type { RelationRequest, SelectRequest } from "../requests.js";
import type { AccessScope } from "./access-scope.js";
import type { Condition } from "./condition.js";
import { planTreeFlag, seesTree } from "./tree.js";

/** How many ancestors a record is taken to have, for the estimate of a read's rows. */
export const USUAL_DEPTH = 10;

export function planTreeFlags(scope: AccessScope, request: SelectRequest): Record<string, Condition> | undefined {
  if (!scope.resource.tree || (request.skipHidden && !seesTree(scope))) return undefined;
  const names = TREE_FLAGS.filter((name) => request.fields?.includes(name));
  return names.length > 0 ? Object.fromEntries(names.map((name) => [name, planTreeFlag(scope, name)])) : undefined;
}

export function checkAncestorOptions({ name, count, filter, archived, sort, limit, offset }: RelationRequest): void {
  if ((count ?? filter ?? archived ?? sort ?? limit ?? offset) === undefined) return;
  const message = msg`tree.optionsOnAncestors: ${{ name }} is a whole path, so it takes no filter, sort, limit or offset.`;
  throw badRequest("include", message);
}
