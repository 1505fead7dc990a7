import type { Dialect } from "../../db/dialects/dialect.js";
import { raw, type Sql, type SqlText, sqlText } from "../../db/sql.js";
import type { Value } from "../../model/field-type.js";
import { Key } from "../../model/key.js";
import type { BelongsToRelation, Field, ManyToManyRelation, Relation, ResourceModel } from "../../model/model.js";
import { columnsOf } from "../../model/parts.js";
import type { TableRef } from "../../model/table-ref.js";
import { CompositeIdColumns } from "./composite-id.js";
import { derivedColumn } from "./derived.js";
import { IdColumns, selectedNames } from "./id-columns.js";
import { numberedRows } from "./numbered-rows.js";

const namesOf = (fields: readonly Field[]): string[] => fields.map(({ column }) => column);

/** Hands out the table aliases of one statement, and names its tables and columns. */
export class SqlBuilder {
  #aliases = 0;

  constructor(readonly dialect: Dialect) {}

  /** A builder whose aliases follow those that this one has given. */
  continued(): SqlBuilder {
    const next = new SqlBuilder(this.dialect);
    next.#aliases = this.#aliases;
    return next;
  }

  alias(): SqlText {
    return sqlText`t${this.#aliases++}`;
  }

  /** `"item" t0`, or without an alias `"item"`. */
  table(holder: ResourceModel | { readonly table: TableRef }, alias?: SqlText): Sql {
    const rows = "key" in holder ? this.#rows(holder) : this.dialect.table(holder.table);
    return raw(alias ? sqlText`${rows} ${alias}` : rows);
  }

  /** `t0."price"`, or the expression for a field that is derived, or made of several columns. */
  column(alias: SqlText, field: Field): SqlText {
    if (field.derived) return derivedColumn(this, alias, field);
    if (field.format) return this.heldId(field, alias).text;
    return this.#column(alias, (field.parts?.[0] ?? field).column);
  }

  read(alias: SqlText, field: Field): SqlText {
    const column = this.column(alias, field);
    return field.format ? column : this.dialect.read(column, field.type.column);
  }

  bind(field: Field, value: Value | null): Sql {
    return this.dialect.bind(value === null ? null : field.type.toStored(value), field.type.column);
  }

  hasId(alias: SqlText, resource: ResourceModel, id: Value): Sql {
    return this.id(resource, alias).is(id);
  }

  /** The resource's key, in its own table. */
  id({ key }: ResourceModel, alias?: SqlText): IdColumns {
    return this.#named(key, alias, namesOf(key.fields));
  }

  /** The id that a field holds: its own record's, or that of its relation's target. */
  heldId(field: Field, alias?: SqlText): IdColumns {
    return this.#named(field.relation?.target.key ?? new Key(field), alias, namesOf(columnsOf(field)));
  }

  /** What names a relation's source, in the table that holds the relation: the source's own, or the join table. */
  sourceId(relation: BelongsToRelation | ManyToManyRelation, alias?: SqlText): IdColumns {
    if (relation.kind === "belongsTo") return this.id(relation.source, alias);
    return this.#named(relation.source.key, alias, relation.link.sourceColumns);
  }

  /** What points to its target, in the same table. */
  targetId(relation: BelongsToRelation | ManyToManyRelation, alias?: SqlText): IdColumns {
    if (relation.kind === "belongsTo") return this.heldId(relation.field, alias);
    return this.#named(relation.target.key, alias, relation.link.targetColumns);
  }

  /** An id that a subquery has selected with `IdColumns.as`: `page.id`. */
  selectedId({ key }: ResourceModel, name: SqlText): IdColumns {
    return this.#idIn(key, selectedNames(key, name));
  }

  /** The tables that hold a relation's targets, and what ties them to the row at `source`. */
  follow(relation: Relation, source: SqlText): { alias: SqlText; from: SqlText; tie: SqlText } {
    const alias = this.alias();
    const from = sqlText`${this.#rows(relation.target)} ${alias}`;
    const [sourceId, targetId] = [this.id(relation.source, source), this.id(relation.target, alias)];
    if (relation.kind === "belongsTo") return { alias, from, tie: targetId.equals(this.targetId(relation, source)) };
    if (relation.kind === "hasMany")
      return { alias, from, tie: this.targetId(relation.inverse, alias).equals(sourceId) };
    const link = this.alias();
    const isLinked = targetId.equals(this.targetId(relation, link));
    return {
      alias,
      from: sqlText`${this.dialect.table(relation.link.table)} ${link} join ${from} on ${isLinked}`,
      tie: this.sourceId(relation, link).equals(sourceId),
    };
  }

  #rows(resource: ResourceModel): SqlText {
    return resource.numbered ? numberedRows(this.dialect, resource) : this.dialect.table(resource.table);
  }

  #idIn(key: Key, columns: readonly SqlText[]): IdColumns {
    return new (key.format ? CompositeIdColumns : IdColumns)(this.dialect, key, columns);
  }

  #named(key: Key, alias: SqlText | undefined, names: readonly string[]): IdColumns {
    return this.#idIn(
      key,
      names.map((name) => this.#column(alias, name)),
    );
  }

  #column(alias: SqlText | undefined, name: string): SqlText {
    return alias ? sqlText`${alias}.${this.dialect.quote(name)}` : this.dialect.quote(name);
  }
}
