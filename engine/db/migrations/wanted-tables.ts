import { snakeCase } from "change-case";
import pluralize from "pluralize";
import { SetupError } from "../../model/errors.js";
import { InvalidValue } from "../../model/field-type.js";
import type { Field, ManyToManyRelation, Model, OnDelete, ResourceModel } from "../../model/model.js";
import { columnsOf, emptiedColumns, isNumberedPart } from "../../model/parts.js";
import { tableId, type TableRef, tableRef } from "../../model/table-ref.js";
import { sourceRef } from "../ids/source-ref.js";
import type { ColumnSpec, ForeignKeySpec, TableSpec } from "../tables.js";

const namesOf = (fields: readonly Field[]): string[] => fields.flatMap(columnsOf).map(({ column }) => column);

function pointerTo({ table, key }: ResourceModel, onDelete: OnDelete): ColumnSpec["references"] {
  return { table, column: key.soleField.column, onDelete };
}

/** For a column that may be in one of the table's `foreignKeys`. */
function partOf(keys: readonly ForeignKeySpec[], name: string): ColumnSpec["references"] {
  const key = keys.find(({ columns }) => columns.includes(name));
  return key && { table: key.table, column: key.targetColumns[key.columns.indexOf(name)] ?? "" };
}

function keyTo({ table, key }: ResourceModel, columns: readonly string[], onDelete: OnDelete): ForeignKeySpec {
  return { columns, table, targetColumns: namesOf(key.fields), onDelete };
}

/** A database would clear every column. Where some must stay, it refuses, and the pipeline clears the others first. */
function composedKeysOf({ fields }: ResourceModel): ForeignKeySpec[] {
  return fields.flatMap((field) => {
    const { relation, parts } = field;
    if (!relation || !parts) return [];
    const keepsSome = relation.onDelete === "clear" && emptiedColumns(field).length < parts.length;
    return keyTo(relation.target, namesOf(parts), keepsSome ? "refuse" : relation.onDelete);
  });
}

/** In a table that Haricot makes, the default of a whole number in the key is the next number. */
function isNumbered({ key, idSource, existing }: ResourceModel, field: Field): boolean {
  if (!key.hasParts) return key.has(field) && idSource.kind === "database" && !(existing && field.databaseDefault);
  return !existing && key.fields.find(isNumberedPart) === field;
}

function fillOf({ stamp, makeDefault, type }: Field, declaredAs: string): ColumnSpec["fill"] {
  if (stamp === "created" || stamp === "updated") return "now";
  if (!makeDefault) return undefined;
  return () => {
    try {
      const value = type.parse(makeDefault());
      type.check?.(value);
      return type.toStored(value);
    } catch (error) {
      if (!(error instanceof InvalidValue)) throw error;
      throw new SetupError(`${declaredAs} has a default that breaks its own rules. ${error.message}`);
    }
  };
}

function columnOf(resource: ResourceModel, field: Field, foreignKeys: readonly ForeignKeySpec[]): ColumnSpec {
  const { name, key, idSource } = resource;
  const { relation, type, defaultValue } = field;
  const declaredAs = `${name}.${relation?.name ?? field.name}`;
  return {
    name: field.column,
    type: type.column,
    nullable: !field.required,
    identity: isNumbered(resource, field),
    sequence: key.has(field) && idSource.kind === "sequence" ? sourceRef(resource) : undefined,
    default: defaultValue === undefined ? undefined : type.toStored(defaultValue),
    fill: fillOf(field, declaredAs),
    formerNames: field.formerColumns,
    references: relation ? pointerTo(relation.target, relation.onDelete) : partOf(foreignKeys, field.column),
    declaredAs,
  };
}

function tableOf(resource: ResourceModel): TableSpec {
  const foreignKeys = composedKeysOf(resource);
  return {
    ...resource.table,
    formerNames: resource.formerTables.map(tableId),
    view: resource.view,
    existing: resource.existing,
    declaredAs: resource.name,
    columns: resource.storedFields.map((field) => columnOf(resource, field, foreignKeys)),
    primaryKey: namesOf(resource.key.fields),
    idHasParts: resource.key.hasParts,
    foreignKeys,
    indexes: resource.indexes.map(({ fields, ...index }) => ({
      ...index,
      ordered: !index.unique,
      columns: namesOf(fields),
    })),
    searched: namesOf(resource.searchIndexed),
  };
}

/** A join table is named after its class and its property by default, so renaming or moving either takes it along. */
function formerLinkTables({ source, name, link, formerTables }: ManyToManyRelation): TableRef[] {
  const ending = (property: string): string => snakeCase(pluralize.singular(property));
  const followsClass = link.table.schema === source.table.schema;
  const classes = [tableRef(source.name, source.table.schema), ...source.formerTables];
  const schemaWith = ({ schema }: TableRef): string | undefined => (followsClass ? schema : link.table.schema);
  if (link.table.name !== `${snakeCase(source.name)}_${ending(name)}`) {
    const moved = classes.filter((former) => schemaWith(former) !== link.table.schema);
    return [...moved.map(({ schema }) => tableRef(link.table.name, schema)), ...formerTables];
  }
  const properties = [name, ...formerTables.map((table) => table.name)];
  const derived = classes.flatMap((former) =>
    properties.map((property) => tableRef(`${snakeCase(former.name)}_${ending(property)}`, schemaWith(former))),
  );
  return [...derived, ...formerTables];
}

function linkTableOf(relation: ManyToManyRelation): TableSpec {
  const { source, target, link } = relation;
  const sides = [
    { resource: source, ...keyTo(source, link.sourceColumns, "cascade") },
    { resource: target, ...keyTo(target, link.targetColumns, relation.onDelete === "clear" ? "cascade" : "refuse") },
  ];
  const isComposite = sides.some(({ columns }) => columns.length > 1);
  const all = sides.flatMap(({ resource, columns, onDelete }) =>
    resource.key.fields.map(({ type }, place): ColumnSpec => {
      const name = columns[place] ?? "";
      return {
        name,
        type: type.column,
        nullable: false,
        references: isComposite ? partOf(sides, name) : pointerTo(resource, onDelete),
        declaredAs: `${source.name}.${relation.name}`,
      };
    }),
  );
  const columns = all.filter((column) => all.find(({ name }) => name === column.name) === column);
  return {
    ...link.table,
    formerNames: formerLinkTables(relation).map(tableId),
    existing: relation.existing,
    declaredAs: `${source.name}.${relation.name}`,
    columns,
    primaryKey: columns.map(({ name }) => name),
    foreignKeys: isComposite ? sides.map(({ resource: _resource, ...key }) => key) : [],
    indexes: [{ columns: link.targetColumns, unique: false, implied: true }],
  };
}

/** The tables that a model needs: one for each resource, and one for each many-to-many relation. */
export function wantedTables({ resources }: Model): TableSpec[] {
  const links = resources.flatMap(({ idLists }) => [...idLists.values()]).filter(({ owning }) => owning);
  return [...resources.map(tableOf), ...links.map(linkTableOf)];
}
