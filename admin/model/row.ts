import { stringifyExactly } from "../../engine/model/exact-json.js";
import type { JsonValue } from "../../engine/model/field-type.js";
import type { ResourceMeta } from "../../engine/model/meta.js";

/** A record as the REST API gives it. */
export interface Row {
  readonly id: number | string;
  readonly [name: string]: JsonValue | undefined;
}

export function asText(value: JsonValue | undefined): string {
  if (value === null || value === undefined) return "";
  return typeof value === "object" ? stringifyExactly(value) : String(value);
}

const LONGEST_TITLE = 80;

/** What people call a record: its title fields, or its id where they are empty. */
export function titleOf({ title }: { readonly title: readonly string[] }, row: Row): string {
  const words = title.filter((name) => name !== "id" || title.length > 1).map((name) => asText(row[name]));
  const letters = Array.from(words.filter((word) => word.trim() !== "").join(" "));
  return (
    (letters.length > LONGEST_TITLE ? [...letters.slice(0, LONGEST_TITLE), "…"] : letters).join("") || `#${row.id}`
  );
}

/** A row rule opens some records and not others; the server says which in `_can`. */
export function mayDo({ can }: ResourceMeta, action: "update" | "delete", row: Row): boolean {
  return can[action] && (row._can as Record<string, boolean> | undefined)?.[action] !== false;
}

/** The related records that came with a record, under the relation's name. */
export function includedRows(row: Row | undefined, relationName: string): Row[] {
  return [row?.[relationName] ?? []].flat() as Row[];
}
