import type { Json } from "../../http/feature.js";
import { ACTION_FILE, ACTION_MESSAGE, OPEN_ACTIONS } from "../../model/actions.js";
import type { Field, ResourceModel } from "../../model/model.js";
import { hasPeriods } from "../../model/periods.js";
import { ANCESTORS, HAS_CHILDREN, IS_ROOT } from "../../model/tree.js";
import { AGGREGATES } from "../../records/groups.js";
import { FLAG, ID, listOf, OBJECT, objectOf, oneOf, orNull, ref, TEXT } from "./json-schema.js";

const byName = (fields: readonly Field[], schemaOf: (field: Field) => Json): Json =>
  Object.fromEntries(fields.map((field) => [field.name, schemaOf(field)]));

/** The type alone: rows of an existing table need not meet the rules that a write must. */
function typeOf({ type, format, contentEncoding, examples, enum: choices, items }: Json): Json {
  const { anyOf: [element = items] = [] } = (items ?? {}) as { anyOf?: Json[] };
  return { type, format, contentEncoding, examples, enum: choices, items: items && orNull(typeOf(element as Json)) };
}

function idLists({ idLists: lists }: ResourceModel): Json {
  return Object.fromEntries([...lists].map(([name, { target }]) => [name, listOf(typeOf(target.key.type.jsonSchema))]));
}

function treeMembers({ name }: ResourceModel): Json {
  const flags = [IS_ROOT, HAS_CHILDREN].map(
    (flag) => [flag, { ...FLAG, description: `With fields=*,${flag}. It can be filtered by.` }] as const,
  );
  const description = `With include=${ANCESTORS}: from the root down. Filters take \`within\` on any id of a ${name}.`;
  return { ...Object.fromEntries(flags), [ANCESTORS]: { ...listOf(ref(name)), description } };
}

const ACTION_MEMBERS = {
  [OPEN_ACTIONS]: { ...listOf(TEXT), description: "With fields=*,_actions: the actions that would work on it." },
  [ACTION_MESSAGE]: { ...TEXT, description: "In the response to an action: what it has to say." },
  [ACTION_FILE]: {
    ...objectOf({ name: TEXT, type: TEXT, base64: TEXT }, ["name", "type", "base64"]),
    description: "In the response to an action, with file=base64.",
  },
};

function recordSchema(resource: ResourceModel): Json {
  const readable = resource.allFields.filter(({ type }) => !type.secret);
  const fields = byName(readable, (field) => {
    const shape = typeOf(field.type.jsonSchema);
    return { ...(field === resource.key.idField ? shape : orNull(shape)), description: field.description };
  });
  const related = resource.relations.flatMap(({ kind, name, target }): [string, Json][] => {
    const description = `With include=${name}.`;
    if (kind === "belongsTo") return [[name, { ...orNull(ref(target.name)), description }]];
    const count = { type: "integer", description: `With fields=*,${name}Count.` };
    return [
      [name, { ...listOf(ref(target.name)), description }],
      ...(resource.derived.has(`${name}Count`) ? [] : [[`${name}Count`, count] as [string, Json]]),
    ];
  });
  const version = { type: "string", description: "With fields=*,version. The ETag holds it too." };
  const computed = [...resource.computed].map(
    ([name, { type, description }]) => [name, { ...orNull(typeOf(type.jsonSchema)), description }] as const,
  );
  const _can = { ...objectOf({ update: FLAG, delete: FLAG }), description: "With fields=*,_can." };
  const properties = {
    ...fields,
    ...idLists(resource),
    ...Object.fromEntries([...computed, ...related]),
    version,
    _can,
    ...(resource.actions.size > 0 && ACTION_MEMBERS),
    ...(resource.tree && treeMembers(resource)),
    ...(resource.archive && { _archived: { ...FLAG, description: "True on an archived record." } }),
  };
  return { ...objectOf(properties, ["id"]), description: resource.description };
}

/** In words, since openapi-typescript makes a property with a `default` one that must be given. */
function withDefault(description: string | undefined, value: unknown): string | undefined {
  return value === undefined ? description : `${description ?? ""} Default: \`${JSON.stringify(value)}\`.`.trim();
}

export function valueSchema(field: Pick<Field, "type" | "required" | "description" | "defaultValue">): Json {
  const { type, required, description, defaultValue } = field;
  return {
    ...(required ? type.jsonSchema : orNull(type.jsonSchema)),
    description: withDefault(description, defaultValue),
  };
}

function inputSchema(resource: ResourceModel, action: "create" | "update"): Json {
  const writable = resource.fields.filter((field) =>
    field.stamp === "version"
      ? action === "update"
      : !field.readOnly && (action === "create" || field !== resource.key.idField),
  );
  const fields = byName(writable, (field) =>
    valueSchema(action === "create" ? field : { ...field, defaultValue: undefined }),
  );
  const needed =
    action === "create"
      ? writable.filter(({ needsValue, shared }) => needsValue && !shared).map(({ name }) => name)
      : [];
  const children = resource.relations.flatMap(({ kind, name, target }) =>
    kind === "hasMany" && !target.view ? [[name, listOf(ref(`${target.name}AsChild`))] as const] : [],
  );
  const version = action === "update" ? { ...TEXT, description: "Writes only if the record still has it." } : undefined;
  return objectOf({ ...fields, ...idLists(resource), ...Object.fromEntries(children), version }, needed);
}

const isChild = (resource: ResourceModel): boolean =>
  resource.relations.some(({ target }) =>
    target.relations.some((back) => back.kind === "hasMany" && back.target === resource),
  );

function childSchema({ key, name }: ResourceModel): Json {
  const own = objectOf({ id: typeOf(key.type.jsonSchema), _delete: FLAG });
  return { allOf: [ref(`${name}Update`), own], description: "Created without an id; updated or deleted with one." };
}

/** With a period, a timestamp's key is a day. */
function keySchema(field: Field): Json {
  const shape = typeOf(field.type.jsonSchema);
  const mayBeDay = hasPeriods(field) && field.type.column.kind === "timestamp";
  return mayBeDay ? { anyOf: [orNull(shape), { ...TEXT, format: "date" }] } : orNull(shape);
}

function groupSchema({ allFields: fields, relations }: ResourceModel): Json {
  // A related record's fields stand under their paths: `customer.country`.
  const additionalProperties = relations.some(({ kind }) => kind === "belongsTo") || undefined;
  const partOf = (properties: Json): Json => ({ ...objectOf(properties), additionalProperties });
  const sortable = fields.filter(({ type }) => type.sortable);
  const aggregates = AGGREGATES.map((aggregate) => {
    const results = fields.flatMap(({ name, type }) => {
      const result = type.aggregates?.()[aggregate];
      return result ? [[name, orNull(typeOf(result.jsonSchema))] as const] : [];
    });
    return [aggregate, partOf(Object.fromEntries(results))] as const;
  });
  const filter = { ...orNull(OBJECT), description: "With withFilter=true." };
  const key = partOf(byName(sortable, keySchema));
  return objectOf({ key, count: { type: "integer" }, ...Object.fromEntries(aggregates), filter }, ["key", "count"]);
}

export function resourceSchemas(resource: ResourceModel): Json {
  const { name } = resource;
  const page = {
    data: listOf(ref(name)),
    next: { type: ["string", "null"], description: "The following page's cursor." },
    total: { type: "integer", description: "With count=true." },
  };
  return {
    [name]: recordSchema(resource),
    [`${name}Page`]: objectOf(page, ["data", "next"]),
    [`${name}Group`]: groupSchema(resource),
    ...(!resource.view && {
      [`${name}Create`]: inputSchema(resource, "create"),
      [`${name}Update`]: inputSchema(resource, "update"),
      [`${name}AsChild`]: isChild(resource) ? childSchema(resource) : undefined,
    }),
  };
}

/** A write to any of the resources. */
export const BATCH_OPERATION: Json = objectOf(
  {
    op: oneOf("create", "update", "delete"),
    resource: { ...TEXT, description: "As in its path: `items`." },
    id: { anyOf: [ID, objectOf({ ref: ID }, ["ref"])] },
    action: { ...TEXT, description: "On an update: runs this action on the record, with `data` as its input." },
    data: OBJECT,
    version: TEXT,
    ref: { ...TEXT, description: 'Names the new record. A later operation writes `{"ref": name}` for its id.' },
    upsert: {
      ...listOf(TEXT),
      description: "On a create: the fields of a unique key. A record that has it is updated.",
    },
  },
  ["op", "resource"],
);
