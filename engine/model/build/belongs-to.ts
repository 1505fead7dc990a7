// Belongs-to relations and the keys that are declared with `key`. Each can rest on the other, so both are built on demand.
import { snakeCase } from "change-case";
import type { BelongsToOptions } from "../declarations/options.js";
import type { Declared } from "../declarations/registry.js";
import type { Key } from "../key.js";
import type { BelongsToRelation, Field } from "../model.js";
import { suggestionOrChoices } from "../suggest.js";
import { formerNames } from "./fields.js";
import { addDerivedKey } from "./keys.js";
import type { Build, Mutable, MutableResource } from "./unfinished.js";

export type Common = Pick<BelongsToRelation, "name" | "label" | "access"> &
  Record<"source" | "target", MutableResource>;

export interface DeclaredParent {
  readonly base: Common;
  readonly declaration: Declared<"belongsTo">;
}

const isSameColumn = (one: string, other: string): boolean => one.toLowerCase() === other.toLowerCase();
const soleColumnOf = (name: string, { column }: BelongsToOptions): string => column ?? `${snakeCase(name)}_id`;

/** The columns that point to a key: those declared, or else the key's own after a prefix. */
export function pointingColumns(
  { report }: Build,
  subject: string,
  target: MutableResource,
  prefix: string,
  { column, columns, option = "columns" }: { column?: string; columns?: readonly string[]; option?: string },
): readonly string[] {
  const { fields } = target.key;
  const usual = fields.map((part) => `${snakeCase(prefix)}_${fields.length === 1 ? "id" : part.column}`);
  const declared = columns ?? (column === undefined ? usual : [column]);
  if (columns && column !== undefined) report(subject, `has both ${option.slice(0, -1)} and ${option}. Keep one.`);
  if (new Set(declared.map((name) => name.toLowerCase())).size === fields.length && declared.length === fields.length)
    return declared;
  const names = fields.map((part) => part.column).join(", ");
  report(
    subject,
    `needs one column for each of those in the key of ${target.name} (${names}). List them in ${option}.`,
  );
  return usual;
}

/** Columns that are named after the relation and the key follow a rename of either. */
function formerColumnsOf(name: string, { columns, renamedFrom }: BelongsToOptions, like: Field): string[] {
  if (columns) return [];
  const prefixes = [name, renamedFrom ?? name].map((prefix) => snakeCase(prefix));
  const all = prefixes.flatMap((prefix) => [like.column, ...like.formerColumns].map((column) => `${prefix}_${column}`));
  return [...new Set(all)].slice(1);
}

function checkOnDelete({ report }: Build, subject: string, { onDelete = "refuse", optional }: BelongsToOptions): void {
  if (!["refuse", "cascade", "clear"].includes(onDelete)) {
    report(subject, `has onDelete "${onDelete}". Use "refuse", "cascade" or "clear".`);
  }
  if (onDelete === "clear" && !optional) {
    report(subject, 'is cleared on delete, but cannot be null. Add optional: true, or use "cascade".');
  }
}

function referenceField({ base, declaration: { options } }: DeclaredParent, key: Key): Mutable<Field> {
  return {
    kind: "field",
    name: `${base.name}Id`,
    label: base.label,
    description: options.description,
    table: base.source.table,
    column: soleColumnOf(base.name, options),
    formerColumns: formerNames(options.renamedFrom, "_id"),
    type: { ...key.type, widget: "reference", problems: undefined },
    required: !options.optional,
    databaseDefault: options.databaseDefault ?? false,
    needsValue: !options.optional && !options.databaseDefault && options.stamp === undefined,
    readOnly: options.readOnly ?? options.stamp === "creator",
    stamp: options.stamp,
    search: false,
    access: base.access,
  };
}

export class Parents {
  readonly #built = new Map<DeclaredParent, Field | undefined>();
  readonly #keysUnderWay = new Set<MutableResource>();
  /** The columns of composite relations that no field declares. */
  readonly #undeclared = new Map<MutableResource, Mutable<Field>[]>();

  constructor(
    private readonly build: Build,
    private readonly declared: readonly DeclaredParent[],
  ) {}

  keyOf(resource: MutableResource): Key {
    const names = this.build.byClass.get(resource.class)?.options.key;
    if (!names || resource.key !== undefined) return resource.key;
    if (this.#keysUnderWay.has(resource)) {
      this.build.report(resource.name, "has a key that leads back to itself. Make one of those keys of plain fields.");
      addDerivedKey(this.build, resource, []);
      return resource.key;
    }
    this.#keysUnderWay.add(resource);
    const named = [...new Set(names.flatMap((name) => this.#keyPart(resource, name) ?? []))];
    addDerivedKey(this.build, resource, named);
    return resource.key;
  }

  /** Gives the relation's field, unless it is being built. */
  add(parent: DeclaredParent): Field | undefined {
    if (this.#built.has(parent)) return this.#built.get(parent);
    const { base, declaration } = parent;
    const { options } = declaration;
    const key = this.keyOf(base.target);
    if (this.#built.has(parent)) return this.#built.get(parent);
    this.#built.set(parent, undefined);
    checkOnDelete(this.build, `${base.source.name}.${base.name}`, options);
    const field = referenceField(parent, key);
    if (key.format ?? options.columns) this.#compose(parent, field, key);
    const relation: BelongsToRelation = {
      ...base,
      kind: "belongsTo",
      field,
      onDelete: options.onDelete ?? "refuse",
      allowArchived: options.allowArchived,
    };
    field.relation = relation;
    base.source.members.set(field.name, field).set(base.name, relation);
    base.target.referrers.push(relation);
    this.#built.set(parent, field);
    return field;
  }

  #parentsOf(resource: MutableResource): DeclaredParent[] {
    return this.declared.filter(({ base }) => base.source === resource);
  }

  #keyPart(resource: MutableResource, name: string): Field | undefined {
    const parents = this.#parentsOf(resource);
    const parent = parents.find(({ base }) => name === base.name || name === `${base.name}Id`);
    if (parent) return this.add(parent);
    const member = resource.members.get(name);
    if (member?.kind === "field") return member;
    const known = new Set([...resource.members.keys(), ...parents.map(({ base }) => base.name)]);
    const hint = suggestionOrChoices(name, [...known]).text;
    this.build.report(resource.name, `names "${name}" in key, but has no such field or belongs-to relation. ${hint}`);
    return undefined;
  }

  /** The field that has this column as its own. */
  #declaredOn(resource: MutableResource, column: string): Mutable<Field> | undefined {
    for (const parent of this.#parentsOf(resource)) {
      const { name, options } = parent.declaration;
      if (!options.columns && isSameColumn(soleColumnOf(name, options), column)) this.add(parent);
    }
    const fields = [...resource.members.values()].filter((member) => member.kind === "field");
    return fields.find((field) => !field.parts && isSameColumn(field.column, column));
  }

  #undeclaredOn(
    resource: MutableResource,
    field: Field,
    like: Pick<Field, "column" | "formerColumns" | "type">,
  ): Field {
    const { column } = like;
    const all = this.#undeclared.get(resource) ?? [];
    this.#undeclared.set(resource, all);
    let part = all.find((one) => isSameColumn(one.column, column));
    if (!part) {
      const name = `${field.name}.${column}`;
      all.push((part = { ...field, ...like, name, needsValue: false }));
    }
    part.required ||= field.required;
    return part;
  }

  #compose({ base, declaration: { options } }: DeclaredParent, field: Mutable<Field>, key: Key): void {
    const { source, target, name } = base;
    const subject = `${source.name}.${name}`;
    const report = (problem: string): void => this.build.report(subject, problem);
    const parts = pointingColumns(this.build, subject, target, name, options).map((column, place) => {
      const shared = this.#declaredOn(source, column);
      if (!shared) {
        const like = key.fields[place] as Field;
        const formerColumns = key.fields.length === 1 ? field.formerColumns : formerColumnsOf(name, options, like);
        return this.#undeclaredOn(source, field, { column, formerColumns, type: like.type });
      }
      if (shared.type.secret) report(`would show ${shared.name}, which is a secret. Remove secret, or the relation.`);
      else if (shared.access.read && !field.access.read)
        report(`would show ${shared.name}, which not every reader may see. Give the relation a read rule too.`);
      shared.shared = field.shared = true;
      return shared;
    });
    if (options.optional && parts.length > 0 && parts.every(({ required }) => required))
      report("is optional, but none of its columns is. Make one of their fields optional, or remove optional.");
    const fix = options.stamp === "tenant" ? "Move stamp to the field that has the tenant's column." : "Remove stamp.";
    if (options.stamp) report(`has several columns, or shares one, so it cannot be stamped. ${fix}`);
    Object.assign(field, {
      parts,
      format: key.format,
      column: `$${field.name}`,
      formerColumns: options.renamedFrom === undefined ? [] : [`$${options.renamedFrom}Id`],
      needsValue: field.needsValue && !parts.some(({ databaseDefault }) => databaseDefault),
    });
  }
}
