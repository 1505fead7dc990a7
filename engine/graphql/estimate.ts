import {
  type FieldNode,
  getArgumentValues,
  getNamedType,
  type GraphQLNamedType,
  type GraphQLResolveInfo,
  isObjectType,
} from "graphql";
import type { Call } from "../http/call.js";
import { grouped } from "../model/grouped.js";
import { LIMITS } from "../model/limits.js";
import { checkEstimatedRows } from "../records/plan/read-budget.js";
import { isConstant } from "./constant-selections.js";
import { PAGE_SIZE_EXTENSION } from "./schema/resource-types.js";
import { responseKey, selectedFields } from "./selected-fields.js";

/** A page and its pageInfo are no rows of their own. A resource can be called WebPage too. */
const isWrapper = (type: GraphQLNamedType): boolean =>
  isObjectType(type) &&
  (type.name === "PageInfo" || getNamedType(type.getFields().pageInfo?.type)?.name === "PageInfo");

const estimates = new WeakMap<object, number>();

function rowsUnder(parent: GraphQLNamedType, nodes: readonly FieldNode[], info: GraphQLResolveInfo): number {
  if (!isObjectType(parent)) return 0;
  const nested = nodes.filter(({ selectionSet }) => selectionSet);
  let rows = 0;
  for (const same of grouped(nested, responseKey).values()) {
    const [node] = same;
    const field = parent.getFields()[node.name.value];
    if (!field) continue;
    const below = rowsUnder(getNamedType(field.type), selectedFields(same, info), info);
    const pageSize = field.extensions[PAGE_SIZE_EXTENSION];
    // A limit that is out of range has an error of its own.
    const limit =
      typeof pageSize === "number" ? Number(getArgumentValues(field, node, info.variableValues).limit ?? pageSize) : 1;
    rows += Math.min(Math.max(limit, 1), LIMITS.pageSize) * (below + (isWrapper(getNamedType(field.type)) ? 0 : 1));
  }
  return rows;
}

/** The pipeline weighs one read. This weighs a whole operation, aliases included, before its first field runs. */
export function checkOperationRows(call: Call, info: GraphQLResolveInfo): void {
  const key = isConstant(info.operation.selectionSet, info.fragments) ? info.operation : call;
  let rows = estimates.get(key);
  if (rows === undefined) {
    rows = rowsUnder(info.parentType, selectedFields([info.operation], info), info);
    estimates.set(key, rows);
  }
  checkEstimatedRows(rows);
}
