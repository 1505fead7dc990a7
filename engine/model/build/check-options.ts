import type { DeclaredOptions } from "../declarations/options.js";
import type { Declared, MemberDeclaration, NamedDeclaration } from "../declarations/registry.js";
import { isObject } from "../is-object.js";
import type { ResourceModel } from "../model.js";
import { ARCHIVE_SHAPE } from "./archive.js";
import {
  ANY,
  FLAG,
  FUNCTION,
  isListOf,
  isText,
  objectLike,
  type Shape,
  type Shapes,
  soundOptions,
  TEXT,
} from "./shapes.js";
import { TREE_OPTION } from "./tree.js";
import type { Report } from "./unfinished.js";

const ACCESS = objectLike('{ read: "USER", write: "ADMIN" }');
const STAMP = { fits: (stamp: unknown) => stamp === "creator" || stamp === "tenant", wanted: '"creator" or "tenant"' };
const TENANT_STAMP = { fits: (stamp: unknown) => stamp === "tenant", wanted: '"tenant"' };
const UNIQUE = {
  fits: (unique: unknown) => FLAG.fits(unique) || unique === "tenant",
  wanted: 'true, false or "tenant"',
};
const FIELD_SETS = {
  fits: (sets: unknown) => isListOf((set) => isListOf(isText, set), sets),
  wanted: 'a list of field sets, like [["depot", "code"]]',
};

const namesLike = (example: string): Shape => ({
  fits: (names) => isListOf(isText, names) && (names as unknown[]).length > 0,
  wanted: `a list of names, like ${example}`,
});
const COLUMNS = namesLike('["order_id", "line_no"]');

const MEMBER = { label: TEXT, access: ACCESS };
const COLUMN = {
  ...MEMBER,
  description: ANY,
  column: TEXT,
  renamedFrom: TEXT,
  optional: FLAG,
  unique: UNIQUE,
  index: FLAG,
  readOnly: FLAG,
  databaseDefault: FLAG,
};

const MEMBER_OPTIONS: { [Kind in NamedDeclaration["kind"]]: Shapes<Declared<Kind>["options"]> } = {
  field: {
    ...COLUMN,
    default: ANY,
    validate: FUNCTION,
    additive: FLAG,
    secret: FLAG,
    search: ANY,
    stamp: TENANT_STAMP,
  },
  belongsTo: { ...COLUMN, columns: COLUMNS, onDelete: ANY, stamp: STAMP, allowArchived: FLAG },
  computed: { ...MEMBER, description: ANY, from: ANY },
  derived: {
    ...MEMBER,
    description: ANY,
    additive: FLAG,
    filter: objectLike('{ status: { eq: "open" } }'),
    archived: { fits: (choice) => FLAG.fits(choice) || choice === "all", wanted: 'true, false or "all"' },
  },
  hasMany: MEMBER,
  manyToMany: {
    ...MEMBER,
    inverse: TEXT,
    table: TEXT,
    schema: { fits: (schema) => schema === null || isText(schema), wanted: "text, or null" },
    existing: FLAG,
    column: TEXT,
    targetColumn: TEXT,
    columns: COLUMNS,
    targetColumns: COLUMNS,
    renamedFrom: TEXT,
    onDelete: ANY,
  },
};

const RESOURCE_OPTIONS: Shapes<DeclaredOptions> = {
  access: ACCESS,
  preview: {
    fits: (preview) => isObject(preview) && isListOf(isText, preview.fields) && preview.to !== undefined,
    wanted: 'like { fields: ["name"], to: signedIn }',
  },
  title: { fits: (title) => isListOf(isText, [title].flat()), wanted: "a field's name, or a list of them" },
  key: namesLike('["order", "product"]'),
  tenant: { fits: (tenant) => tenant === false || isText(tenant), wanted: "the name of a field or relation, or false" },
  archive: ARCHIVE_SHAPE,
  tree: TREE_OPTION,
  plural: TEXT,
  label: TEXT,
  description: ANY,
  table: TEXT,
  schema: TEXT,
  renamedFrom: TEXT,
  view: FLAG,
  keyless: FLAG,
  menu: FLAG,
  existing: FLAG,
  unique: FIELD_SETS,
  indexes: FIELD_SETS,
  searchIndex: FLAG,
  validate: FUNCTION,
  hooks: objectLike("{ beforeWrite(write, context) { … } }"),
  actions: objectLike('{ confirm: { access: "STAFF", set: { status: "confirmed" } } }'),
  history: FLAG,
  requireVersion: FLAG,
  constraints: {
    fits: (messages) => isObject(messages) && Object.values(messages).every(isText),
    wanted: 'messages by constraint, like { stay_dates: "Must leave after arriving." }',
  },
  triggerMessages: FLAG,
};
const HOOKS: Shapes<ResourceModel["hooks"]> = { beforeWrite: FUNCTION, afterWrite: FUNCTION, afterCommit: FUNCTION };

export function checkResourceOptions(report: Report, name: string, declared: DeclaredOptions): DeclaredOptions {
  const options = soundOptions(report, name, declared, RESOURCE_OPTIONS);
  soundOptions(report, `${name}'s hooks`, options.hooks ?? {}, HOOKS);
  return options;
}

/** Other tools make a list with an option, and give it its elements' options too. */
function listMistakes({ type, options }: Extract<MemberDeclaration, { kind: "field" }>): [name: string, fix: string][] {
  const { element, options: own = [] } = type;
  const names = Object.keys(isObject(options) ? options : {}).filter((name) => !own.includes(name));
  const [misplaced, fix] = element
    ? [element.options ?? [], "Give it to the type of the elements, inside @ListOf(…)."]
    : [
        ["multiple", "many", "hasMany", "list", "array"],
        `For several, write @ListOf(${type.upload ? "File" : "Text"}()) or the like.`,
      ];
  return names.filter((name) => misplaced.includes(name)).map((name) => [name, fix]);
}

export function checkMemberOptions<D extends NamedDeclaration>(report: Report, owner: string, member: D): D {
  // A field type checks its own options.
  const own = member.kind === "field" ? (member.type.options ?? []) : [];
  const shapes: Record<string, Shape> = {
    ...MEMBER_OPTIONS[member.kind],
    ...Object.fromEntries(own.map((name) => [name, ANY])),
  };
  const subject = `${owner}.${member.name}`;
  for (const [name, fix] of member.kind === "field" ? listMistakes(member) : []) {
    report(subject, `has no option "${name}". ${fix}`);
    shapes[name] = ANY;
  }
  return { ...member, options: soundOptions(report, subject, member.options, shapes) };
}
