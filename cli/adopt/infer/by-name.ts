// Which table a column with no foreign key seems to point to, going by names and types.
import pluralize from "pluralize";
import type { LiveColumn, LiveTable } from "../../../engine/db/catalog/catalog.js";
import { squashed, wordsOf } from "../words.js";

export interface Pointed {
  readonly table: LiveTable;
  readonly key: LiveColumn;
}

/** Any table's key may have one of these names, so they say nothing of which. */
const BARE_KEY = /^(id|uuid|guid|code|key|name|no|number|pk|oid|rowid)$/;
const MARK = /^(id|uuid|guid|fk|key|code|no|ref)$/;

function familyOf({ type, sqlType }: LiveColumn): string {
  if (type.kind === "integer" || (type.kind === "decimal" && type.scale === 0)) return "number";
  return type.kind === "varchar" || type.kind === "text" ? "text" : sqlType;
}

/** The words of what a column names: "billing address" in `billing_address_id` and `idBillingAddress`. */
function stemOf(column: string): string[] | undefined {
  const words = wordsOf(column);
  const [first = "", last = ""] = [words[0], words.at(-1)];
  if (words.length === 1) return /.{3}id$/.test(first) ? [first.slice(0, -2)] : undefined;
  return MARK.test(last) ? words.slice(0, -1) : MARK.test(first) ? words.slice(1) : undefined;
}

/** The whole, and then with ever fewer of the first words. */
const endingsOf = (words: readonly string[]): string[] =>
  words.map((_, start) => pluralize.singular(words.slice(start).join("")));

/** `parent_id`, `pid`, `parent`, and `post_parent` in `posts`. */
function namesParent({ name }: LiveColumn, source: LiveTable): boolean {
  const entity = endingsOf(wordsOf(source.name)).at(-1);
  return squashed(name) === "pid" || ["parent", `${entity}parent`].includes((stemOf(name) ?? wordsOf(name)).join(""));
}

/** What `source` may call a table whose name starts like its own: "category", for `cms_page_category` in `cms_page`. */
function siblingNamesOf(table: LiveTable, source: LiveTable): string[] {
  const [words, own] = [wordsOf(table.name), wordsOf(source.name)];
  const shared = words.findIndex((word, place) => pluralize.singular(word) !== pluralize.singular(own[place] ?? ""));
  return endingsOf(words).slice(1, shared + 1);
}

/** Lower is better. A table's name may have a prefix, as `sys_user` has, and a column's a role, as `owner_user_id`. */
function distanceOf(column: LiveColumn, source: LiveTable, { table, key }: Pointed): number {
  const stem = stemOf(column.name);
  if (namesParent(column, source)) return table === source ? 0 : Infinity;
  const names = endingsOf(wordsOf(table.name)).slice(0, 2);
  const matches = endingsOf(stem ?? []).flatMap((ending, roleWords) => {
    const prefixWords = names.indexOf(ending);
    return prefixWords < 0 ? [] : 2 * roleWords + prefixWords;
  });
  const isKeysName = squashed(key.name) === squashed(column.name) && !BARE_KEY.test(squashed(key.name));
  const isSibling = stem !== undefined && siblingNamesOf(table, source).includes(pluralize.singular(stem.join("")));
  const byName = Math.min(...matches, isSibling ? 1.25 : Infinity, isKeysName ? 1.5 : Infinity);
  return byName + (table.schema === source.schema ? 0 : 0.25);
}

/** With `owner_type` beside it, `owner_id` points to another table in each row. */
function isPolymorphic({ name }: LiveColumn, { columns }: LiveTable): boolean {
  const stem = stemOf(name)?.join("");
  return columns.some((other) => [`${stem}type`, `${stem}table`].includes(squashed(other.name)));
}

/** The tables that fit best, and equally well. */
export function pointedByName(column: LiveColumn, source: LiveTable, all: readonly Pointed[]): Pointed[] {
  if (isPolymorphic(column, source)) return [];
  const ranked = all
    .filter(({ key }) => key !== column && familyOf(key) === familyOf(column))
    .map((pointed) => ({ pointed, distance: distanceOf(column, source, pointed) }));
  const least = Math.min(...ranked.map(({ distance }) => distance));
  return ranked.flatMap(({ pointed, distance }) => (distance === least && distance < Infinity ? pointed : []));
}
