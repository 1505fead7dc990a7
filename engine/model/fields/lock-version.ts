import type { ColumnOptions } from "../declarations/options.js";
import { declareMember } from "../declarations/registry.js";
import type { FieldType } from "../field-type.js";
import { bigIntegerType } from "./big-integer.js";
import { integerType } from "./integer.js";
import { timestampType } from "./timestamp.js";

export interface LockVersionOptions extends Pick<
  ColumnOptions,
  "label" | "description" | "column" | "renamedFrom" | "optional"
> {
  /** "integer" by default, which serves a `bigint` column too. "bigint" is a string, for values past 32 bits. */
  readonly type?: "smallint" | "integer" | "bigint" | "timestamp";
}

const TYPES = {
  smallint: () => ({ type: integerType({ min: -(2 ** 15), max: 2 ** 15 - 1 }), first: 0 }),
  integer: () => ({ type: integerType(), first: 0 }),
  bigint: () => ({ type: bigIntegerType(), first: "0" }),
  timestamp: () => ({ type: timestampType(), first: () => new Date() }),
};

/**
 * The column of Hibernate's `@Version`. Each write that changes the record raises it, so that the other application's
 * stale update fails. An update that sends it is refused unless the record still has that value.
 */
export function LockVersion(options: LockVersionOptions = {}): PropertyDecorator {
  const { type: name = "integer" } = options;
  const isKnown = Object.hasOwn(TYPES, name);
  const { type: base, first } = TYPES[isKnown ? name : "integer"]();
  const problems = isKnown ? [] : [`has the type "${name}". Use one of: ${Object.keys(TYPES).join(", ")}.`];
  const type: FieldType = { ...base, aggregates: undefined, options: ["type"], problems };
  return declareMember({ kind: "field", type, options: { ...options, default: first }, stamp: "version" });
}
