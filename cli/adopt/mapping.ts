import type { LiveColumn } from "../../engine/db/catalog/catalog.js";
import type { FieldType } from "../../engine/model/field-type.js";
import type { Member, Options } from "./declarations.js";
import type { Traits } from "./traits.js";

/** A column's field, as its class declares it. */
export interface Mapping extends Pick<Member, "decorator" | "leading" | "options" | "type"> {
  readonly fieldType: FieldType;
}

export interface ColumnFacts {
  readonly column: LiveColumn;
  readonly traits: Traits;
  /** A unique key has it. */
  readonly indexed: boolean;
  readonly ignoreCase: boolean;
}

/** `type` is the property's, in TypeScript. */
export function mapping<O extends Options>(
  decorator: string,
  type: string,
  makeType: (options: NoInfer<O>) => FieldType,
  options: O,
): Mapping {
  return { decorator, type, options, fieldType: makeType(options) };
}
