import { posix } from "node:path";
import { getFormatFromId, isDateFormat } from "numfmt";
import { quote } from "../../model/suggest.js";
import { checkHeap } from "../heap-guard.js";
import { FILE_LIMITS, pastLimit } from "../limits.js";
import { unreadable } from "../problems.js";
import { guessHeader } from "./header.js";
import { damaged, decodeXml, Package } from "./package.js";
import { type CellStyle, readSheet, TextRuns } from "./sheet.js";
import { type IsKnown, type Row, type Table, textOf } from "./table.js";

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
      if (strings.push(runs.take()) > FILE_LIMITS.cells) throw pastLimit("has too many cells");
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

function toTable(all: readonly Row[], position: number): Table {
  const header = all[position]?.cells.map(textOf) ?? [];
  const rows = all.slice(position + 1);
  // A workbook leaves its empty cells out.
  for (const { cells } of rows) while (cells.length < header.length) cells.push("");
  return { header, headerLine: all[position]?.line ?? 1, rows, prefersPoint: false };
}

/** Reads the sheet that is named, or else the visible one whose header fits best. */
export async function readWorkbook(bytes: Buffer, isKnown: IsKnown, wanted?: string): Promise<Table> {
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
    throw unreadable(`The workbook has no sheet ${quote(wanted)}. It has: ${names.map(quote).join(", ")}.`);
  }

  const pathOf = (kind: string): string | undefined => links.find(({ type }) => type === kind)?.path;
  const strings = await readStrings(file, pathOf("sharedStrings"));
  const shared = { strings, styles: await readStyles(file, pathOf("styles")), from1904 };
  let best: { table: Table; score: number; rivals: string[] } | undefined;
  for (const { name, path } of chosen) {
    const rows = await readSheet(file, path, shared);
    const { position, score, known } = guessHeader(rows, isKnown);
    if (best && score === best.score && known > 0 && rows.length > position + 1) best.rivals.push(name);
    else if (!best || score > best.score)
      best = { table: { ...toTable(rows, position), sheet: name }, score, rivals: [] };
  }
  if (!best) throw damaged();
  return { ...best.table, sheets: names, rivals: best.rivals };
}
