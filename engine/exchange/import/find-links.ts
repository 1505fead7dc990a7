// The records that a column's values stand for: by id, by a unique field, or by title.
import { unlessInvalid, type Value } from "../../model/field-type.js";
import { labelOf, type Message, msg, pluralOf } from "../../model/message.js";
import type { Field } from "../../model/model.js";
import type { Context, RecordData } from "../../records/context.js";
import type { AccessScope } from "../../records/plan/access-scope.js";
import { keyText } from "../../records/plan/unique-keys.js";
import { textOf, type TypedCell } from "../read/table.js";
import { Titles } from "../titles.js";
import { writtenIn } from "../values/conventions.js";
import { converterFor, type ValueOptions } from "../values/converter.js";
import type { ImportItem } from "./staged.js";
import { findIds, valueOrNone, valuesOf } from "./lookup.js";
import type { Candidate } from "./preview-shape.js";

export type Part = string | TypedCell;

/** A value that names no record, or several. */
export class Unmatched {
  constructor(
    /** Takes the value, quoted. */
    readonly reason: (value: string) => Message,
    readonly candidates?: readonly Candidate[],
  ) {}
}

/** By each part's text: an id, a row of this file, null for no value, or why there is no one record. */
export type Found = Map<string, Value | ImportItem | null | Unmatched>;

export interface Search {
  readonly context: Context;
  /** Of the related resource. */
  readonly scope: AccessScope;
  readonly values: ValueOptions;
  /** The file's rows, where they are of that resource too. */
  readonly items: readonly ImportItem[];
  /** The stored record that each of those rows updates, if any. */
  readonly updates?: ReadonlyMap<ImportItem, Value>;
}

/** A new row has no id, so it is told from its namesakes by its line: "Ada (line 3)". */
export const withLine = (title: string, line: number | string): string => `${title} (line ${line})`;
const WITH_LINE = /^(.*) \(line (\d+)\)$/s;

export async function findByKey(search: Search, key: Field, parts: readonly Part[]): Promise<Found> {
  const { resource, rows } = search.scope;
  const convert = converterFor(key.type, parts, search.values);
  const values = parts.map((part) => {
    const input = unlessInvalid(() => convert(part));
    return input === null ? null : valueOrNone(key, input);
  });
  const wanted = values.flatMap((value) => (value === null || value === undefined ? [] : [[value]]));
  const ids: Map<string, Value | ImportItem> = await findIds(search.context, resource, [key], wanted, rows);
  for (const item of search.items) {
    const own = valuesOf(resource, [key], item);
    if (own && !ids.has(keyText([key], own))) ids.set(keyText([key], own), item);
  }
  const [label, field] = [labelOf(resource), labelOf(key)];
  const missing = new Unmatched(
    (value) => msg`link.noKey: There is no ${{ label }} with the ${{ field }} ${{ value }}.`,
  );
  return new Map(
    parts.map((part, position) => {
      const value = values[position];
      const id = value === undefined ? undefined : ids.get(keyText([key], [value]));
      return [textOf(part), value === null ? null : (id ?? missing)];
    }),
  );
}

/** Each row as the record that it will be. An update keeps the parts of its title that the file leaves out. */
async function recordsOf({ items, updates }: Search, titles: Titles): Promise<Map<RecordData, ImportItem>> {
  const partial = items.filter(({ data }) => titles.fields.some(({ name }) => data[name] === undefined));
  const stored = await titles.read(partial.map((item) => updates?.get(item)).filter((id) => id !== undefined));
  return new Map(
    items.map((item): [RecordData, ImportItem] => {
      const id = updates?.get(item);
      const before = id === undefined ? undefined : stored.get(id);
      const values = titles.fields.map((field) => {
        const given = item.data[field.name];
        return [field.name, given === undefined ? before?.[field.name] : valueOrNone(field, given)] as const;
      });
      return [{ ...Object.fromEntries(values), id: item.givenId }, item];
    }),
  );
}

export async function findByTitle(search: Search, parts: readonly Part[]): Promise<Found> {
  const { context, scope, updates } = search;
  const [label, labels] = [labelOf(scope.resource), pluralOf(scope.resource)];
  const titles = new Titles(context, scope);
  const unsaved = await recordsOf(search, titles);
  const byLine = new Map([...unsaved].map(([record, { row }]) => [String(row.line), record]));
  const onNamedLine = (text: string): RecordData[] => {
    const [, title = "", line = ""] = WITH_LINE.exec(text.trim()) ?? [];
    const record = byLine.get(line);
    return record && titles.fits(record, title) ? [record] : [];
  };
  // A row that updates a record is that record, and not a second one with its title.
  const identityOf = (record: RecordData): unknown => {
    const item = unsaved.get(record);
    return item ? (updates?.get(item) ?? item) : record.id;
  };
  const candidateFor = (record: RecordData): Candidate => {
    const [title, line] = [titles.of(record), unsaved.get(record)?.row.line];
    return line === undefined ? { id: String(record.id), title } : { id: `line ${line}`, title, line };
  };
  const missing = new Unmatched((value) => msg`link.noTitle: There is no ${{ label }} ${{ value }}.`);
  const several = (value: string): Message => msg`link.several: Several ${{ labels }} are called ${{ value }}.`;
  const found: Found = new Map();
  for (const [text, titled] of await titles.find(parts.map(textOf), [...unsaved.keys()])) {
    const all = [...titled, ...onNamedLine(text)];
    const records = all.filter((record, at) => all.findIndex((one) => identityOf(one) === identityOf(record)) === at);
    const [only, other] = records;
    if (!only) found.set(text, writtenIn(text) === "" ? null : missing);
    else if (!other) found.set(text, unsaved.get(only) ?? (only.id as Value));
    else found.set(text, new Unmatched(several, records.map(candidateFor)));
  }
  return found;
}
