import { pascalCase } from "change-case";
import { GraphQLInt, GraphQLString } from "graphql";
import type { Aggregate } from "../../model/field-type.js";
import type { Field, ResourceModel } from "../../model/model.js";
import { AGGREGATES } from "../../records/groups.js";
import { archivedArgs } from "./archive-types.js";
import {
  type AnyClass,
  defineEnum,
  defineInput,
  defineObject,
  type FieldDefinition,
  once,
  optional,
  required,
} from "./define.js";
import { SORT_DIRECTION, typesOf, WINDOW_ARGS } from "./resource-types.js";
import { JsonScalar } from "./scalars.js";
import { isEnumName, scalarOf } from "./value-types.js";

type Part = "key" | Aggregate;

// Strings, since an enum would need a value for each period of each path, and a shared one a name of its own.
const PERIOD_ARGS = [
  optional("keys", [GraphQLString], 'Like `by`, with periods and relations: "issuedOn:month", "customer.country".'),
  optional("timeZone", GraphQLString),
  optional("weekStart", GraphQLString),
];
const FILTER_FIELD = optional("filter", JsonScalar, "Leads to the group's records.");

const fieldsIn = ({ allFields }: ResourceModel, part: Part): Field[] =>
  allFields.filter(({ name, type }) =>
    part === "key" ? type.sortable && isEnumName(name) : type.aggregates?.()[part],
  );

/** A related record's values have the type that its own groups have, so relations add no types. */
function definePart(resource: ResourceModel, part: Part): AnyClass | undefined {
  const own = fieldsIn(resource, part).map((field) => {
    const result = part === "key" ? undefined : field.type.aggregates?.()[part];
    return optional(field.name, result ? scalarOf(result) : typesOf(resource).valueOf(field));
  });
  if (own.length === 0) return undefined;
  const related = resource.relations
    .filter(({ kind, target }) => kind === "belongsTo" && fieldsIn(target, part).length > 0)
    .map(({ name, target }) => ({ name, type: () => partsOf(target).get(part) as AnyClass }));
  return defineObject(`${resource.name}Group${pascalCase(part)}`, [...own, ...related]);
}

const partsOfClass = once((_type: AnyClass, resource: ResourceModel) => {
  const parts: readonly Part[] = ["key", ...AGGREGATES];
  return new Map(
    parts.flatMap((part) => {
      const type = definePart(resource, part);
      return type ? [[part, type] as const] : [];
    }),
  );
});
const partsOf = (resource: ResourceModel): ReadonlyMap<Part, AnyClass> => partsOfClass(resource.class, resource);

/** The query for a resource's groups, with the types that it needs. */
export function defineGroupsField(resource: ResourceModel): FieldDefinition {
  const { name } = resource;
  const { filter, sort } = typesOf(resource);
  const parts = [...partsOf(resource)].map(([part, type]) => required(part, type));
  const keyNames = fieldsIn(resource, "key").map((field) => field.name);
  const by = defineEnum(`${name}GroupField`, keyNames);
  const groupSort = defineInput(`${name}GroupSort`, [
    optional("count", SORT_DIRECTION),
    ...parts.map((part) => optional(part.name, sort)),
  ]);
  const group = defineObject(`${name}Group`, [...parts.toSpliced(1, 0, required("count", GraphQLInt)), FILTER_FIELD]);
  const rows = [optional("filter", filter), optional("q", GraphQLString), optional("sort", [groupSort])];
  return {
    ...required(`${resource.singular}Groups`, [group]),
    args: [optional("by", [by]), ...rows, ...WINDOW_ARGS, ...archivedArgs(resource), ...PERIOD_ARGS],
  };
}
