import { isObject } from "../is-object.js";
import type { IdSource } from "../model.js";

export interface CounterOptions {
  readonly table: string;
  /** "next_val" by default. */
  readonly column?: string;
  /** Picks the row of a table that holds several counters: `{ sequence_name: "default" }`. */
  readonly where?: Readonly<Record<string, string>>;
  /** The most ids that another application takes at once; 1,000 by default. Each draw leaves a gap of that size. */
  readonly allocationSize?: number;
}

export interface IdSourceOptions {
  /** The client gives the id on create. */
  readonly assigned?: boolean;
  /** A trigger, or the default of an existing column, gives the id, of whatever type. */
  readonly databaseDefault?: boolean;
  /** A sequence to draw from, where an existing column has no default. */
  readonly sequence?: string;
  /** A table that another application counts ids in, such as Hibernate's `hibernate_sequence` on MySQL. */
  readonly counter?: string | CounterOptions;
  /** Nobody has said yet where the other application takes its ids from, so no record can be created. */
  readonly unknownSource?: boolean;
}

export const ID_SOURCE_OPTIONS = ["assigned", "sequence", "counter", "unknownSource"];

const ALLOCATION_SIZE = 1_000;

const isName = (name: unknown): boolean => typeof name === "string" && name !== "";

function isCounter(counter: unknown): boolean {
  if (!isObject(counter)) return isName(counter);
  const { table, column = table, where = {}, allocationSize = 1, ...others } = counter;
  const isSize = Number.isSafeInteger(allocationSize) && (allocationSize as number) >= 1;
  const isRow = isObject(where) && Object.values(where).every((value) => typeof value === "string");
  return isName(table) && isName(column) && isRow && isSize && Object.keys(others).length === 0;
}

export function idSourceProblems(type: string, options: IdSourceOptions): string[] {
  const { assigned, sequence, counter, unknownSource } = options;
  if (counter === undefined && !unknownSource) return [];
  if ([assigned, sequence, counter, unknownSource].filter(Boolean).length > 1)
    return [`has several sources of ids. Keep one of: ${ID_SOURCE_OPTIONS.join(", ")}.`];
  if (type !== "serial" && type !== "bigint") return ["is no number, so it takes neither counter nor unknownSource."];
  if (unknownSource || isCounter(counter)) return [];
  return [
    "has a counter that is neither a table's name nor like " +
      '{ table: "ids", column: "next_val", where: { sequence_name: "default" }, allocationSize: 50 }.',
  ];
}

export function idSourceOf(type: string, options: IdSourceOptions): IdSource {
  const { assigned, sequence, counter, unknownSource, databaseDefault } = options;
  if (databaseDefault && !assigned && sequence === undefined && !counter && !unknownSource) return { kind: "database" };
  if (assigned || type === "text") return { kind: "client" };
  if (unknownSource) return { kind: "unknown" };
  if (sequence !== undefined) return { kind: "sequence", sequence };
  if (!counter) return { kind: type === "uuid" ? "uuid" : "database" };
  const given: CounterOptions = typeof counter === "string" ? { table: counter } : counter;
  const { table, column = "next_val", where = {}, allocationSize = ALLOCATION_SIZE } = given;
  return { kind: "counter", counter: { table, column, where, allocationSize } };
}
