// All that the user decides about a file.
import type { Candidate } from "../../engine/exchange/import/preview-shape.js";
import type { Query } from "./transfer.js";

export type Option = "key" | "decimal" | "dateOrder" | "timeZone" | "encoding" | "sheet" | "headerRow" | "separator";

export interface RowEdit {
  /** Text by column. It is kept while the row is left out. */
  readonly cells?: Readonly<Record<string, string>>;
  readonly isLeftOut?: boolean;
}

/** The record that a relation's value means. Null is none. */
export interface LinkChoice {
  readonly column: string;
  readonly value: string;
  readonly record: Candidate | null;
}

export interface Choices {
  readonly options: Partial<Record<Option, string>>;
  readonly columns: Readonly<Record<string, string>>;
  /** By sheet and line. */
  readonly edits: ReadonlyMap<string, Readonly<Record<number, RowEdit>>>;
  readonly links: readonly LinkChoice[];
}

export const NO_CHOICES: Choices = { options: {}, columns: {}, edits: new Map(), links: [] };

export const sheetOf = ({ options }: Choices): string => options.sheet ?? "";
export const editsOf = (choices: Choices): Readonly<Record<number, RowEdit>> =>
  choices.edits.get(sheetOf(choices)) ?? {};

export function toQuery(choices: Choices): Query {
  const { options, columns, links } = choices;
  const edits = Object.entries(editsOf(choices)).map(([line, { cells = {}, isLeftOut }]) => [
    line,
    isLeftOut ? null : cells,
  ]);
  const idsIn = (header: string): object =>
    Object.fromEntries(
      links.flatMap(({ column, value, record }) => (column === header ? [[value, record?.id ?? null]] : [])),
    );
  return {
    ...options,
    columns: JSON.stringify(columns),
    edits: JSON.stringify(Object.fromEntries(edits)),
    links:
      links.length > 0
        ? JSON.stringify(Object.fromEntries(links.map(({ column }) => [column, idsIn(column)])))
        : undefined,
  };
}
