import type { Json } from "../../http/feature.js";
import type {
  ActionMeta,
  FieldMeta,
  Meta,
  RelationMeta,
  ResourceMeta,
  RoleMeta,
  SignInMeta,
} from "../../model/meta.js";
import { CRUD_ACTIONS } from "../../model/model.js";
import { FLAG, ID, listOf, mapOf, OBJECT, oneOf, orNull, ref, shape, TEXT } from "./json-schema.js";

type Properties<T> = Record<keyof T, Json>;

const TEXTS = listOf(TEXT);
const REACH = oneOf("all", "some", "none");
/** Without what is for the panel alone. */
type Described<T> = Omit<T, "adminPages" | "tenants" | "givable" | "gives" | "implied" | "ownRoles">;

const byAction = (schema: Json): Json => shape(Object.fromEntries(CRUD_ACTIONS.map((action) => [action, schema])));

const FIELD: Properties<Described<FieldMeta>> = {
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
  periods: FLAG,
  indexed: FLAG,
  stamp: oneOf("created", "updated", "creator", "version", "tenant"),
  computed: FLAG,
  derived: oneOf("sum", "count", "min", "max", "formula"),
  madeFrom: listOf(TEXT),
  relation: TEXT,
  sets: TEXTS,
};

const FIELDS = listOf(
  shape<Described<FieldMeta>>(FIELD, [
    "description",
    "default",
    "additive",
    "periods",
    "stamp",
    "computed",
    "derived",
    "madeFrom",
    "relation",
    "sets",
  ]),
);

const RELATION = shape<Described<RelationMeta>>(
  {
    name: TEXT,
    label: TEXT,
    kind: oneOf("belongsTo", "hasMany", "manyToMany"),
    resource: TEXT,
    title: TEXTS,
    key: TEXT,
    writable: FLAG,
    allowArchived: FLAG,
    readable: TEXTS,
  },
  ["allowArchived", "readable"],
);

const ACTION = shape<ActionMeta>(
  {
    name: TEXT,
    label: TEXT,
    description: TEXT,
    on: oneOf("record", "many", "resource"),
    bulk: FLAG,
    background: FLAG,
    confirm: { anyOf: [TEXT, FLAG] },
    danger: FLAG,
    graphql: TEXT,
    input: FIELDS,
    relations: listOf(RELATION),
  },
  ["description", "background", "confirm", "danger", "graphql", "input", "relations"],
);

const RESOURCE: Properties<Described<ResourceMeta>> = {
  name: TEXT,
  path: TEXT,
  label: TEXT,
  pluralLabel: TEXT,
  description: TEXT,
  title: TEXTS,
  search: TEXTS,
  can: byAction(FLAG),
  createObstacle: TEXT,
  limited: listOf(oneOf(...CRUD_ACTIONS)),
  history: FLAG,
  live: FLAG,
  restore: REACH,
  requireVersion: FLAG,
  archive: shape({ field: TEXT }, ["field"]),
  tree: shape({ field: TEXT, rootParent: ID }, ["rootParent"]),
  menu: FLAG,
  graphql: shape({ one: TEXT, many: TEXT }),
  fields: FIELDS,
  relations: listOf(RELATION),
  actions: listOf(ACTION),
};

const ROLE = shape<Described<RoleMeta>>(
  {
    name: orNull(TEXT),
    can: mapOf(byAction(REACH)),
    history: mapOf(REACH),
    restore: mapOf(REACH),
    actions: mapOf(mapOf(REACH)),
  },
  ["history", "restore", "actions"],
);

const SIGN_IN = shape<SignInMeta>(
  {
    passwords: FLAG,
    providers: listOf(shape({ name: TEXT, label: TEXT })),
    passwordReset: FLAG,
    signUp: FLAG,
    verifyAddress: FLAG,
    invitations: FLAG,
    secondFactor: shape({ accounts: TEXT }, ["accounts"]),
    pending: shape({ step: oneOf("code", "setup"), username: TEXT }),
  },
  ["passwords", "providers", "passwordReset", "signUp", "verifyAddress", "invitations", "secondFactor", "pending"],
);

export const META_SCHEMA: Json = shape<Described<Meta>>(
  {
    name: TEXT,
    logo: TEXT,
    color: TEXT,
    sampleAccounts: TEXTS,
    roles: { ...listOf(ROLE), description: "For administrators only." },
    subscriptionsUrl: { ...orNull(TEXT), description: "The WebSocket for GraphQL subscriptions." },
    routeWords: { ...TEXTS, description: "Ids that a path must escape, since a route has that name." },
    signIn: SIGN_IN,
    user: orNull(ref("SignedInUser")),
    resources: listOf(
      shape<Described<ResourceMeta>>(RESOURCE, [
        "description",
        "createObstacle",
        "live",
        "menu",
        "restore",
        "actions",
        "archive",
        "tree",
      ]),
    ),
  },
  ["logo", "color", "sampleAccounts", "roles", "routeWords", "signIn"],
);
