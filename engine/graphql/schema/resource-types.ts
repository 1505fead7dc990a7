import { GraphQLBoolean, GraphQLID, GraphQLInt, GraphQLString } from "graphql";
import { ObjectType } from "type-graphql";
import { OPEN_ACTIONS } from "../../model/actions.js";
import { ARCHIVED } from "../../model/archive.js";
import { isBuiltInCount } from "../../model/derived.js";
import { LIMITS } from "../../model/limits.js";
import { countedRelation } from "../../model/lookups.js";
import type { Field, ResourceModel } from "../../model/model.js";
import { treeOf } from "../../model/tree.js";
import { CAN } from "../../records/requests.js";
import { resolveMember } from "../resolve-member.js";
import { resultFields } from "./action-types.js";
import { archivedArgs } from "./archive-types.js";
import { showRule } from "./auth.js";
import {
  addFields,
  type AnyClass,
  defineEnum,
  defineInput,
  defineObject,
  type FieldDefinition,
  once,
  optional,
  required,
} from "./define.js";
import { treeComparison, treeFields, treeFilters } from "./tree-types.js";
import { defineValueTypes, scalarOf, type ValueTypes } from "./value-types.js";

interface ResourceTypes {
  readonly record: AnyClass;
  readonly page: AnyClass;
  readonly filter: AnyClass;
  readonly sort: AnyClass;
  /** Absent where there is nothing to write: GraphQL has no empty input type. */
  readonly create?: AnyClass;
  readonly update?: AnyClass;
  /** For writing it inside its parent. */
  readonly child?: AnyClass;
  readonly valueOf: (field: Field) => object;
}

export const SORT_DIRECTION = defineEnum("SortDirection", ["ASC", "DESC"]);
export const WINDOW_ARGS: readonly FieldDefinition[] = [optional("limit", GraphQLInt), optional("offset", GraphQLInt)];
/** On a list's field: its default limit, for the estimate of a request's rows. */
export const PAGE_SIZE_EXTENSION = "haricotPageSize";

const PAGE_INFO = defineObject("PageInfo", [
  optional("endCursor", GraphQLString, "Pass it as `after` for the following page."),
  required("hasNextPage", GraphQLBoolean),
]);

const PERMISSIONS = defineObject(
  "RecordPermissions",
  ["update", "delete"].map((name) => required(name, GraphQLBoolean)),
);

const CHILD_FIELDS: readonly FieldDefinition[] = [
  optional("id", GraphQLID, "Without it, the child is created."),
  optional("version", GraphQLString),
  optional("_delete", GraphQLBoolean),
];

function relationFields(resource: ResourceModel): FieldDefinition[] {
  return resource.relations.flatMap((relation): FieldDefinition[] => {
    const { name, target } = relation;
    if (relation.kind === "belongsTo") return [optional(name, target.class)];
    const extensions = { [PAGE_SIZE_EXTENSION]: LIMITS.defaultNestedPageSize };
    const filter: FieldDefinition = { name: "filter", type: () => typesOf(target).filter };
    const archived = archivedArgs(target, relation.kind === "hasMany" ? "ACTIVE" : "ALL");
    const args = [filter, ...archived, { name: "sort", type: () => [typesOf(target).sort] }, ...WINDOW_ARGS];
    const count = { ...optional(`${name}Count`, GraphQLInt), args: [filter, ...archived] };
    return [
      { ...optional(name, [target.class]), args, extensions },
      ...(countedRelation(resource, count.name) ? [count] : []),
      ...(relation.kind === "manyToMany" ? [optional(relation.idsName, [GraphQLID])] : []),
    ];
  });
}

/** The resource's own class becomes its GraphQL type, so that a hand-written resolver can return it. */
function defineRecord(resource: ResourceModel, valueOf: ResourceTypes["valueOf"]): void {
  const resolve = resolveMember(resource.class);
  const values = resource.allFields
    .filter((field) => !field.type.secret && !isBuiltInCount(field))
    .map((field): FieldDefinition => {
      const { name, description } = field;
      if (field === resource.key.idField) return required(name, valueOf(field), description);
      const mayBeHidden = (field.access.read ?? resource.preview ?? field.derived) !== undefined;
      return { ...optional(name, valueOf(field), description), resolve: mayBeHidden ? resolve : undefined };
    });
  const resolved = [
    ...[...resource.computed.values()].map(({ name, description, type }) =>
      optional(name, scalarOf(type), description),
    ),
    ...relationFields(resource),
    ...treeFields(resource, PAGE_SIZE_EXTENSION),
    optional("version", GraphQLString, "Changes whenever the record does."),
    optional(CAN, PERMISSIONS, "What the caller may do to this record."),
    ...(resource.actions.size > 0
      ? [optional(OPEN_ACTIONS, [GraphQLString], "The actions that would work on it, for the caller.")]
      : []),
    ...(resource.archive ? [optional(ARCHIVED, GraphQLBoolean, "Whether it is archived.")] : []),
  ];
  addFields(resource.class, [
    ...values,
    ...resolved.map((field) => ({ ...field, resolve })),
    ...resultFields(resource),
  ]);
  for (const { name, access } of [
    ...resource.members.values(),
    ...resource.computed.values(),
    ...resource.derived.values(),
  ]) {
    if (access.read) showRule(resource.class.prototype as object, name, access.read);
  }
  ObjectType(resource.name, { description: resource.description, simpleResolvers: true })(resource.class);
}

function defineFilter(resource: ResourceModel, valueTypes: ReadonlyMap<Field, ValueTypes>): AnyClass {
  const filter: AnyClass = defineInput(`${resource.name}Filter`, [
    ...[...valueTypes].flatMap(([{ name }, { comparison }]) => (comparison ? [optional(name, comparison)] : [])),
    ...resource.relations.map(({ name, target }) => ({ name, type: () => typesOf(target).filter })),
    ...treeFilters(resource),
    { name: "and", type: () => [filter] },
    { name: "or", type: () => [filter] },
    { name: "not", type: () => filter },
  ]);
  return filter;
}

function defineSort({ name, allFields, relations }: ResourceModel): AnyClass {
  const own = allFields.filter(({ type }) => type.sortable).map((field) => optional(field.name, SORT_DIRECTION));
  const through = relations
    .filter(({ kind }) => kind === "belongsTo")
    .map((relation) => ({ name: relation.name, type: () => typesOf(relation.target).sort }));
  return defineInput(`${name}Sort`, [...own, ...through], "One field and its direction.");
}

function defineData(
  resource: ResourceModel,
  valueOf: ResourceTypes["valueOf"],
  action: "Create" | "Update" | "AsChild",
): AnyClass | undefined {
  const writable = resource.fields.filter((field) =>
    field.stamp === "version"
      ? action !== "Create"
      : !field.readOnly && (action === "Create" || field !== resource.key.idField),
  );
  const fields = [
    ...writable.map((field) => ({
      ...optional(field.name, valueOf(field), field.description),
      required: action === "Create" && field.needsValue && !field.shared,
    })),
    ...[...resource.idLists.keys()].map((name) => optional(name, [GraphQLID])),
    ...resource.relations.flatMap(({ kind, name, target }) =>
      kind === "hasMany" && !target.view ? [{ name, type: () => [typesOf(target).child as AnyClass] }] : [],
    ),
    ...(action === "AsChild" ? CHILD_FIELDS : []),
  ];
  return fields.length > 0 ? defineInput(`${resource.name}${action}`, fields) : undefined;
}

function valueTypesOf(resource: ResourceModel, field: Field): ValueTypes {
  const types = defineValueTypes(resource, field);
  const tree = treeOf(resource, field)?.parent.target;
  return tree ? { ...types, comparison: treeComparison(tree.class, tree.name, () => typesOf(tree).filter) } : types;
}

const typesOfClass = once((record: AnyClass, resource: ResourceModel): ResourceTypes => {
  const valueTypes = new Map(resource.allFields.map((field) => [field, valueTypesOf(resource, field)]));
  const isChild = resource.relations.some(({ kind }) => kind === "belongsTo");
  const byName = new Map([...valueTypes].map(([{ name }, { value }]) => [name, value]));
  const valueOf = ({ name }: Field): object => byName.get(name) ?? GraphQLString;
  defineRecord(resource, valueOf);
  return {
    record,
    valueOf,
    page: defineObject(`${resource.name}Page`, [
      required("nodes", [record]),
      required("totalCount", GraphQLInt),
      required("pageInfo", PAGE_INFO),
    ]),
    filter: defineFilter(resource, valueTypes),
    sort: defineSort(resource),
    create: defineData(resource, valueOf, "Create"),
    update: defineData(resource, valueOf, "Update"),
    child: isChild ? defineData(resource, valueOf, "AsChild") : undefined,
  };
});

export function typesOf(resource: ResourceModel): ResourceTypes {
  return typesOfClass(resource.class, resource);
}
