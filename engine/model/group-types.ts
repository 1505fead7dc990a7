// The types of `records.groups`, from the class alone.
import type { ArchivedChoice } from "./archive.js";
import type { Period, Weekday } from "./periods.js";
import type { Filter, Id, Stored } from "./record-types.js";

type IsAny<V> = 0 extends 1 & V ? true : false;

/** `Depth` has an element for each relation that may still be followed. */
type Entry<V, Name extends string, Depth> = [V] extends [string | number | boolean | Date]
  ? { path: Name; value: V }
  : [V, Depth] extends [{ id: Id }, [unknown, ...infer Rest]]
    ? Entries<Stored<V>, `${Name}.`, Rest>
    : never;
type Entries<S, Prefix extends string, Depth> = {
  [K in keyof S & string]-?: IsAny<S[K]> extends true ? never : Entry<NonNullable<S[K]>, `${Prefix}${K}`, Depth>;
}[keyof S & string];
type EntriesOf<T> = IsAny<T> extends true ? { path: string; value: never } : Entries<Stored<T>, "", [1, 2]>;
type PathsTo<E, V> = E extends { path: infer P extends string; value: V } ? P : never;
type ValueAt<E, P> = E extends { path: infer Own; value: infer V } ? (P extends Own ? V : never) : never;
type ValueOf<T, P> = IsAny<T> extends true ? unknown : ValueAt<EntriesOf<T>, P> | null;

/** A field that holds a `V`, of the class or up to two belongs-to relations away: `customer.country`. */
type FieldPath<T, V = unknown> = PathsTo<EntriesOf<T>, V>;
export type GroupBy<T> = FieldPath<T> | `${FieldPath<T, string | Date>}:${Period}`;
export type Summable<T> = FieldPath<T, number | string>;
export type Ordered<T> = FieldPath<T, number | string | Date>;

/** What the groups hold. */
export interface GroupParts<By, Sum, Avg, Min, Max> {
  /** `status`, `customer.country` or `issuedOn:month`. Without it, all the records are one group. */
  readonly by?: readonly By[];
  readonly sum?: readonly Sum[];
  readonly avg?: readonly Avg[];
  readonly min?: readonly Min[];
  readonly max?: readonly Max[];
}

export interface GroupOptions<T> {
  readonly filter?: Filter<T>;
  readonly q?: string;
  readonly archived?: ArchivedChoice;
  /** In which a timestamp's periods begin: `Europe/Berlin` or `+05:30`. UTC by default. */
  readonly timeZone?: string;
  /** Monday by default. */
  readonly weekStart?: Weekday;
  /** `count`, `-sum.total`, or a field of `by`. */
  readonly sort?: readonly string[];
  readonly limit?: number;
  readonly offset?: number;
}

type Aggregated<T, Part extends string, Paths extends string> = [Paths] extends [never]
  ? unknown
  : Record<Part, { [P in Paths]: ValueOf<T, P> }>;

/** One group, with the parts that were asked for. A period's key is its first day, "2026-03-01". */
export type GroupOf<
  T,
  By extends string,
  Sum extends string,
  Avg extends string,
  Min extends string,
  Max extends string,
> = {
  key: {
    [P in By as P extends `${infer Path}:${Period}` ? Path : P]: P extends `${string}:${Period}`
      ? string | null
      : ValueOf<T, P>;
  };
  count: number;
  /** Matches the records that have this key. Null where no filter can name it. */
  filter: Filter<T> | null;
} & Aggregated<T, "sum", Sum> &
  Aggregated<T, "avg", Avg> &
  Aggregated<T, "min", Min> &
  Aggregated<T, "max", Max>;
