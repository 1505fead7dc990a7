// Tables that have no key, declared with `keyless: true`.
import type { DeclaredOptions } from "../declarations/options.js";
import { membersOf, type NamedDeclaration } from "../declarations/registry.js";
import { Id } from "../fields/id.js";

class NumberedRow {
  @Id({ type: "text", column: "haricot_row", max: 40 }) id!: string;
}

/** No fields stand in for the key, so `records/sql/numbered-rows.ts` makes the ids, and no write can name a row. */
export const numbersRows = ({ keyless, key }: DeclaredOptions): boolean => keyless === true && key === undefined;

export const numberedId = (): readonly NamedDeclaration[] => membersOf(NumberedRow);
