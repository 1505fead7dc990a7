import { join, raw, type Sql, sql, type SqlText, sqlText } from "../../db/sql.js";
import type { RecordData } from "../context.js";
import { idOnly, type Related, type Selection, type ToManySelection } from "../plan/selection.js";
import type { Field, ManyToManyRelation } from "../../model/model.js";
import type { Condition } from "../plan/condition.js";
import { byKey } from "../plan/sort.js";
import { mayReadWithLoss, noteStoredText } from "../stored-texts.js";
import { orderBy, orderTerms } from "./order.js";
import type { SqlBuilder } from "./builder.js";
import { testSteps } from "./test-steps.js";
import { versionSql } from "./version.js";
import { andCondition, conditionSql, leftJoin, relatedRows } from "./where.js";

/** Text and nulls; inside gathered JSON, also the lists of further relations. */
export type Cells = readonly unknown[];
export type Decoder = (cells: Cells) => RecordData | null;
export type Step = (record: RecordData, cells: Cells) => void;

/** A to-many relation to read. A list of ids has no window, and keeps each record's id alone. */
export interface ListToRead extends Omit<ToManySelection, "window"> {
  readonly window?: ToManySelection["window"];
}

/** A relation that takes a statement of its own, with the lists waiting for it, by their record's stored id. */
export interface PendingList {
  readonly list: ListToRead;
  readonly waiting: Map<string, unknown[][]>;
}

/** The records that wait for their ancestors, by their parent's stored id. */
export interface PendingAncestors {
  readonly ancestors: Selection["toOne"][number];
  readonly waiting: Map<string, RecordData[]>;
}

export function elementOf({ window }: ListToRead, record: RecordData | null): unknown {
  return window ? record : record?.id;
}

function idList(related: Related<ManyToManyRelation>): ListToRead {
  const { target } = related.relation;
  return { ...related, select: idOnly(target), sort: byKey(target) };
}

/** Turns a selection into the columns and joins of one SELECT, and its rows back into records. */
export class Projection {
  readonly pending: (PendingList | PendingAncestors)[] = [];
  #columns: (SqlText | Sql)[] = [];
  #joins: Sql[] = [];
  /** The first columns, as they have been written already. */
  #written?: { readonly sql: Sql; readonly count: number };

  /** A nested projection's rows are gathered into JSON by the one around it. */
  constructor(
    readonly builder: SqlBuilder,
    readonly nested = false,
  ) {}

  get columns(): Sql {
    const name = (position: number): SqlText | "" => (this.nested ? "" : sqlText` as c${position}`);
    const { sql: written, count = 0 } = this.#written ?? {};
    if (written && count === this.#columns.length) return written;
    const added = this.#columns
      .slice(count)
      .map((column, position) =>
        typeof column === "string"
          ? raw(sqlText`${column}${name(count + position)}`)
          : sql`${column}${raw(name(count + position))}`,
      );
    return join(written ? [written, ...added] : added);
  }

  /** A copy for one statement to add to. */
  continued(): Projection {
    const next = new Projection(this.builder.continued(), this.nested);
    next.#written = this.#written ??= { sql: this.columns, count: this.#columns.length };
    next.#columns = [...this.#columns];
    next.#joins = [...this.#joins];
    return next;
  }

  get joins(): Sql {
    return join(this.#joins, "");
  }

  /** Returns the column's position in each row. */
  add(column: SqlText | Sql): number {
    const known = this.#columns.indexOf(column);
    return known >= 0 ? known : this.#columns.push(column) - 1;
  }

  addCount(from: Sql): number {
    return this.add(sql`(select ${raw(this.builder.dialect.read(sqlText`count(*)`, { kind: "bigint" }))} ${from})`);
  }

  /** A column that is 'y' where the row at `alias` meets the condition, and otherwise 'n'. */
  addTest(condition: Condition, alias: SqlText): number {
    return this.add(sql`case when ${conditionSql(this.builder, alias, condition)} then 'y' else 'n' end`);
  }

  select(selection: Selection, alias: SqlText): Decoder {
    const { builder } = this;
    const idAt = this.add(builder.id(selection.resource, alias).text);
    const steps = selection.fields.map((field) => this.#field(field, alias));
    for (const field of selection.exact ? selection.fields.filter(mayReadWithLoss) : []) {
      const at = this.add(builder.dialect.readExactly(builder.column(alias, field), field.type.column));
      steps.push((record, cells) => cells[at] !== null && noteStoredText(record, field.name, cells[at] as string));
    }
    for (const { name, from, compute } of selection.computed ?? []) {
      const inputs = from.map((field) => this.#field(field, alias));
      steps.push((record, cells) => {
        const values: RecordData = {};
        for (const input of inputs) input(values, cells);
        record[name] = compute(values);
      });
    }
    for (const list of selection.idLists) steps.push(this.#list(idList(list), alias, idAt));
    if (selection.version) {
      const at = this.add(versionSql(builder, alias, selection.version));
      steps.push((record, cells) => (record.version = cells[at]));
    }
    for (const { key, relation, where, select } of selection.toOne) {
      const joined = leftJoin(builder, alias, relation, where);
      this.#joins.push(joined.join);
      const decode = this.select(select, joined.alias);
      steps.push((record, cells) => (record[key] = decode(cells)));
    }
    for (const ancestors of selection.ancestors ?? []) steps.push(this.#ancestors(ancestors, alias));
    for (const list of selection.toMany) steps.push(this.#list(list, alias, idAt));
    for (const { key, relation, where } of selection.counts) {
      const at = this.addCount(relatedRows(builder, alias, relation, where).from);
      steps.push((record, cells) => (record[key] = Number(cells[at])));
    }
    steps.push(...testSteps(selection, (condition) => this.addTest(condition, alias)));
    return (cells) => {
      if (cells[idAt] === null) return null;
      const record: RecordData = {};
      for (const step of steps) step(record, cells);
      return record;
    };
  }

  #field(field: Field, alias: SqlText): Step {
    const { name, type } = field;
    const at = this.add(this.builder.read(alias, field));
    return (record, cells) => (record[name] = cells[at] === null ? null : type.fromStored(cells[at] as string));
  }

  #list(list: ListToRead, source: SqlText, idAt: number): Step {
    return this.builder.dialect.supportsNestedRows ? this.#gather(list, source) : this.#defer(list, idAt);
  }

  #gather(list: ListToRead, source: SqlText): Step {
    const { builder } = this;
    const { alias, from, tie } = builder.follow(list.relation, source);
    const inner = new Projection(builder, true);
    const decode = inner.select(list.select, alias);
    this.pending.push(...inner.pending);
    const order = orderTerms(builder, list.relation.target, alias, list.sort);
    const window = raw(list.window ? sqlText` limit ${list.window.limit} offset ${list.window.offset}` : "");
    const where = sql`where ${raw(tie)}${andCondition(builder, alias, list.where)}`;
    const rows = sql`select row(${inner.columns}) from ${raw(from)}${inner.joins}${order.joins} ${where} ${orderBy(builder.dialect, order.terms)}${window}`;
    const at = this.add(this.nested ? sql`to_json(array(${rows}))` : sql`cast(to_json(array(${rows})) as text)`);
    return (record, cells) => {
      // A row value's JSON has the keys f1, f2, …, in order.
      const gathered = (this.nested ? cells[at] : JSON.parse(cells[at] as string)) as object[];
      record[list.key] = gathered.map((row) => elementOf(list, decode(Object.values(row))));
    };
  }

  #ancestors(ancestors: PendingAncestors["ancestors"], source: SqlText): Step {
    const { key, relation, where } = ancestors;
    const parent = leftJoin(this.builder, source, relation, where);
    this.#joins.push(parent.join);
    const at = this.add(this.builder.id(relation.target, parent.alias).text);
    const waiting: PendingAncestors["waiting"] = new Map();
    this.pending.push({ ancestors, waiting });
    return (record, cells) => {
      const id = cells[at] as string | null;
      record[key] = [];
      if (id !== null && !waiting.get(id)?.push(record)) waiting.set(id, [record]);
    };
  }

  #defer(list: ListToRead, idAt: number): Step {
    const waiting: PendingList["waiting"] = new Map();
    this.pending.push({ list, waiting });
    return (record, cells) => {
      const id = cells[idAt] as string;
      const elements: unknown[] = [];
      record[list.key] = elements;
      if (!waiting.get(id)?.push(elements)) waiting.set(id, [elements]);
    };
  }
}
