// What the builders of totals and of formulas share.
import type { Derivation } from "../model/derived.js";
import type { FieldType } from "../model/field-type.js";
import type { Field, Relation, ResourceModel } from "../model/model.js";

/** Its message continues a sentence that starts with `Class.field`, and gives the fix. */
export class Misdeclared extends Error {}

/** Finds members while the derived ones are still being built. */
export interface Names {
  find(resource: ResourceModel, name: string): Field | Relation | undefined;
  derivedIn(resource: ResourceModel): string[];
}

export interface Draft extends Omit<Derivation, "resource" | "follows"> {
  readonly type: FieldType;
  /** Where absent, the field's name decides. */
  readonly additive?: boolean;
}

/** Text that ignores case is compared by its column's collation, and a derived field has no column. */
export function withoutIgnoredCase(type: FieldType): FieldType {
  const { column } = type;
  return column.kind === "varchar" && column.ignoreCase ? { ...type, column: { ...column, ignoreCase: false } } : type;
}
