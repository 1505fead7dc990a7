// Tables that hold a list or map of another table's records, as JPA's @ElementCollection makes them.
import pluralize from "pluralize";
import type { LiveForeignKey, LiveTable } from "../../engine/db/catalog/catalog.js";
import { wordsOf } from "./words.js";

export interface Collection {
  readonly owner: LiveForeignKey;
  /** What its owner calls it: "tags", for `customer_tags`. */
  readonly words: readonly string[];
}

/** The position in a list, or the key in a map. */
const PLACE = /^(order|key|idx|index|position)$/;

/** It is named after its one parent, and has no identity but that parent, its place and its values. */
export function asCollection({ name, view, columns, primaryKey, foreignKeys }: LiveTable): Collection | undefined {
  const [owner, ...others] = foreignKeys;
  if (view || !owner || others.length > 0) return undefined;
  const [words, ownerWords] = [wordsOf(name), wordsOf(owner.table.name)];
  const singular = (some: readonly string[]): string => pluralize.singular(some.join(""));
  const isNamedAfter = singular(words.slice(0, ownerWords.length)) === singular(ownerWords);
  const hasOwnId = columns.some((column) => column.identity || /^id$/i.test(column.name));
  if (!isNamedAfter || words.length === ownerWords.length || hasOwnId) return undefined;
  const rest = primaryKey.filter((column) => !owner.columns.includes(column));
  const isUnderOwner = rest.length > 0 && rest.length === primaryKey.length - owner.columns.length;
  const isPlace = rest.length === 1 && PLACE.test(wordsOf(rest[0] ?? "").at(-1) ?? "");
  const fits = primaryKey.length === 0 || (isUnderOwner && (isPlace || primaryKey.length === columns.length));
  return fits ? { owner, words: words.slice(ownerWords.length) } : undefined;
}
