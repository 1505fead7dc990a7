import { badRequest, type Message, msg, sentences } from "../../model/message.js";
import { quote, suggestion } from "../../model/suggest.js";
import type { Problems } from "../problems.js";
import { isBlank, type Table } from "../read/table.js";
import { dataName, fold, type Target, type Targets } from "./targets.js";

export interface Column {
  readonly position: number;
  /** The file's name for it, made unique. */
  readonly header: string;
  readonly target?: Target;
}

export const isSecret = ({ target }: Column): boolean => target?.kind === "field" && target.field.type.secret === true;

/** The column that fills a field or a relation. */
export const columnFor = (columns: readonly Column[], name: string): Column | undefined =>
  columns.find(({ target }) => target && dataName(target) === name);

/** The caller's choice for a column, by its exact name or else by a like one. */
export function chosenFor(chosen: ReadonlyMap<string, string>, header: string): string | undefined {
  return chosen.get(header) ?? [...chosen].find(([name]) => fold(name) !== "" && fold(name) === fold(header))?.[1];
}

/** Leaves out the columns that have neither a name nor values. */
export function namedColumns({ header, rows }: Table): (Column & { readonly firstUsed?: number })[] {
  const width = rows.reduce((widest, { cells }) => Math.max(widest, cells.length), header.length);
  const taken = new Set<string>();
  return Array.from({ length: width }, (_, position) => position).flatMap((position) => {
    const own = header[position]?.trim() ?? "";
    const firstUsed = own === "" ? rows.find(({ cells }) => !isBlank(cells[position]))?.line : undefined;
    if (own === "" && firstUsed === undefined) return [];
    const name = own === "" || taken.has(own) ? `${own} #${position + 1}`.trim() : own;
    taken.add(name);
    return [{ position, header: name, firstUsed }];
  });
}

export function mapColumns(
  table: Table,
  targets: Targets,
  chosen: ReadonlyMap<string, string>,
  problems: Problems,
): Column[] {
  const names = targets.all
    .filter((one) => one.kind === "field" || (one.kind === "link" && one.keys.length > 0))
    .map(({ name }) => name);
  const filled = new Map<string, string>();
  return namedColumns(table).map(({ position, header, firstUsed }): Column => {
    const choice = chosenFor(chosen, header);
    if (choice === "") return { position, header };
    const target = targets.find(choice ?? header);
    const refuse = (message: Message, line = table.headerLine): void => problems.add({ line, column: header, message });
    const advice = msg`column.mapIt: Map it to a field, or leave it out, with the option columns.`;
    if (!target && choice !== undefined) {
      const message = msg`field.noSuch: There is no field ${{ name: quote(choice) }}.`;
      throw badRequest("columns", message, suggestion(choice, names));
    }
    if (table.headerLine === 0 && !target) refuse(sentences(msg`column.unnamed: Has no name.`, advice), firstUsed);
    else if (firstUsed !== undefined && !target) {
      const message = msg`column.valueWithoutName: Has a value but no name. Is there a separator in a value that has no quotation marks?`;
      refuse(sentences(message, advice), firstUsed);
    } else if (!target) {
      const hint = suggestion(header, names) ?? msg`hint.fields: The fields are: ${{ names: names.join(", ") }}.`;
      refuse(sentences(msg`column.unknown: Is no field.`, hint, advice));
    } else {
      const other = filled.get(dataName(target));
      if (other !== undefined)
        refuse(
          msg`column.sameField: Is for the same field as ${{ other: quote(other) }}. Leave one out, with the option columns.`,
        );
      filled.set(dataName(target), header);
    }
    return { position, header, target };
  });
}
