import { format } from "numfmt";
import { msg } from "../../model/message.js";
import { fromSerial } from "../excel-dates.js";
import { FILE_LIMITS } from "../limits.js";
import { damaged, decodeXml, type Package, type XmlVisitor } from "./package.js";
import { type Cell, EMPTY_TEXT, type Row, RowList, tooWide } from "./table.js";

export interface CellStyle {
  /** Absent for "General". */
  readonly pattern?: string;
  readonly isDate?: boolean;
  /** It was typed with an apostrophe in front. */
  readonly isQuoted?: boolean;
}

/** What the sheets of a workbook share. */
export interface Shared {
  readonly strings: readonly string[];
  readonly styles: readonly CellStyle[];
  readonly from1904: boolean;
}

const UNCALCULATED = msg`cell.uncalculated: Is a formula with no saved result. Open the workbook in a spreadsheet, and save it again.`;

/** Gathers a value's runs of text, without the pronunciation that Japanese workbooks add. */
export class TextRuns {
  #text = "";
  #isOpen = false;
  #isPronunciation = false;

  open(name: string): void {
    this.#isPronunciation ||= name === "rPh";
    this.#isOpen = (name === "t" || name === "v") && !this.#isPronunciation;
  }

  add(text: string): void {
    if (this.#isOpen) this.#text += text;
  }

  close(name: string): void {
    this.#isOpen = false;
    this.#isPronunciation &&= name !== "rPh";
  }

  take(): string {
    const written = this.#text;
    this.#text = "";
    if (!/[&_\r]/.test(written)) return written;
    return decodeXml(written.replace(/\r\n?/g, "\n")).replace(/_x([\da-fA-F]{4})_/g, (_, code: string) =>
      String.fromCharCode(Number.parseInt(code, 16)),
    );
  }
}

function numberCell(value: number, { pattern, isDate }: CellStyle, from1904: boolean): Cell {
  if (!Number.isFinite(value)) throw damaged();
  const text = isDate ? fromSerial(value, from1904) : undefined;
  if (text !== undefined) return { kind: "date", text };
  const shown = (): string =>
    pattern === undefined ? String(Number(value.toPrecision(15))) : format(pattern, value, { throws: false }).trim();
  return { kind: "number", value, shown };
}

function toCell(type: string | undefined, written: string, style: CellStyle, shared: Shared): Cell {
  const text = type === "s" && written !== "" ? shared.strings[Number(written)] : written;
  if (text === undefined) throw damaged();
  if (type === undefined || type === "n") return text === "" ? "" : numberCell(Number(text), style, shared.from1904);
  if (text === "") return style.isQuoted ? EMPTY_TEXT : "";
  if (type === "b") return text === "1" || text === "true" ? "TRUE" : "FALSE";
  if (type === "e")
    return { kind: "unusable", text, message: msg`cell.error: Is a spreadsheet's error. Mend the formula.` };
  return text;
}

function columnOf(reference: string): number {
  let column = 0;
  for (let at = 0; reference.charCodeAt(at) > 64; at++) column = column * 26 + (reference.charCodeAt(at) & 31);
  return column - 1;
}

export async function readSheet(workbook: Package, path: string, shared: Shared): Promise<Row[]> {
  const list = new RowList();
  const runs = new TextRuns();
  let [line, column, isFormula] = [0, -1, false];
  let cells: Cell[] = [];
  let current: Readonly<Record<string, string | undefined>> = {};
  const visitor: XmlVisitor = {
    open(name, attributes) {
      runs.open(name);
      if (name === "row") [line, column, cells] = [Number(attributes().r ?? line + 1), -1, []];
      else if (name === "f") isFormula = true;
      else if (name === "c") {
        current = attributes();
        column = current.r === undefined ? column + 1 : columnOf(current.r);
        isFormula = false;
      }
    },
    text: (text) => runs.add(text),
    close(name) {
      runs.close(name);
      if (name === "row") list.add(line, cells);
      if (name !== "c") return;
      const written = runs.take();
      const cell: Cell =
        isFormula && written === "" && current.t !== "str"
          ? { kind: "unusable", text: "=", message: UNCALCULATED }
          : toCell(current.t, written, shared.styles[Number(current.s ?? 0)] ?? {}, shared);
      if (cell === "") return;
      if (column >= FILE_LIMITS.columns) throw tooWide();
      while (cells.length < column) cells.push("");
      cells[column] = cell;
    },
  };
  await workbook.read(path, visitor);
  return list.rows;
}
