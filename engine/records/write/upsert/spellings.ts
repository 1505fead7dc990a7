// A column's collation may take "Lübeck" and "LUBECK" for one value. Two upserts of one request then mean one record.
import { join, joinText, raw, type Sql, sql, sqlText } from "../../../db/sql.js";
import type { Value } from "../../../model/field-type.js";
import type { Field } from "../../../model/model.js";
import type { Context } from "../../context.js";
import { keyText } from "../../plan/unique-keys.js";
import { NewRecord } from "../../requests.js";
import { SqlBuilder } from "../../sql/builder.js";
import { splitByWeight } from "../../sql/chunks.js";
import { conditionSql } from "../../sql/where.js";
import { inTransaction } from "../../transaction.js";
import { foldWidely } from "../steps/caseless-keys.js";
import { COMPARISONS_AT_ONCE, hasValues, type Search } from "./find-holders.js";
import type { KeyValues } from "./key.js";

const isText = ({ parts, type: { column } }: Field, value: unknown): value is string =>
  typeof value === "string" && !parts && (column.kind === "varchar" || column.kind === "text");

/** Each row has a place in `sets.flat()`, and the place of the first in its set that the database takes for the same. */
function statementFor({ db }: Context, { resource, key }: Search, sets: readonly KeyValues[][]): Sql {
  const builder = new SqlBuilder(db.dialect);
  const [table, asked] = [builder.alias(), builder.alias()];
  let count = 0;
  const selects = sets.map((set) => {
    const first = count;
    count += set.length;
    const fields = key.filter((field, at) => isText(field, set[0]?.[at]));
    const texts = set.map((values) => fields.map((field) => values[key.indexOf(field)] as Value));
    const rows = texts.map((values, place) => {
      const cells = fields.map((field, at) => builder.bind(field, values[at] as Value));
      return sql` union all select ${raw(first + place)}, ${join(cells)}`;
    });
    const cases = texts.map(
      (values, place) =>
        sql`when ${conditionSql(builder, asked, hasValues(fields, { values }))} then '${raw(first + place)}'`,
    );
    // The table's empty branch of the union gives each value its column's collation.
    const columns = raw(joinText(fields.map((field) => builder.column(table, field))));
    const typed = sql`select 0 as haricot_place, ${columns} from ${builder.table(resource, table)} where 1 = 0`;
    const place = raw(db.dialect.read(sqlText`haricot_place`, { kind: "integer" }));
    return sql`select ${place} as c0, case ${join(cases, " ")} end as c1 from (${typed}${join(rows, "")}) ${raw(asked)}`;
  });
  return join(selects, " union all ");
}

/** Gives one text to the values that a key takes for the same. The database is asked only about those that look alike. */
export class Spellings {
  readonly #lookalikes = new Map<string, Map<string, KeyValues>>();
  readonly #firstSpelling = new Map<string, string>();
  readonly #newRecords = new Map<NewRecord, string>();

  constructor(
    private readonly context: Context,
    private readonly search: Search,
  ) {}

  /** For values that have been learnt. */
  textOf(values: KeyValues): string {
    const text = this.#asSpelt(values);
    return this.#firstSpelling.get(text) ?? text;
  }

  /** The same for all that any database may take for the same. */
  looseTextOf(values: KeyValues): string {
    const { key } = this.search;
    return this.#asSpelt(values.map((value, at) => (isText(key[at] as Field, value) ? foldWidely(value) : value)));
  }

  async learn(all: readonly KeyValues[]): Promise<void> {
    const grown = new Set<Map<string, KeyValues>>();
    for (const values of all) {
      const [loose, text] = [this.looseTextOf(values), this.#asSpelt(values)];
      const set = this.#lookalikes.get(loose) ?? new Map<string, KeyValues>();
      this.#lookalikes.set(loose, set);
      if (!set.has(text) && set.set(text, values).size > 1) grown.add(set);
    }
    const weighed = [...grown].map(
      (set) => [[...set.values()], set.size * this.search.key.length] as [KeyValues[], number],
    );
    for (const sets of splitByWeight(weighed, COMPARISONS_AT_ONCE)) {
      const texts = sets.flat().map((values) => this.#asSpelt(values));
      const rows = await inTransaction(this.context, (context) =>
        context.db.query(statementFor(context, this.search, sets)),
      );
      for (const [place, first] of rows)
        this.#firstSpelling.set(texts[Number(place)] as string, texts[Number(first ?? place)] as string);
    }
  }

  #asSpelt(values: KeyValues): string {
    const texts = values.map((value) => {
      if (!(value instanceof NewRecord)) return JSON.stringify(value);
      if (!this.#newRecords.has(value)) this.#newRecords.set(value, `new ${this.#newRecords.size}`);
      return this.#newRecords.get(value);
    });
    return keyText(this.search.key, texts);
  }
}
