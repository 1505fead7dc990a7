// A query for groups. The pipeline names a related record's field by its path, and GraphQL nests it.
import type { FieldNode, GraphQLResolveInfo } from "graphql";
import type { RecordData } from "../records/context.js";
import { AGGREGATES, groupRecords } from "../records/groups.js";
import { readRowArguments, type RowArguments } from "./arguments.js";
import type { Operation } from "./operations.js";
import { named, selectedFields } from "./selected-fields.js";

interface GroupsArguments extends RowArguments {
  readonly by?: readonly string[] | null;
  readonly keys?: readonly string[] | null;
  readonly timeZone?: string | null;
  readonly weekStart?: string | null;
}

function selectedPaths(parents: readonly FieldNode[], info: GraphQLResolveInfo): string[] {
  return selectedFields(parents, info).flatMap((node) => {
    const name = node.name.value;
    if (node.selectionSet) return selectedPaths([node], info).map((path) => `${name}.${path}`);
    return name === "__typename" ? [] : [name];
  });
}

function nested(values: RecordData = {}): RecordData {
  const root: RecordData = {};
  for (const [path, value] of Object.entries(values)) {
    const names = path.split(".");
    const last = names.pop() ?? "";
    names.reduce((holder, name) => (holder[name] ??= {}) as RecordData, root)[last] = value;
  }
  return root;
}

export const groups: Operation<GroupsArguments> = async (resource, args, call, info) => {
  const selected = selectedFields(info.fieldNodes, info);
  const request = readRowArguments(args);
  const sort = request.sort?.map((text) => text.replace(/^(-?)key\./, "$1"));
  const aggregates = AGGREGATES.map((aggregate) => {
    const sortedBy = request.sort?.flatMap((text) => new RegExp(`^-?${aggregate}\\.(.+)`).exec(text)?.[1] ?? []) ?? [];
    return [aggregate, [...selectedPaths(named(selected, aggregate), info), ...sortedBy]] as const;
  });
  const found = await groupRecords(call.context, resource, {
    ...request,
    ...Object.fromEntries(aggregates),
    sort,
    by: [...(args.by ?? []), ...(args.keys ?? [])],
    timeZone: args.timeZone ?? undefined,
    weekStart: args.weekStart ?? undefined,
    withFilter: named(selected, "filter").length > 0,
  });
  const parts = ["key", ...AGGREGATES] as const;
  return found.map((group) => ({ ...group, ...Object.fromEntries(parts.map((part) => [part, nested(group[part])])) }));
};
