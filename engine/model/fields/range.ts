import { type FieldType, InvalidValue, ORDER_OPERATORS } from "../field-type.js";
import { CodedInvalidValue, msg } from "../message.js";

export interface Range<V> {
  readonly min?: V;
  readonly max?: V;
}

type Compare<V> = (a: V, b: V) => number;

/** Keeps the bound apart, for a reader who spells it differently. */
export class OutOfRange extends CodedInvalidValue {
  constructor(
    readonly side: "least" | "most",
    readonly bound: string,
  ) {
    super(
      side === "least"
        ? msg`range.below: Must be at least ${{ bound }}.`
        : msg`range.above: Must be at most ${{ bound }}.`,
    );
  }
}

export function checkRange<V extends string | number>(value: V, { min, max }: Range<V>, compare: Compare<V>): void {
  if (min !== undefined && compare(value, min) < 0) throw new OutOfRange("least", String(min));
  if (max !== undefined && compare(value, max) > 0) throw new OutOfRange("most", String(max));
}

/** What the types with a `min` and a `max` have in common. */
type Ranged<V> = Omit<FieldType, "column" | "graphql" | "jsonSchema" | "fromStored"> & {
  readonly rules: Range<V>;
  readonly problems: string[];
};

/** Reads the declared bounds as values of the field's own type, and reports those that are not. */
export function rangedType<V extends string | number>(
  name: string,
  declared: Range<unknown>,
  parse: (input: unknown) => V,
  compare: Compare<V> = compareNatively,
): Ranged<V> {
  const problems: string[] = [];
  const read = (bound: "min" | "max"): V | undefined => {
    try {
      return declared[bound] === undefined ? undefined : parse(declared[bound]);
    } catch (error) {
      if (!(error instanceof InvalidValue)) throw error;
      problems.push(`has a ${bound} that does not fit its type. ${error.message}`);
      return undefined;
    }
  };
  const [min, max] = [read("min"), read("max")];
  if (min !== undefined && max !== undefined && compare(min, max) > 0) {
    problems.push("has a min above its max. Swap them.");
  }
  const rules = { min, max };
  return {
    name,
    widget: name,
    options: ["min", "max"],
    rules,
    operators: ORDER_OPERATORS,
    sortable: true,
    problems,
    parse,
    check: (value: V) => checkRange(value, rules, compare),
    toStored: String,
  };
}

/** Faults in the bounds of a length. */
export function lengthProblems(min: number, max = Number.MAX_SAFE_INTEGER): string[] {
  if (![min, max].every(Number.isInteger) || min < 0 || max < 1)
    return ["has a min or max that is no length. Give whole numbers, with max at least 1."];
  return min > max ? ["has a min above its max. Swap them."] : [];
}

export function compareNatively<V extends string | number | bigint>(a: V, b: V): number {
  return a < b ? -1 : a > b ? 1 : 0;
}
