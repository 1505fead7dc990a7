import { snakeCase } from "change-case";
import pluralize from "pluralize";
import { SetupError } from "../../model/errors.js";
import { InvalidValue } from "../../model/field-type.js";
import type { Field, ManyToManyRelation, Model, OnDelete, ResourceModel } from "../../model/model.js";
import { tableId, type TableRef, tableRef } from "../../model/table-ref.js";
import type { ColumnSpec, TableSpec } from "../tables.js";

function pointerTo({ table, key }: ResourceModel, onDelete: OnDelete): ColumnSpec["references"] {
  return { table, column: key.soleField.column, onDelete };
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

function columnOf({ name, key, idSource }: ResourceModel, field: Field): ColumnSpec {
  const { relation, type, defaultValue } = field;
  const declaredAs = `${name}.${relation?.name ?? field.name}`;
  return {
    name: field.column,
    type: type.column,
    nullable: !field.required,
    identity: key.has(field) && idSource.kind === "database",
    sequence: key.has(field) && idSource.kind === "sequence" ? idSource.sequence : undefined,
    default: defaultValue === undefined ? undefined : type.toStored(defaultValue),
    fill: fillOf(field, declaredAs),
    formerNames: field.formerColumns,
    references: relation && pointerTo(relation.target, relation.onDelete),
    declaredAs,
  };
}

function tableOf(resource: ResourceModel): TableSpec {
  const namesOf = (fields: readonly Field[]): string[] => fields.map(({ column }) => column);
  return {
    ...resource.table,
    formerNames: resource.formerTables.map(tableId),
    view: resource.view,
    existing: resource.existing,
    declaredAs: resource.name,
    columns: resource.fields.map((field) => columnOf(resource, field)),
    primaryKey: namesOf(resource.key.fields),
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
  const side = (name: string, resource: ResourceModel, onDelete: OnDelete): ColumnSpec => ({
    name,
    type: resource.key.type.column,
    nullable: false,
    references: pointerTo(resource, onDelete),
    declaredAs: `${source.name}.${relation.name}`,
  });
  return {
    ...link.table,
    formerNames: formerLinkTables(relation).map(tableId),
    existing: relation.existing,
    declaredAs: `${source.name}.${relation.name}`,
    columns: [
      side(link.sourceColumn, source, "cascade"),
      side(link.targetColumn, target, relation.onDelete === "clear" ? "cascade" : "refuse"),
    ],
    primaryKey: [link.sourceColumn, link.targetColumn],
    indexes: [{ columns: [link.targetColumn], unique: false, implied: true }],
  };
}

/** The tables that a model needs: one for each resource, and one for each many-to-many relation. */
export function wantedTables({ resources }: Model): TableSpec[] {
  const links = resources.flatMap(({ idLists }) => [...idLists.values()]).filter(({ owning }) => owning);
  return [...resources.map(tableOf), ...links.map(linkTableOf)];
}
