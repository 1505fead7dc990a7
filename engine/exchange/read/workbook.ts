import { posix } from "node:path";
import { getFormatFromId, isDateFormat } from "numfmt";
import { msg } from "../../model/message.js";
import { quote } from "../../model/suggest.js";
import { checkHeap } from "../heap-guard.js";
import { FILE_LIMITS, pastLimit } from "../limits.js";
import { unreadable } from "../problems.js";
import { guessHeader, type HeaderGuess, noHeaderOn, skippedAbove } from "./header.js";
import { damaged, decodeXml, Package } from "./package.js";
import { type CellStyle, readSheet, TextRuns } from "./sheet.js";
import { type IsKnown, type Layout, type Row, type Table, textOf } from "./table.js";

interface Link {
  readonly id?: string;
  readonly type: string;
  readonly path: string;
}

interface Sheet {
  readonly name: string;
  readonly path: string;
  readonly isHidden: boolean;
}

const isSet = (flag: string | undefined): boolean => flag === "1" || flag === "true";
// The built-in formats from 27 to 36 and from 50 to 58 are East Asian dates.
const isAsianDate = (id: number): boolean => (id >= 27 && id <= 36) || (id >= 50 && id <= 58);

async function linksOf(file: Package, part: string): Promise<Link[]> {
  const { dir, base } = posix.parse(part);
  const links: Link[] = [];
  await file.read(posix.join(dir, "_rels", `${base}.rels`), {
    open(name, attributes) {
      if (name !== "Relationship") return;
      const { Id: id, Type = "", Target = "" } = attributes();
      links.push({ id, type: posix.basename(Type), path: posix.resolve("/", dir, decodeXml(Target)).slice(1) });
    },
  });
  return links;
}

const STRINGS_BETWEEN_HEAP_CHECKS = 250;

async function readStrings(file: Package, path: string | undefined): Promise<string[]> {
  const strings: string[] = [];
  const runs = new TextRuns();
  await file.read(path, {
    open: (name) => runs.open(name),
    text: (text) => runs.add(text),
    close(name) {
      runs.close(name);
      if (name !== "si") return;
      if (strings.push(runs.take()) > FILE_LIMITS.cells)
        throw pastLimit(msg`workbook.tooManyCells: The file has too many cells.`);
      if (strings.length % STRINGS_BETWEEN_HEAP_CHECKS === 0) checkHeap();
    },
  });
  return strings;
}

function styleOf(id: number, custom: string | undefined, isQuoted: boolean): CellStyle {
  try {
    const pattern = custom ?? (isAsianDate(id) ? "yyyy-mm-dd" : getFormatFromId(id));
    return /^(general|@|)$/i.test(pattern) ? { isQuoted } : { pattern, isDate: isDateFormat(pattern), isQuoted };
  } catch {
    return { isQuoted };
  }
}

async function readStyles(file: Package, path: string | undefined): Promise<CellStyle[]> {
  const patterns = new Map<string | undefined, string>();
  const styles: CellStyle[] = [];
  let ofCells = false;
  await file.read(path, {
    open(name, attributes) {
      ofCells ||= name === "cellXfs";
      const { numFmtId = "0", formatCode = "", quotePrefix } = attributes();
      if (name === "numFmt") patterns.set(numFmtId, decodeXml(formatCode));
      if (name === "xf" && ofCells) styles.push(styleOf(Number(numFmtId), patterns.get(numFmtId), isSet(quotePrefix)));
    },
    close: (name) => (ofCells &&= name !== "cellXfs"),
  });
  return styles;
}

/** With the position -1 there is no header. */
function toTable(all: readonly Row[], position: number): Table {
  const header = all[position]?.cells.map(textOf) ?? [];
  const rows = all.slice(position + 1);
  const width = position < 0 ? rows.reduce((most, { cells }) => Math.max(most, cells.length), 0) : header.length;
  // A workbook leaves its empty cells out.
  for (const { cells } of rows) while (cells.length < width) cells.push("");
  const skipped = position > 0 ? skippedAbove(all.slice(0, position), all.slice(position)) : [];
  return { header, headerLine: all[position]?.line ?? 0, rows, skipped, warnings: [], prefersPoint: false };
}

/** The position is -1 where no row is on the given line. */
function headerIn(rows: readonly Row[], isKnown: IsKnown, headerRow?: number): HeaderGuess {
  if (headerRow === undefined) return guessHeader(rows, isKnown);
  if (headerRow === 0) return { position: -1, known: 0, width: rows[0]?.cells.length ?? 0 };
  const position = rows.findIndex(({ line }) => line === headerRow);
  return { ...guessHeader(position < 0 ? [] : rows.slice(position, position + 1), isKnown), position };
}

/** Reads the sheet that is named, or else the visible one whose header fits best. */
export async function readWorkbook(bytes: Buffer, isKnown: IsKnown, layout: Layout): Promise<Table> {
  const { sheet: wanted, headerRow } = layout;
  const file = await Package.open(bytes);
  const main = (await linksOf(file, "")).find(({ type }) => type === "officeDocument")?.path ?? "xl/workbook.xml";
  const links = await linksOf(file, main);
  const sheets: Sheet[] = [];
  let from1904 = false;
  await file.read(main, {
    open(tag, attributes) {
      const { name = "", state = "visible", date1904, ...others } = attributes();
      from1904 ||= tag === "workbookPr" && isSet(date1904);
      const linkId = Object.entries(others).find(([key]) => key.endsWith(":id"))?.[1];
      const link = tag === "sheet" ? links.find(({ id, type }) => id === linkId && type === "worksheet") : undefined;
      if (link) sheets.push({ name: decodeXml(name), path: link.path, isHidden: state !== "visible" });
    },
  });
  const visible = sheets.filter(({ isHidden }) => !isHidden);
  const names = visible.map(({ name }) => name);
  const chosen =
    wanted === undefined ? visible : sheets.filter(({ name }) => name.toLowerCase() === wanted.toLowerCase());
  if (chosen.length === 0 && wanted !== undefined && sheets.length > 0) {
    const message = msg`sheet.unknown: The workbook has no sheet ${{ sheet: quote(wanted) }}. It has: ${{ choices: names.map(quote).join(", ") }}.`;
    throw unreadable(message);
  }

  const pathOf = (kind: string): string | undefined => links.find(({ type }) => type === kind)?.path;
  const strings = await readStrings(file, pathOf("sharedStrings"));
  const shared = { strings, styles: await readStyles(file, pathOf("styles")), from1904 };
  let best: (HeaderGuess & { name: string; rows: Row[] }) | undefined;
  const withRecords: { name: string; known: number; couldBeMeant: boolean }[] = [];
  for (const { name, path } of chosen) {
    const rows = await readSheet(file, path, shared);
    const guess = headerIn(rows, isKnown, headerRow);
    const { position, known, width } = guess;
    const couldBeMeant = (known > 0 || headerRow === 0) && rows.length > position + 1;
    // A lone line is a record too, unless its names show it to be a header.
    if (couldBeMeant || rows.length > (known > 0 ? 1 : 0)) withRecords.push({ name, known, couldBeMeant });
    if (!best || (known === 0 && best.known === 0 ? width > best.width : known > best.known))
      best = { ...guess, name, rows };
  }
  if (!best) throw damaged();
  if (best.position < 0 && headerRow) throw noHeaderOn(headerRow);
  const others = withRecords.filter(({ name }) => name !== best.name);
  return {
    ...toTable(best.rows, best.position),
    sheet: best.name,
    sheets: names,
    rivals: others.filter(({ known, couldBeMeant }) => couldBeMeant && known === best.known).map(({ name }) => name),
    warnings: others.map(({ name }) => ({
      message: msg`sheet.notImported: The sheet ${{ sheet: quote(name) }} has rows too, which are not imported. Choose it with the option sheet.`,
    })),
  };
}
