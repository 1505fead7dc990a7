// How files are read. No driver has a part in that, so one serves.
import { describe, expect, test } from "@jest/globals";
import fc from "fast-check";
import { useApi } from "../support/api.js";
import { describeOn, ONE_TARGET } from "../support/databases.js";
import { app } from "./app.js";
import { placesIn, send, type SheetCell, styled, workbook, workbookParts, zipped } from "./support.js";

const HEADER = ["name", "notes", "worth", "amount", "collectedOn", "alive"];
const TABLE = [
  HEADER,
  ["Zoë’s café", 'Two\nlines; "€"', "1234.5", "1200", "2026-03-14", "true"],
  ["007", "", "0", "0", "2026-04-03", "false"],
];
const RECORDS = [
  {
    name: "Zoë’s café",
    notes: 'Two\nlines; "€"',
    worth: "1234.5000",
    amount: 1200,
    collectedOn: "2026-03-14",
    alive: true,
  },
  { name: "007", notes: null, worth: "0.0000", amount: 0, collectedOn: "2026-04-03", alive: false },
];

const quoted = (text: string, always = false) =>
  always || /[",;\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
const csv = (table = TABLE, separator = ",", end = "\n") =>
  table.map((row) => row.map((text) => quoted(text)).join(separator) + end).join("");
const CLEAN = csv();
const headed = (...names: string[]) => csv([names, ...TABLE.slice(1)]);
const utf16 = (text: string) => Buffer.from(text, "utf16le");
const windows1252 = (text: string) => Buffer.from(text.replace("’", "\x92").replace("€", "\x80"), "latin1");
const LINES = RECORDS.map((record) => JSON.stringify(record));
const SHEET: SheetCell[][] = [
  HEADER,
  ["Zoë’s café", 'Two\nlines; "€"', styled(1234.5, "money"), 1200, styled(46095, "date"), true],
  ["007", null, 0, 0, styled(46115, "date"), false],
];
const sheetWith = (row: number, column: number, cell: SheetCell) => SHEET.with(row, SHEET[row].with(column, cell));

const TWINS: Record<string, string | Buffer> = {
  "nothing unusual": CLEAN,
  "a byte-order mark": `\uFEFF${CLEAN}`,
  "UTF-16": utf16(`\uFEFF${csv(TABLE, "\t", "\r\n")}`),
  "UTF-16, big-endian": utf16(`\uFEFF${CLEAN}`).swap16(),
  "UTF-16 with no mark": utf16(CLEAN),
  "Windows-1252": windows1252(CLEAN),
  semicolons: csv(TABLE, ";"),
  tabs: csv(TABLE, "\t"),
  bars: csv(TABLE, "|"),
  "a space after each comma": csv(TABLE, ", "),
  "a sep= line": `\uFEFFsep=;\r\n${csv(TABLE, ";", "\r\n")}`,
  "old Mac line ends": csv(TABLE, ",", "\r"),
  "mixed line ends, and none at the end": CLEAN.replace("\n", "\r\n").trimEnd(),
  "Ctrl+Z at the end": `${CLEAN}\x1a`,
  "everything quoted": TABLE.map((row) => row.map((text) => quoted(text, true)).join()).join("\n"),
  "a title above the header": `Specimens, March "26\n\nBy name;;\n${CLEAN}`,
  "a second header above the first": `Sample,,Figures,,,\n${CLEAN}`,
  "empty rows": `\n${CLEAN.replace("\n", "\n\n,,,,,\n")} , \n\n`,
  "empty columns at both sides": csv(TABLE.map((row) => ["", ...row, "", ""])),
  "headers in another case, with spaces": headed(" NAME ", "Notes", "Worth (EUR)", "amount*", "Collected On", "Alive?"),
  "the table's own column names": headed(...HEADER.with(4, "collected_on")),
  "German numbers and days": csv(TABLE, ";").replace("1234.5;1200;2026-03-14;true", "1.234,50 €;1.200;14.03.2026;WAHR"),
  JSON: JSON.stringify(RECORDS, null, 2),
  "JSON in UTF-16": utf16(`\uFEFF${JSON.stringify(RECORDS)}`),
  "a saved page of the API": JSON.stringify({ data: RECORDS, next: null }),
  "JSON Lines": `\uFEFF${LINES.join("\r\n\r\n")}\r\n`,
  "a workbook": workbook({ Data: SHEET }),
  "a workbook with a title, gaps, a cover and a hidden sheet": workbook({
    Cover: [["Read me"]],
    ".Old": [HEADER, ["old"]],
    Data: [["Specimens"], [], ...SHEET.flatMap((row) => [[null, ...row], []])],
  }),
  "a workbook with numbers and days as text": workbook({ Data: TABLE }),
  "a workbook that counts from 1904": workbook(
    { Data: SHEET.map((row, at) => (at ? row.with(4, styled([0, 44633, 44653][at], "date")) : row)) },
    'date1904="1"',
  ),
  "a formula's result": workbook({ Data: sheetWith(1, 2, { xml: "<f>A1*3</f><v>1234.5000000000002</v>" }) }),
  "text in runs": workbook({
    Data: sheetWith(2, 0, { attributes: 't="inlineStr"', xml: "<is><r><t>0</t></r><r><t>07</t></r></is>" }),
  }),
};

describeOn(ONE_TARGET, "reading a file", (target) => {
  const api = useApi(target, app);

  /** The records that the file makes, or else the refusal's text. */
  async function read(file: string | Buffer, fields: string, query = "") {
    await api.run("delete from specimen");
    const { status, body } = await send(api.admin, `specimens?${query}`, file);
    if (status !== 200) return `${status} ${body.detail}`;
    const { data } = (await api.admin.get(`/api/specimens?sort=id&fields=${fields}`)).body;
    return data.map((record) => ({ ...record, id: undefined }));
  }
  async function column(field: string, cells: string[], query = "", separator = ";") {
    const records = await read(csv([["name", field], ...cells.map((cell) => ["n", cell])], separator), field, query);
    return typeof records === "string" ? records : records.map((record) => record[field]);
  }

  test.each(Object.keys(TWINS))("%s gives the clean file's rows", async (kind) => {
    expect(await read(TWINS[kind], HEADER.join())).toEqual(RECORDS);
  });

  test.each<[string, string[], number[], string]>([
    ["worth", ["1,234.50", "1,234", "$ 5", "USD 6.25", "(7.5)", "8-", "−9"], [1234.5, 1234, 5, 6.25, -7.5, -8, -9], ""],
    ["worth", ["1.234", "2,5", "1 000,25", "1\u202f000", "12,-", "3 zł"], [1234, 2.5, 1000.25, 1000, 12, 3], ""],
    [
      "worth",
      ["1'234.5", "12,34,567.8", "1.5E+3", ".5", "+2", " 3 ", "１２"],
      [1234.5, 1234567.8, 1500, 0.5, 2, 3, 12],
      "",
    ],
    ["worth", ["1,234"], [1.234], "decimal=comma"],
    ["worth", ["1,234"], [1234], "decimal=point"],
  ])("%s %j is %j", async (field, cells, numbers, query) => {
    expect(await column(field, cells, query)).toEqual(numbers.map((number) => number.toFixed(4)));
  });

  const DAY = "2026-04-03";
  test.each<[string, string[], unknown[], string]>([
    ["worth", ["9999999999999999.9999"], ["9999999999999999.9999"], ""],
    ["serial", ["9,007,199,254,740,993", "NULL"], ["9007199254740993", null], ""],
    ["amount", ["1,234", "5.00", "N/A"], [1234, 5, null], ""],
    ["collectedOn", ["03/04/2026", "25/12/2026"], [DAY, "2026-12-25"], ""],
    ["collectedOn", ["4/3/26", "12/25/2026"], [DAY, "2026-12-25"], ""],
    ["collectedOn", ["03/04/2026"], [DAY], "dateOrder=dmy"],
    [
      "collectedOn",
      ["3.4.2026", "2026/4/3", "20260403", "2026年4月3日", "46115", `${DAY} 00:00:00`],
      Array(6).fill(DAY),
      "",
    ],
    ["collectedOn", ["3-Apr-26", "April 3rd, 2026", "Fri, 3 Apr 2026", "3 de abril de 2026"], Array(4).fill(DAY), ""],
    [
      "seenAt",
      [`${DAY} 14:30`, "4/3/2026 2:30 PM", `${DAY}T16:30:00+02:00`],
      Array(3).fill(`${DAY}T14:30:00.000Z`),
      "dateOrder=mdy",
    ],
    ["seenAt", [`${DAY} 16:30`, `${DAY}T14:30Z`], Array(2).fill(`${DAY}T14:30:00.000Z`), "timeZone=Europe/Madrid"],
    ["alive", ["Yes", "n", "1", "0", "TRUE", "Faux", "x", ""], [true, false, true, false, true, false, true, true], ""],
    ["place", ["In Stock", "on_loan ", "ｏｎ ｌｏａｎ", ""], ["in stock", "on loan", "on loan", null], ""],
    ["contact", [" ada@example.com "], ["ada@example.com"], ""],
    ["extra", ['{"a":[1]}', "plain"], [{ a: [1] }, "plain"], ""],
  ])("%s %j is %j", async (field, cells, values, query) => {
    expect(await column(field, cells, query)).toEqual(values);
  });

  test("text stays exactly text", async () => {
    const texts = ["007", "1,5", "1e3", "03/04/2026", "TRUE", "NULL", " padded ", "{}", "=1+1", "'tis", "+34 600"];
    expect(await column("notes", texts)).toEqual(texts);
    const cells = [styled(1234, "code"), 4006381333931, styled(46115, "date")];
    const records = await read(workbook({ Data: [["name"], ...cells.map((cell) => [cell])] }), "name");
    expect(records).toEqual([{ name: "01234" }, { name: "4006381333931" }, { name: DAY }]);
  });

  test.each<[string, string[], RegExp, string]>([
    [
      "worth",
      ["1,234", "2,345", "7"],
      /"worth", value "1,234": May be 1234 or 1.234.* option decimal to point or comma\.$/,
      "",
    ],
    [
      "collectedOn",
      ["03/04/2026", "05/06/2026"],
      /"collectedOn".* 2026-04-03 or 2026-03-04.* option dateOrder to [^.]*\.$/,
      "",
    ],
    ["collectedOn", ["25/12/2026", "12/25/2026"], /Line 3.* day first/, ""],
    ["collectedOn", ["2026-02-30"], /date that exists/, ""],
    ["collectedOn", [`${DAY} 09:30`], /time of day/, ""],
    ["seenAt", ["2026-03-29 02:30"], /clocks went forward/, "timeZone=Europe/Madrid"],
    ["worth", ["12%"], /Must be a number/, ""],
    ["worth", ["1,23,4"], /Must be a number/, ""],
    ["worth", ["0.12345"], /4 (decimal|digit)/, ""],
    ["amount", ["1.5"], /whole number/, ""],
    ["serial", ["1.23457E+12"], /lost digits/, ""],
    ["alive", ["perhaps"], /true or false/, ""],
  ])("%s %j is refused", async (field, cells, message, query) => {
    expect(await column(field, cells, query)).toMatch(new RegExp(`^422 .*${message.source}`));
  });

  test("lines are counted as an editor shows them", async () => {
    const file = 'sep=,\nA title\n\nname,notes,amount\na,"one\ntwo",x\n\nb,,y\n';
    expect(placesIn(await send(api.admin, "specimens", file))).toEqual(["5 amount x", "8 amount y"]);
  });

  test("an unknown column is named, and can be mapped or left out", async () => {
    const file = "name,amuont,Remark\na,5,b\n";
    expect(await read(file, "amount")).toMatch(/^422 .*"amuont": Is no field\. Did you mean "amount".*"Remark"/);
    const columns = encodeURIComponent('{"amuont":"amount","Remark":null}');
    expect(await read(file, "amount,notes", `columns=${columns}`)).toEqual([{ amount: 5, notes: null }]);
  });

  test("a code page that cannot be told is asked for", async () => {
    const file = Buffer.from("name\n\xcc\xee\xf1\xea\xe2\xe0\n", "latin1");
    expect(await read(file, "name")).toMatch(/^400 Line 2 .* option encoding/);
    expect(await read(file, "name", "encoding=windows-1251")).toEqual([{ name: "Москва" }]);
  });

  test("sheets that fit alike are not chosen between", async () => {
    const file = workbook({ March: [["name"], ["a"]], April: [["name"], ["b"]] });
    expect(await read(file, "name")).toMatch(/"March", "April" fit alike.* option sheet/);
    expect(await read(file, "name", "sheet=april")).toEqual([{ name: "b" }]);
  });

  describe("a file that cannot be used says why", () => {
    const REFUSED: Record<string, [string | Buffer, RegExp]> = {
      empty: ["\r\n", /^400 .*empty/],
      "an open quotation mark": ['name\na\n"b\nc\n', /^400 Line 3 opens a quotation mark/],
      "a separator in a bare value": ["name,amount\nSmith, John,5\n", /^422 .*Line 2.*no name/],
      "a column twice": ["name,Name\na,b\n", /^422 .*same field/],
      "a needed column missing": ["notes\na\n", /^422 .*"name".*no such column/],
      "a row of totals": ["name,amount\na,1\nb,2\nTotal,3\n", /^422 .*Line 4: Is the total/],
      "broken JSON Lines": ['{"name":"a"}\n{"name":}\n', /^400 Line 2 is not valid JSON/],
      "NaN in JSON": ['[\n{"name":"a"},\n{"name":"b","amount":NaN}\n]', /^400 Line 3 is not valid JSON/],
      "a comma too many in JSON": ['[\n{"name":"a"},\n{"name":"b"},]', /^400 Line 3 is not valid JSON/],
      "a code fence": ["```csv\nname\na\n```", /^400 .*code fence/],
      "a stray byte in UTF-8": [
        Buffer.concat([Buffer.from("name\né\nb"), Buffer.of(0xe9)]),
        /^400 Line 3 is not UTF-8/,
      ],
      "a row of units": ["name,amount\n,kg\na,1\n", /^422 .*Line 2, column "amount", value "kg"/],
      "an old workbook": [Buffer.from("d0cf11e0a1b11ae1", "hex"), /^415 .*Save it as xlsx/],
      "half a workbook": [workbook({ Data: SHEET }).subarray(0, 500), /^400 .*damaged/],
      "a zip of something else": [zipped({ "a.txt": "name\na" }), /^400 .*damaged workbook, or none/],
      "a cell's error": [
        workbook({ Data: sheetWith(1, 1, { attributes: 't="e"', xml: "<v>#N/A</v>" }) }),
        /^422 .*#N\/A/,
      ],
      "a formula with no result": [
        workbook({ Data: sheetWith(1, 3, { xml: "<f>1+1</f>" }) }),
        /^422 .*no saved result/,
      ],
      "too many columns": [`name${",x".repeat(1_000)}\na`, /^413 .*1000 columns/],
    };
    test.each(Object.keys(REFUSED))("%s", async (kind) => {
      expect(await read(REFUSED[kind][0], "name")).toMatch(REFUSED[kind][1]);
    });
  });

  test("a workbook that unpacks hugely is refused by what it declares, and is held to that", async () => {
    const declaring = (bytes: number) => {
      const file = zipped({ ...workbookParts({ Data: SHEET }), "xl/worksheets/sheet1.xml": " ".repeat(1e6) });
      // The size stands 22 bytes before the part's name in the zip's directory.
      file.writeUInt32LE(bytes, file.lastIndexOf("xl/worksheets/sheet1.xml") - 22);
      return file;
    };
    expect(await read(declaring(4e9), "name")).toMatch(/^413 The file unpacks to more than the limit of 400 MiB/);
    expect(await read(declaring(1_000), "name")).toMatch(/^400 .*damaged/);
  });

  test("no damage to a file causes a server error", async () => {
    const parts = workbookParts({ Data: SHEET });
    const damage = fc.tuple(
      fc.nat(),
      fc.nat(8),
      fc.string({ unit: fc.constantFrom(...Array.from('"<>,;\n\0-9eZ{[&#')), maxLength: 4 }),
    );
    const spoil = (text: string, [at, length, put]: [number, number, string]) =>
      text.slice(0, at % text.length) + put + text.slice((at % text.length) + length);
    const files = fc.oneof(
      fc.tuple(fc.constantFrom(CLEAN, LINES.join("\n")), damage).map(([text, how]) => spoil(text, how)),
      fc
        .tuple(fc.constantFrom(...Object.keys(parts)), damage)
        .map(([path, how]) => zipped({ ...parts, [path]: spoil(parts[path], how) })),
    );
    const holds = async (file: string | Buffer) =>
      expect((await send(api.admin, "specimens?dryRun=true", file)).status).toBeLessThan(500);
    await fc.assert(fc.asyncProperty(files, holds), { seed: 9, numRuns: 150 });
  });
});
