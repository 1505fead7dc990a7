import { GraphQLBoolean, GraphQLID, GraphQLInt, GraphQLString } from "graphql";
import { ObjectType } from "type-graphql";
import { LIMITS } from "../../model/limits.js";
import type { Field, ResourceModel } from "../../model/model.js";
import { CAN } from "../../records/requests.js";
import { resolveMember } from "../resolve-member.js";
import { showRule } from "./auth.js";
import {
  addFields,
  type AnyClass,
  defineArgs,
  defineEnum,
  defineInput,
  defineObject,
  type FieldDefinition,
  once,
} from "./define.js";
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
export const WINDOW_ARGS: readonly FieldDefinition[] = [
  { name: "limit", type: () => GraphQLInt },
  { name: "offset", type: () => GraphQLInt },
];
/** On a list's field: its default limit, for the estimate of a request's rows. */
export const PAGE_SIZE_EXTENSION = "haricotPageSize";

const PAGE_INFO = defineObject("PageInfo", [
  { name: "endCursor", type: () => GraphQLString, description: "Pass it as `after` for the following page." },
  { name: "hasNextPage", type: () => GraphQLBoolean, required: true },
]);

const PERMISSIONS = defineObject(
  "RecordPermissions",
  ["update", "delete"].map((name) => ({ name, type: () => GraphQLBoolean, required: true })),
);

const CHILD_FIELDS: readonly FieldDefinition[] = [
  { name: "id", type: () => GraphQLID, description: "Without it, the child is created." },
  { name: "version", type: () => GraphQLString },
  { name: "_delete", type: () => GraphQLBoolean },
];

function relationFields(resource: ResourceModel): FieldDefinition[] {
  return resource.relations.flatMap((relation): FieldDefinition[] => {
    const { name, target } = relation;
    const resolve = resolveMember(resource.class);
    if (relation.kind === "belongsTo") return [{ name, type: () => target.class, resolve }];
    const filter: FieldDefinition = { name: "filter", type: () => typesOf(target).filter };
    const args = defineArgs([filter, { name: "sort", type: () => [typesOf(target).sort] }, ...WINDOW_ARGS]);
    return [
      {
        name,
        type: () => [target.class],
        args,
        resolve,
        extensions: { [PAGE_SIZE_EXTENSION]: LIMITS.defaultNestedPageSize },
      },
      { name: `${name}Count`, type: () => GraphQLInt, args: defineArgs([filter]), resolve },
      ...(relation.kind === "manyToMany" ? [{ name: relation.idsName, type: () => [GraphQLID], resolve }] : []),
    ];
  });
}

/** The resource's own class becomes its GraphQL type, so that a hand-written resolver can return it. */
function defineRecord(resource: ResourceModel, valueOf: ResourceTypes["valueOf"]): void {
  const resolve = resolveMember(resource.class);
  const values = resource.fields
    .filter(({ type }) => !type.secret)
    .map((field): FieldDefinition => {
      const mayBeHidden = !resource.key.has(field) && (field.access.read ?? resource.preview) !== undefined;
      const { name, description } = field;
      return {
        name,
        description,
        type: () => valueOf(field),
        required: resource.key.has(field),
        resolve: mayBeHidden ? resolve : undefined,
      };
    });
  const version = {
    name: "version",
    type: () => GraphQLString,
    description: "Changes whenever the record does.",
    resolve,
  };
  const computed = [...resource.computed.values()].map(({ name, description, type }) => ({
    name,
    description,
    type: () => scalarOf(type),
    resolve,
  }));
  const can = { name: CAN, type: () => PERMISSIONS, description: "What the caller may do to this record.", resolve };
  addFields(resource.class, [...values, ...computed, ...relationFields(resource), version, can]);
  for (const { name, access } of [...resource.members.values(), ...resource.computed.values()]) {
    if (access.read) showRule(resource.class.prototype as object, name, access.read);
  }
  ObjectType(resource.name, { description: resource.description, simpleResolvers: true })(resource.class);
}

function defineFilter(resource: ResourceModel, valueTypes: ReadonlyMap<Field, ValueTypes>): AnyClass {
  const filter: AnyClass = defineInput(`${resource.name}Filter`, [
    ...[...valueTypes].flatMap(([{ name }, { comparison }]) => (comparison ? [{ name, type: () => comparison }] : [])),
    ...resource.relations.map(({ name, target }) => ({ name, type: () => typesOf(target).filter })),
    { name: "and", type: () => [filter] },
    { name: "or", type: () => [filter] },
    { name: "not", type: () => filter },
  ]);
  return filter;
}

function defineSort({ name, fields, relations }: ResourceModel): AnyClass {
  const own = fields
    .filter(({ type }) => type.sortable)
    .map((field) => ({ name: field.name, type: () => SORT_DIRECTION }));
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
  const writable = resource.fields.filter(
    (field) => !field.readOnly && (action === "Create" || !resource.key.has(field)),
  );
  const fields = [
    ...writable.map((field) => ({
      name: field.name,
      description: field.description,
      type: () => valueOf(field),
      required: action === "Create" && field.needsValue,
    })),
    ...[...resource.idLists.keys()].map((name) => ({ name, type: () => [GraphQLID] })),
    ...resource.relations.flatMap(({ kind, name, target }) =>
      kind === "hasMany" && !target.view ? [{ name, type: () => [typesOf(target).child as AnyClass] }] : [],
    ),
    ...(action === "AsChild" ? CHILD_FIELDS : []),
  ];
  return fields.length > 0 ? defineInput(`${resource.name}${action}`, fields) : undefined;
}

const typesOfClass = once((record: AnyClass, resource: ResourceModel): ResourceTypes => {
  const valueTypes = new Map(resource.fields.map((field) => [field, defineValueTypes(resource, field)]));
  const byName = new Map([...valueTypes].map(([{ name }, { value }]) => [name, value]));
  const valueOf = ({ name }: Field): object => byName.get(name) ?? GraphQLString;
  defineRecord(resource, valueOf);
  return {
    record,
    valueOf,
    page: defineObject(`${resource.name}Page`, [
      { name: "nodes", type: () => [record], required: true },
      { name: "totalCount", type: () => GraphQLInt, required: true },
      { name: "pageInfo", type: () => PAGE_INFO, required: true },
    ]),
    filter: defineFilter(resource, valueTypes),
    sort: defineSort(resource),
    create: defineData(resource, valueOf, "Create"),
    update: defineData(resource, valueOf, "Update"),
    child: resource.relations.some(({ kind }) => kind === "belongsTo")
      ? defineData(resource, valueOf, "AsChild")
      : undefined,
  };
});

export function typesOf(resource: ResourceModel): ResourceTypes {
  return typesOfClass(resource.class, resource);
}
