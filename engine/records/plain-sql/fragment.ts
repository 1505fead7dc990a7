// The parts from which an application composes a statement. They only hold what they are given, until it is run.

/** What may stand in a `${…}`. A plain object is JSON. */
export type SqlValue = string | number | bigint | boolean | null | object;

/** The rows of a statement, by column name. */
export type SqlRows<Row> = Row[] & {
  /** How many rows a write matched, or else how many were returned. */
  readonly count: number;
  /** On MySQL, the key that an insert generated for its first row. */
  readonly insertId?: string;
};

/** @internal */
export type Content =
  | { readonly kind: "template"; readonly strings: unknown; readonly values: readonly unknown[] }
  | { readonly kind: "name"; readonly parts: readonly unknown[] }
  | { readonly kind: "join"; readonly items: unknown; readonly separator: unknown }
  | { readonly kind: "json"; readonly value: unknown };

const AWAITED =
  "sql`…` makes a part of a statement, and runs nothing. Run a statement with records.sql`…`. " +
  "An async function can return a fragment inside an object.";

/** A part of a statement, made by `sql`. */
export class SqlFragment {
  readonly #content: Content;

  /** @internal */
  constructor(content: Content) {
    this.#content = content;
  }

  /** @internal */
  get content(): Content {
    return this.#content;
  }

  /** @internal In other libraries `await sql` runs the statement. Here it would pass for done, with nothing sent. */
  // oxlint-disable-next-line unicorn/no-thenable
  then(): never {
    throw new Error(AWAITED);
  }
}

interface SqlTag {
  (strings: TemplateStringsArray, ...values: readonly SqlValue[]): SqlFragment;
  /** A quoted name: `sql.identifier("order")`, or with its schema or table, `sql.identifier("sales", "order")`. */
  identifier(...parts: readonly string[]): SqlFragment;
  /** Fragments or values, with commas between them, or else the separator: sql.join(conditions, sql`and`). */
  join(items: readonly SqlValue[], separator?: SqlFragment): SqlFragment;
  /** Any value as JSON. A plain object needs none, but a list, a string or a number does. */
  json(value: unknown): SqlFragment;
}

const template = (strings: unknown, ...values: readonly unknown[]): SqlFragment =>
  new SqlFragment({ kind: "template", strings, values });

/**
 * Makes a part of a statement for `records.sql`. It runs nothing.
 *
 * @example await records.sql`select * from item ${cheap ? sql`where price < ${10}` : sql``}`;
 */
export const sql: SqlTag = Object.assign(template, {
  identifier: (...parts: readonly unknown[]) => new SqlFragment({ kind: "name", parts }),
  join: (items: unknown, separator: unknown = template`,`) => new SqlFragment({ kind: "join", items, separator }),
  json: (value: unknown) => new SqlFragment({ kind: "json", value }),
});
