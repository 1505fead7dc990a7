import { sentenceCase, snakeCase } from "change-case";
import pluralize from "pluralize";
import { type Declared, resourceOptionsOf } from "../declarations/registry.js";
import type { ManyToManyRelation } from "../model.js";
import { didYouMean } from "../suggest.js";
import { tableRef } from "../table-ref.js";
import { type Common, type DeclaredParent, Parents, pointingColumns } from "./belongs-to.js";
import type { Build, MutableResource } from "./unfinished.js";
import { formerTables } from "./former-tables.js";
import { buildMemberAccess } from "./roles.js";

type RelationDeclaration = Declared<"belongsTo" | "hasMany" | "manyToMany">;

function common(build: Build, source: MutableResource, declaration: RelationDeclaration): Common | undefined {
  const subject = `${source.name}.${declaration.name}`;
  if (typeof declaration.target !== "function" || resourceOptionsOf(declaration.target)) {
    build.report(subject, "must name its class in a function, like () => Depot.");
    return undefined;
  }
  if (declaration.kind === "hasMany" && typeof declaration.inverse !== "string") {
    build.report(subject, 'must name the relation that points here, like @HasMany(() => Parcel, "depot").');
    return undefined;
  }
  const targetClass = declaration.target();
  const target = build.byClass.get(targetClass)?.resource;
  if (!target) {
    const name = typeof targetClass === "function" ? targetClass.name : String(targetClass);
    build.report(subject, `points to ${name}, which is not registered. Add ${name} to resources.`);
    return undefined;
  }
  const { name, options } = declaration;
  const access = buildMemberAccess(build, subject, options.access);
  return { name, label: options.label ?? sentenceCase(name), source, target, access };
}

function addManyToMany(base: Common, rest: Omit<ManyToManyRelation, keyof Common | "kind" | "idsName">): void {
  const idsName = `${pluralize.singular(base.name)}Ids`;
  const relation: ManyToManyRelation = { ...base, ...rest, kind: "manyToMany", idsName };
  base.source.members.set(base.name, relation);
  base.source.idLists.set(idsName, relation);
  if (relation.owning) base.target.referrers.push(relation);
}

function addOwningSide(build: Build, base: Common, { options }: Declared<"manyToMany">): void {
  const { name, source, target } = base;
  const { onDelete = "refuse", existing = source.existing && target.existing, schema = source.table.schema } = options;
  const targetName = source === target ? pluralize.singular(name) : target.name;
  const subject = `${source.name}.${name}`;
  const far = { column: options.targetColumn, columns: options.targetColumns, option: "targetColumns" };
  const link = {
    table: tableRef(options.table ?? `${snakeCase(source.name)}_${snakeCase(pluralize.singular(name))}`, schema),
    sourceColumns: pointingColumns(build, subject, source, source.name, options),
    targetColumns: pointingColumns(build, subject, target, targetName, far),
  };
  const [shorter = [], longer = []] = [link.sourceColumns, link.targetColumns].toSorted((a, b) => a.length - b.length);
  if (longer.every((column) => shorter.includes(column))) {
    build.report(subject, `uses the column ${longer.join(", ")} for both sides. Declare column and targetColumn.`);
  }
  if (!["refuse", "clear"].includes(onDelete)) {
    build.report(subject, `has onDelete "${onDelete}". Use "refuse" or "clear".`);
  }
  const former = formerTables(build, options.renamedFrom, link.table);
  addManyToMany(base, { link, existing, owning: true, onDelete, formerTables: former });
}

const OF_OWNING_SIDE = "table schema existing column targetColumn columns targetColumns onDelete renamedFrom".split(
  " ",
);

function addInverseSide(build: Build, base: Common, declaration: RelationDeclaration, inverseName: string): void {
  const { source, target } = base;
  const subject = `${source.name}.${base.name}`;
  const kind = declaration.kind === "hasMany" ? "belongsTo" : "manyToMany";
  const candidates = source.referrers.filter((relation) => relation.source === target && relation.kind === kind);
  const inverse = candidates.find((relation) => relation.name === inverseName);
  if (!inverse) {
    const decorator = kind === "belongsTo" ? "@BelongsTo" : "@ManyToMany";
    const names = candidates.map(({ name }) => name);
    const hint = didYouMean(inverseName, names) || ` Declare it there with ${decorator}(() => ${source.name}).`;
    build.report(subject, `is the other side of ${target.name}.${inverseName}, which does not point here.${hint}`);
  } else if (inverse.kind === "belongsTo") {
    source.members.set(base.name, { ...base, kind: "hasMany", inverse });
  } else {
    const misplaced = OF_OWNING_SIDE.filter((key) => key in declaration.options);
    if (misplaced.length > 0) {
      build.report(subject, `is an inverse side. Move ${misplaced.join(" and ")} to ${target.name}.${inverseName}.`);
    }
    const { table, sourceColumns, targetColumns } = inverse.link;
    const link = { table, sourceColumns: targetColumns, targetColumns: sourceColumns };
    // Both sides write the same links, so a rule on the owning side holds here too.
    const access = { read: base.access.read ?? inverse.access.read, write: base.access.write ?? inverse.access.write };
    addManyToMany(
      { ...base, access },
      { link, existing: inverse.existing, owning: false, onDelete: "clear", formerTables: [] },
    );
  }
}

function inverseOf(declaration: RelationDeclaration): string | undefined {
  if (declaration.kind === "belongsTo") return undefined;
  return declaration.kind === "hasMany" ? declaration.inverse : declaration.options.inverse;
}

const isParent = <T extends { declaration: RelationDeclaration }>(one: T): one is T & DeclaredParent =>
  one.declaration.kind === "belongsTo";

/** Owning sides first, so that the other sides find them. */
export function addRelations(build: Build): void {
  const declared = [...build.byClass.values()].flatMap(({ resource, declarations }) =>
    declarations.flatMap((declaration) => {
      if (!("target" in declaration)) return [];
      const base = common(build, resource, declaration);
      return base ? [{ base, declaration, inverse: inverseOf(declaration) }] : [];
    }),
  );
  const parents = new Parents(build, declared.filter(isParent));
  for (const { resource } of build.byClass.values()) parents.keyOf(resource);
  for (const one of declared) {
    const { base, declaration, inverse } = one;
    if (isParent(one)) parents.add(one);
    else if (declaration.kind === "manyToMany" && inverse === undefined) addOwningSide(build, base, declaration);
  }
  for (const { base, declaration, inverse } of declared) {
    if (declaration.kind !== "belongsTo" && inverse !== undefined) addInverseSide(build, base, declaration, inverse);
  }
}
