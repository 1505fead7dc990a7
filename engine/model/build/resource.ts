import { camelCase, kebabCase, sentenceCase, snakeCase } from "change-case";
import pluralize from "pluralize";
import type { DeclaredOptions } from "../declarations/options.js";
import type { Field, Index, ResourceModel } from "../model.js";
import { columnsOf } from "../parts.js";
import type { ResourceClass } from "../record-types.js";
import { suggestionOrChoices } from "../suggest.js";
import { tableRef } from "../table-ref.js";
import { ownTenantField } from "../tenancy.js";
import { formerTables } from "./former-tables.js";
import { numbersRows } from "./keyless.js";
import { buildGrants } from "./roles.js";
import type { Build, MutableResource, UnfinishedResource } from "./unfinished.js";

/** Names only. The later passes add the members, before anything reads them. */
export function startResource(target: ResourceClass, options: DeclaredOptions, observed: boolean): MutableResource {
  const singular = camelCase(target.name);
  const plural = options.plural ?? pluralize.plural(singular);
  const view = options.view === true || numbersRows(options);
  const named = {
    name: target.name,
    singular,
    plural: plural === singular ? `${plural}List` : plural,
    path: kebabCase(plural),
    label: options.label ?? sentenceCase(singular),
    pluralLabel: options.label === undefined ? sentenceCase(plural) : pluralize.plural(options.label),
    description: options.description,
    class: target,
    table: tableRef(options.table ?? snakeCase(target.name), options.schema),
    view,
    existing: options.existing === true || (options.keyless === true && !options.view),
    keyless: options.keyless ?? false,
    numbered: numbersRows(options),
    isShared: options.tenant === false,
    menu: options.menu ?? true,
    members: new Map(),
    derived: new Map(),
    idLists: new Map(),
    actions: new Map(),
    referrers: [],
    validate: options.validate,
    hooks: options.hooks ?? {},
    history: !view && (options.history ?? true),
    observed: observed && !view,
    requireVersion: options.requireVersion ?? false,
    constraints: new Map(Object.entries(options.constraints ?? {}).map(([name, text]) => [name.toLowerCase(), text])),
    triggerMessages: options.triggerMessages ?? false,
  };
  return named as unknown as MutableResource;
}

export function findFields(build: Build, resource: ResourceModel, option: string, names: readonly string[]): Field[] {
  return names.flatMap((name) => {
    const member = resource.members.get(name);
    const field = member?.kind === "belongsTo" ? member.field : member;
    if (field?.kind === "field" && !field.type.secret) return [field];
    const known = resource.fields.filter(({ type }) => !type.secret).map((candidate) => candidate.name);
    const hint = suggestionOrChoices(name, known).text;
    build.report(resource.name, `names "${name}" in ${option}, but has no such field to use there. ${hint}`);
    return [];
  });
}

function buildIndexes(build: Build, { resource, options, declarations }: UnfinishedResource): Index[] {
  const marked = (flag: "unique" | "index", as: true | "tenant" = true): string[][] =>
    declarations
      .filter((declared) => resource.members.has(declared.name) && Reflect.get(declared.options, flag) === as)
      .map(({ name }) => [name]);
  const toIndexes = (sets: (readonly string[])[], unique: boolean): Index[] =>
    sets.map((names) => ({ unique, fields: findFields(build, resource, unique ? "unique" : "indexes", names) }));

  const tenant = ownTenantField(resource);
  const perTenant = tenant ? marked("unique", "tenant").map((names) => [...new Set([tenant.name, ...names])]) : [];
  const declared = [
    ...toIndexes([...marked("unique"), ...perTenant, ...(options.unique ?? [])], true),
    ...toIndexes([...marked("index"), ...(options.indexes ?? [])], false),
  ].filter(({ fields }) => fields.length > 0);
  for (const field of declared.flatMap(({ fields }) => fields).filter(({ type }) => type.unbounded)) {
    build.report(`${resource.name}.${field.name}`, "is too long to be unique or indexed. Use @Text with a max.");
  }
  const ordered = [resource.key.fields, ...declared.map(({ fields }) => fields.flatMap(columnsOf))];
  const leads = (field: Field, columns: readonly Field[]): boolean =>
    columnsOf(field).every((part, _place, { length }) => columns.slice(0, length).includes(part));
  // Every list is one tenant's, in the order of the key, which an index that goes on with another field does not give.
  const needsOwn = (field: Field): boolean =>
    field === tenant
      ? !field.type.unbounded && !leads(field, resource.key.fields)
      : field.relation !== undefined && !ordered.some((columns) => leads(field, columns));
  const implied = resource.fields.filter(needsOwn);
  const all = [...declared, ...implied.map((field) => ({ unique: false, implied: true, fields: [field] }))];
  const keyOf = ({ fields }: Index): string => fields.map(({ name }) => name).join();
  return all.filter((index, position) => all.findIndex((other) => keyOf(other) === keyOf(index)) === position);
}

/** Every search field or none: `q` looks in each, so one without an index makes the database read the whole table. */
function findSearchIndexed(build: Build, { resource, options }: UnfinishedResource): Field[] {
  if (!options.searchIndex) return [];
  const fields = resource.fields.filter(({ search }) => search);
  if (resource.view)
    build.report(
      resource.name,
      resource.numbered
        ? "is keyless, so it gets no index. Remove searchIndex."
        : "is a view, which has no indexes. Remove searchIndex.",
    );
  else if (fields.length === 0)
    build.report(resource.name, "has searchIndex, but no field with search: true. Mark one.");
  return fields;
}

const RULE_NAMES = ["read", "write", "create", "update", "delete", "history", "restore", "archive"];

function addAccess(build: Build, { resource, options }: UnfinishedResource): void {
  const { read, write, create = write, update = write, delete: remove, history, restore } = options.access ?? {};
  for (const name of Object.keys(options.access ?? {}).filter((key) => !RULE_NAMES.includes(key))) {
    const fix = "Use read, write, create, update, delete, history, restore or archive.";
    build.report(resource.name, `has a rule for "${name}". ${fix}`);
  }
  if (resource.view && (create ?? update ?? remove) !== undefined) {
    const problem = resource.numbered
      ? "is keyless, and so read-only. Keep only its read rule, or name the fields that tell its rows apart as key."
      : "is a view, which is read-only. Keep only its read rule.";
    build.report(resource.name, problem);
  }
  const ofLog = Object.entries({ history, restore }).filter(([, rule]) => rule !== undefined);
  for (const [name] of resource.history ? [] : ofLog) {
    const fix = resource.view ? "Remove the rule." : "Remove the rule, or history: false.";
    build.report(resource.name, `has a rule for "${name}", but no history is kept of it. ${fix}`);
  }
  resource.access = {
    ...Object.fromEntries(ofLog.map(([name, rule]) => [name, buildGrants(build, resource.name, rule)])),
    read: buildGrants(build, resource.name, read),
    create: buildGrants(build, resource.name, create),
    update: buildGrants(build, resource.name, update),
    delete: buildGrants(build, resource.name, remove),
  };
  resource.preview = options.preview && {
    fields: findFields(build, resource, "preview", options.preview.fields),
    to: buildGrants(build, resource.name, options.preview.to),
  };
}

const isShortText = ({ type }: Field): boolean => type.column.kind === "varchar" && !type.secret;

/** The last pass, once every field and relation exists. */
export function finishResource(build: Build, unfinished: UnfinishedResource): void {
  const { resource, options, declarations } = unfinished;
  const members = [...new Set(declarations.flatMap(({ name }) => resource.members.get(name) ?? []))];
  const fields = members.flatMap((member) =>
    member.kind === "belongsTo" ? member.field : member.kind === "field" ? member : [],
  );
  resource.fields = [...new Set([resource.key.idField, ...fields])];
  const stored = [...new Set([...resource.key.fields, ...resource.fields.flatMap(columnsOf)])];
  resource.storedFields = resource.numbered ? stored.filter((field) => !resource.key.has(field)) : stored;
  resource.relations = members.filter((member) => member.kind !== "field");
  const text = fields.find((field) => isShortText(field) && resource.storedFields.includes(field));
  // One part of a composite key is shared by many records.
  const keyParts = fields.filter((field) => resource.key.has(field) && !field.relation);
  const usual = text ? (keyParts.includes(text) ? keyParts : [text]) : [resource.key.idField];
  resource.title = options.title === undefined ? usual : findFields(build, resource, "title", [options.title].flat());
  resource.formerTables = formerTables(build, options.renamedFrom, resource.table);
  resource.indexes = buildIndexes(build, unfinished);
  resource.searchIndexed = findSearchIndexed(build, unfinished);
  addAccess(build, unfinished);
}
