// A related record as a file names it: "Ada Lovelace", "Ada Lovelace (#12)" where that is not enough, or "#12".
import { join, joinText, raw, sql, sqlText } from "../db/sql.js";
import { TextValue, type Value } from "../model/field-type.js";
import { grouped } from "../model/grouped.js";
import type { Field } from "../model/model.js";
import type { Context, RecordData } from "../records/context.js";
import { idAnd, type Selection } from "../records/plan/selection.js";
import type { AccessScope } from "../records/plan/access-scope.js";
import { readByIds, RecordsById } from "../records/read-by-ids.js";
import { project } from "../records/reading.js";
import { chunksOf } from "../records/sql/chunks.js";
import { andCondition } from "../records/sql/where.js";

/** A longer title is cut short, and then needs its id. */
const LONGEST_TITLE = 400;
/** Of the records that share a title, no more are read. */
const MOST_NAMESAKES = 10;
const WITH_ID = /^(?:(.*) \(#(.+)\)|#(.+))$/s;

const tidy = (text: string): string => text.replace(/\s+/g, " ").trim();
const squeezed = (text: string): string => text.replace(/\s/g, "");

export const withId = (title: string, id: unknown): string => `${title} (#${String(id)})`;

/** Knows only the records, and the title fields, that the scope shows. */
export class Titles {
  /** None where the id is the whole title. */
  readonly fields: readonly Field[];
  readonly #selection: Selection;

  constructor(
    private readonly context: Context,
    private readonly scope: AccessScope,
  ) {
    const { resource } = scope;
    const readable = resource.title.filter((field) => scope.canRead(field));
    this.fields = readable.some((field) => field !== resource.key.idField) ? readable : [];
    this.#selection = idAnd(resource, this.fields);
  }

  of(record: RecordData): string {
    const words = this.fields.map(({ name }) => {
      const value = (record[name] ?? "") as Value;
      return typeof value === "object" ? JSON.stringify(value) : String(value);
    });
    const title = tidy(words.join(" "));
    if (title.length > LONGEST_TITLE) return `${title.slice(0, LONGEST_TITLE).replace(/\p{Cs}$/u, "")}…`;
    return title || `#${String(record.id)}`;
  }

  async read(ids: readonly Value[]): Promise<RecordsById> {
    return new RecordsById(await readByIds(this.context, this.#selection, ids, { rows: this.scope.rows }), ids);
  }

  /** The records that each text may mean. `unsaved` ones count too, and follow the stored ones. */
  async find(texts: readonly string[], unsaved: readonly RecordData[] = []): Promise<Map<string, RecordData[]>> {
    const named = texts.map((text) => ({ text, ...this.#idIn(text) }));
    const stored = await this.read(named.flatMap(({ id }) => (id === undefined ? [] : [id])));
    const unsavedById = new RecordsById(unsaved);
    const found = new Map<string, RecordData[]>();
    for (const { text, id, title } of named) {
      const record = id === undefined ? undefined : (stored.get(id) ?? unsavedById.get(id));
      // If the name in "Ada (#12)" has been edited, record 12 is probably not meant.
      if (record && (title === undefined || this.fits(record, title))) found.set(text, [record]);
    }
    const open = named.flatMap(({ text, title }) => (title !== undefined && found.has(text) ? [] : text));
    const keyOf = (record: RecordData): string => squeezed(this.of(record)).toLowerCase();
    const [alike, unsavedAlike] = [grouped(await this.#search(open), keyOf), grouped(unsaved, keyOf)];
    for (const text of open) {
      const key = squeezed(text).toLowerCase();
      const byId = found.get(text) ?? [];
      const byTitle = this.#closest(text, alike.get(key), unsavedAlike.get(key));
      found.set(text, [...byId, ...byTitle.filter(({ id }) => !byId.some((one) => one.id === id))]);
    }
    return found;
  }

  #idIn(text: string): { id?: Value; title?: string } {
    const [, title, ...ids] = WITH_ID.exec(text.trim()) ?? [];
    const written = ids.find(Boolean);
    const id = written === undefined ? undefined : this.scope.resource.key.parse(new TextValue(written));
    return id === undefined ? {} : { id, title };
  }

  fits(record: RecordData, text: string): boolean {
    return this.of(record).toLowerCase() === tidy(text).toLowerCase();
  }

  /** Letter case counts only where it tells records apart. A full group may lack the best match, so it stays whole. */
  #closest(text: string, stored: RecordData[] = [], unsaved: RecordData[] = []): RecordData[] {
    if (stored.length >= MOST_NAMESAKES) return stored.slice(0, MOST_NAMESAKES);
    const fitting = [...stored, ...unsaved].filter((record) => this.fits(record, text));
    const exact = fitting.filter((record) => this.of(record) === tidy(text));
    // A stored record may come once more, as the row that updates it.
    return (exact.length > 0 ? exact : fitting).slice(0, 2 * MOST_NAMESAKES);
  }

  /** Compares without spaces, since only the records know where one field ends and the next begins. */
  async #search(texts: readonly string[]): Promise<RecordData[]> {
    const { db } = this.context;
    const { resource, rows } = this.scope;
    const wanted = new Set(texts.filter((text) => text.length <= LONGEST_TITLE && !text.includes("\0")).map(squeezed));
    const records = new Map<unknown, RecordData>();
    for (const chunk of this.fields.length > 0 ? chunksOf([...wanted]) : []) {
      const { alias, projection, decode } = project(this.context, this.#selection);
      const { builder } = projection;
      const parts = this.fields.map((field) => sqlText`coalesce(${builder.read(alias, field)}, '')`);
      const title = raw(sqlText`lower(replace(concat(${joinText(parts)}), ' ', ''))`);
      const window = sql`partition by ${db.dialect.digest([title])} order by ${raw(builder.id(resource, alias).list)}`;
      const kept = projection.add(sql`case when row_number() over (${window}) <= ${raw(MOST_NAMESAKES)} then 'y' end`);
      const among = join(chunk.map((text) => sql`lower(${db.dialect.bind(text, { kind: "text" })})`));
      const all = sql`select ${projection.columns} from ${builder.table(resource, alias)} where ${title} in (${among})${andCondition(builder, alias, rows)}`;
      for (const row of await db.query(sql`select * from (${all}) alike where ${raw(sqlText`c${kept}`)} is not null`)) {
        const record = decode(row);
        if (record) records.set(record.id, record);
      }
    }
    return [...records.values()];
  }
}
