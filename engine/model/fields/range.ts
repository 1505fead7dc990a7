import { InvalidValue } from "../field-type.js";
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

/** Reads the declared bounds as values of the field's own type, and reports those that are not. */
export function readRange<V>(
  declared: Range<unknown>,
  parse: (input: unknown) => V,
  compare: Compare<V>,
): { range: Range<V>; problems: string[] } {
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
  return { range: { min, max }, problems };
}

export function compareNatively<V extends string | number | bigint>(a: V, b: V): number {
  return a < b ? -1 : a > b ? 1 : 0;
}
