import type { Dialect } from "../../db/dialects/dialect.js";
import { raw, type Sql, sql } from "../../db/sql.js";
import type { Value } from "../../model/field-type.js";
import type { Field, Relation, ResourceModel } from "../../model/model.js";

/** Hands out the table aliases of one statement. */
export class SqlBuilder {
  #aliases = 0;

  constructor(readonly dialect: Dialect) {}

  /** A scope whose aliases follow those that this one has given. */
  continued(): SqlBuilder {
    const next = new SqlBuilder(this.dialect);
    next.#aliases = this.#aliases;
    return next;
  }

  alias(): string {
    return `t${this.#aliases++}`;
  }

  /** `"item" t0` */
  table(resource: ResourceModel, alias: string): Sql {
    return raw(`${this.dialect.quote(resource.table)} ${alias}`);
  }

  /** `t0."price"` */
  column(alias: string, field: Field): string {
    return `${alias}.${this.dialect.quote(field.column)}`;
  }

  read(alias: string, field: Field): string {
    return this.dialect.read(this.column(alias, field), field.type.column);
  }

  bind(field: Field, value: Value | null): Sql {
    return this.dialect.bind(value === null ? null : field.type.toStored(value), field.type.column);
  }

  hasId(alias: string, resource: ResourceModel, id: Value): Sql {
    return sql`${raw(this.column(alias, resource.id))} = ${this.bind(resource.id, id)}`;
  }

  /** The tables that hold a relation's targets, and what ties them to the row at `source`. */
  follow(relation: Relation, source: string): { alias: string; from: string; tie: string } {
    const alias = this.alias();
    const { dialect } = this;
    const from = `${dialect.quote(relation.target.table)} ${alias}`;
    const [sourceId, targetId] = [this.column(source, relation.source.id), this.column(alias, relation.target.id)];
    if (relation.kind === "belongsTo")
      return { alias, from, tie: `${targetId} = ${this.column(source, relation.field)}` };
    if (relation.kind === "hasMany")
      return { alias, from, tie: `${this.column(alias, relation.inverse.field)} = ${sourceId}` };
    const link = this.alias();
    const { table, sourceColumn, targetColumn } = relation.link;
    return {
      alias,
      from: `${dialect.quote(table)} ${link} join ${from} on ${targetId} = ${link}.${dialect.quote(targetColumn)}`,
      tie: `${link}.${dialect.quote(sourceColumn)} = ${sourceId}`,
    };
  }
}
