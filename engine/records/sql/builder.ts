import type { Dialect } from "../../db/dialects/dialect.js";
import { raw, type Sql, type SqlText, sqlText } from "../../db/sql.js";
import type { Value } from "../../model/field-type.js";
import type { BelongsToRelation, Field, ManyToManyRelation, Relation, ResourceModel } from "../../model/model.js";
import type { TableRef } from "../../model/table-ref.js";
import { IdColumns } from "./id-columns.js";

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
  table({ table }: { readonly table: TableRef }, alias?: SqlText): Sql {
    return raw(alias ? sqlText`${this.dialect.table(table)} ${alias}` : this.dialect.table(table));
  }

  /** `t0."price"` */
  column(alias: SqlText, field: Field): SqlText {
    return this.#column(alias, field.column);
  }

  read(alias: SqlText, field: Field): SqlText {
    return this.dialect.read(this.column(alias, field), field.type.column);
  }

  bind(field: Field, value: Value | null): Sql {
    return this.dialect.bind(value === null ? null : field.type.toStored(value), field.type.column);
  }

  hasId(alias: SqlText, resource: ResourceModel, id: Value): Sql {
    return this.id(resource, alias).is(id);
  }

  /** The resource's key, in its own table. */
  id({ key }: ResourceModel, alias?: SqlText): IdColumns {
    return new IdColumns(this.dialect, key, this.#column(alias, key.soleField.column));
  }

  /** What names a relation's source, in the table that holds the relation: the source's own, or the join table. */
  sourceId(relation: BelongsToRelation | ManyToManyRelation, alias?: SqlText): IdColumns {
    if (relation.kind === "belongsTo") return this.id(relation.source, alias);
    return new IdColumns(this.dialect, relation.source.key, this.#column(alias, relation.link.sourceColumn));
  }

  /** What points to its target, in the same table. */
  targetId(relation: BelongsToRelation | ManyToManyRelation, alias?: SqlText): IdColumns {
    const column = relation.kind === "belongsTo" ? relation.field.column : relation.link.targetColumn;
    return new IdColumns(this.dialect, relation.target.key, this.#column(alias, column));
  }

  /** An id that a subquery has selected with `IdColumns.as`: `page.id`. */
  selectedId({ key }: ResourceModel, name: SqlText): IdColumns {
    return new IdColumns(this.dialect, key, name);
  }

  /** The tables that hold a relation's targets, and what ties them to the row at `source`. */
  follow(relation: Relation, source: SqlText): { alias: SqlText; from: SqlText; tie: SqlText } {
    const alias = this.alias();
    const from = sqlText`${this.dialect.table(relation.target.table)} ${alias}`;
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

  #column(alias: SqlText | undefined, name: string): SqlText {
    return alias ? sqlText`${alias}.${this.dialect.quote(name)}` : this.dialect.quote(name);
  }
}
