import { ARCHIVED } from "../../model/archive.js";
import { stringifyExactly } from "../../model/exact-json.js";
import type { FieldType, Value } from "../../model/field-type.js";
import { booleanType } from "../../model/fields/boolean.js";
import type { RecordData } from "../../records/context.js";
import type { Selection } from "../../records/plan/selection.js";

export interface ExportColumn {
  readonly name: string;
  /** Where it is not the name. */
  readonly heading?: string;
  /** Absent for titles, a list of ids, a count and the version. */
  readonly type?: FieldType;
  readonly holdsTitles?: boolean;
}

/** Writes a whole file, in pieces. */
export type FileWriter = (
  columns: readonly ExportColumn[],
  pages: AsyncIterable<RecordData[]>,
  title: string,
) => AsyncGenerator<Uint8Array>;

export const headingOf = ({ heading, name }: ExportColumn): string => heading ?? name;

/** In the order asked for, or else as declared. */
export function columnsOf(selection: Selection, asked: readonly string[]): ExportColumn[] {
  const { fields, idLists, computed = [], counts, version, archived, tests = {} } = selection;
  const flags = [...(archived?.isNamed ? [ARCHIVED] : []), ...Object.keys(tests)];
  const all: ExportColumn[] = [
    ...fields,
    ...idLists.map(({ key }) => ({ name: key })),
    ...computed,
    ...counts.map(({ key }) => ({ name: key })),
    ...flags.map((name) => ({ name, type: booleanType() })),
    ...(version ? [{ name: "version" }] : []),
  ];
  return asked.includes("*") ? all : [...new Set(asked)].flatMap((name) => all.find((one) => one.name === name) ?? []);
}

/** A value as the text of one cell. */
export function cellText({ type }: ExportColumn, value: Value): string {
  if (type?.column.kind === "json" || (type?.element && typeof value === "object")) return stringifyExactly(value);
  if (typeof value !== "object") return String(value);
  const isSimple = Array.isArray(value) && value.every((id) => /^[\w~-]+$/.test(String(id)));
  return isSimple ? value.join("; ") : JSON.stringify(value);
}
