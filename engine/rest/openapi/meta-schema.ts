import type { FieldMeta, Meta, RelationMeta, ResourceMeta, RoleMeta } from "../../model/meta.js";
import { ACTIONS } from "../../model/model.js";
import { FLAG, type Json, listOf, OBJECT, objectOf, oneOf, orNull, ref, TEXT, whole } from "./shapes.js";

const TEXTS = listOf(TEXT);
const REACH = oneOf("all", "some", "none");
const byAction = (schema: Json): Json => whole(Object.fromEntries(ACTIONS.map((action) => [action, schema])));

/** The compiler holds the names to those of the type. */
export function schemaOf<T>(properties: Record<keyof T, Json>, optional: readonly (keyof T)[] = []): Json {
  return objectOf(
    properties,
    Object.keys(properties).filter((name) => !optional.includes(name as keyof T)),
  );
}

const FIELD = schemaOf<FieldMeta>(
  {
    name: TEXT,
    label: TEXT,
    description: TEXT,
    type: TEXT,
    widget: TEXT,
    rules: OBJECT,
    required: FLAG,
    hasDefault: FLAG,
    default: {},
    unique: FLAG,
    readable: FLAG,
    writable: oneOf("always", "onCreate", "never"),
    sortable: FLAG,
    operators: TEXTS,
    aggregates: TEXTS,
    additive: FLAG,
    indexed: FLAG,
    stamp: oneOf("created", "updated", "creator"),
    computed: FLAG,
    relation: TEXT,
  },
  ["description", "default", "additive", "stamp", "computed", "relation"],
);

const RELATION = schemaOf<RelationMeta>({
  name: TEXT,
  label: TEXT,
  kind: oneOf("belongsTo", "hasMany", "manyToMany"),
  resource: TEXT,
  title: TEXTS,
  key: TEXT,
  writable: FLAG,
});

const RESOURCE = schemaOf<ResourceMeta>(
  {
    name: TEXT,
    path: TEXT,
    label: TEXT,
    pluralLabel: TEXT,
    description: TEXT,
    title: TEXTS,
    search: TEXTS,
    can: byAction(FLAG),
    limited: listOf(oneOf(...ACTIONS)),
    history: FLAG,
    live: FLAG,
    restore: REACH,
    requireVersion: FLAG,
    graphql: whole({ one: TEXT, many: TEXT }),
    fields: listOf(FIELD),
    relations: listOf(RELATION),
  },
  ["description", "live", "restore"],
);

const ROLE = schemaOf<RoleMeta>(
  {
    name: orNull(TEXT),
    can: { type: "object", additionalProperties: byAction(REACH) },
    history: { type: "object", additionalProperties: REACH },
    restore: { type: "object", additionalProperties: REACH },
  },
  ["history", "restore"],
);

export const META_SCHEMA: Json = schemaOf<Meta>(
  {
    name: TEXT,
    logo: TEXT,
    color: TEXT,
    sampleAccounts: TEXTS,
    roles: { ...listOf(ROLE), description: "For administrators only." },
    subscriptionsUrl: { ...orNull(TEXT), description: "The WebSocket for GraphQL subscriptions." },
    user: orNull(ref("SignedInUser")),
    resources: listOf(RESOURCE),
  },
  ["logo", "color", "sampleAccounts", "roles"],
);
