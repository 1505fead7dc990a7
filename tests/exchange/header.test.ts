// Where a table starts and what parts its cells. No driver has a part in that, so one serves.
import { expect, test } from "@jest/globals";
import fc from "fast-check";
import { readTable } from "../../engine/exchange/read/read-table.js";
import { useApi } from "../support/api.js";
import { describeOn, ONE_TARGET } from "../support/databases.js";
import { app } from "./app.js";
import { placesIn, send, workbook } from "./support.js";

const GERMAN = ["Bezeichnung", "Modell", "Preis", "Menge"];
const MAPPED = `columns=${JSON.stringify({ Bezeichnung: "name", Modell: "model", Preis: "price", Menge: "qty" })}`;
const ROWS = Array.from({ length: 7 }, (_, n) => [`Lampe ${n}`, `L-${n}`, "5", "3"]);
const lines = (rows: string[][], separator = ";") => rows.map((cells) => cells.join(separator)).join("\n");
const STRAY = lines([GERMAN, ...ROWS.with(3, ["Stuhl", " rot", "S-1", "5", "3"])]);

describeOn(ONE_TARGET, "the header and the separator", (target) => {
  const api = useApi(target, app);
  const dryRun = (file: string | Buffer, query = "") => send(api.admin, `items?dryRun=true&${query}`, file);
  const preview = async (file: string | Buffer, query = "", path = "items") =>
    (await api.admin.post(`/api/${path}/import/preview?${query}`, Buffer.from(file))).body;

  test.each<[string, string | Buffer, number]>([
    ["a stray semicolon", STRAY, 1],
    ["a remark in a column with no heading", workbook({ A: [GERMAN, ...ROWS.with(3, [...ROWS[3], "prüfen"])] }), 1],
    ["a remark on every row", workbook({ A: [GERMAN, ...ROWS.map((row) => [...row, "ok"])] }), 1],
    ["a name with four commas", lines([GERMAN, ...ROWS.with(2, ["rot, grün, blau, model, gelb", "L", "5", "3"])]), 1],
    ["a comma in every price", lines([GERMAN, ...ROWS.map((row) => row.with(2, "1,50"))]), 1],
    ["a value that is a field's name", lines([GERMAN, ...ROWS.with(4, ["Lampe", "Model", "5", "3"])]), 1],
    ["titles", lines([["Lager"], ["Stand", "1.3.2026", "Halle 2"], [], GERMAN, ...ROWS]), 4],
  ])("headings that match no field are found in spite of %s", async (_, file, headerLine) => {
    const { columns, ...others } = await preview(file);
    expect(columns.slice(0, 4).map(({ header }) => header)).toEqual(GERMAN);
    expect(others).toMatchObject({ headerLine, total: 7 });
  });

  test("a line with a separator too many is refused, and can be corrected or left out", async () => {
    expect(placesIn(await dryRun(STRAY, MAPPED))).toEqual(["5 #5"]);
    const edits = JSON.stringify({ 5: { Modell: "S-1", Preis: "5", Menge: "3", "#5": "" } });
    expect((await dryRun(STRAY, `${MAPPED}&edits=${encodeURIComponent(edits)}`)).body).toEqual({
      created: 7,
      updated: 0,
    });
    const { counts, rows } = await preview(STRAY, `${MAPPED}&edits={"5":null}`);
    expect([counts.created, rows.filter(({ isLeftOut }) => isLeftOut).map(({ line }) => line)]).toEqual([6, [5]]);
  });

  test("every line above the header is named, and no password in one is shown", async () => {
    const file = "Staff\numa,uma's password\nusername,password\nvic,vic's password";
    const { body } = await send(api.admin, "users?dryRun=true", file);
    expect(body).toEqual({
      created: 1,
      updated: 0,
      warnings: [
        { line: 1, message: expect.stringContaining("taken for a title") },
        { line: 2, message: expect.stringMatching(/looks like data.* option headerRow/i) },
      ],
    });
    expect(JSON.stringify(await preview(file, "", "users"))).not.toContain("'s password");
  });

  test("rows that a stray quotation mark swallows, and a sheet that is not read, are named", async () => {
    const swallowed = 'name,model,price,qty\n"Big lamp,L,1,1\nDesk,D,1,1\nPipe 2",P,1,1\nRug,R,1,1';
    expect((await dryRun(swallowed)).body).toMatchObject({ created: 2, warnings: [{ line: 3 }, { line: 4 }] });
    const sheets = { March: [["name", "model", "price", "qty"], ROWS[0]], April: [["name", "model"], ROWS[1]] };
    expect((await dryRun(workbook(sheets))).body.warnings).toEqual([{ message: expect.stringContaining('"April"') }]);
    expect((await dryRun(workbook(sheets), "sheet=March")).body).toEqual({ created: 1, updated: 0 });
  });

  test("every other visible sheet with rows is named, whatever its headings", async () => {
    const header = ["name", "model", "price", "qty"];
    const file = workbook({ A: [header, ROWS[0]], B: [GERMAN, ROWS[1]], C: [ROWS[2]], D: [], E: [header], ".F": ROWS });
    const { created, warnings } = (await dryRun(file)).body;
    expect([created, warnings.map(({ message }) => message.split('"')[1])]).toEqual([1, ["B", "C"]]);
  });

  test.each(["12,50 €", "$5", "EUR 5", "5 zł", "19 %", "+5", "(5.00)", "−5", "1'200", "12 kg"])(
    "a first line with %s is said to look like data",
    async (figure) => {
      const { warnings } = await preview(`Lampe;L-1;${figure}\nTisch;T-1;${figure}`);
      expect(warnings).toEqual([{ line: 1, message: expect.stringContaining("headerRow to 0") }]);
    },
  );

  test("a file with no header keeps its first row", async () => {
    const byPosition = `headerRow=0&columns=${encodeURIComponent('{"#1":"name","#2":"model","#3":"price","#4":"qty"}')}`;
    for (const file of [`\n${lines(ROWS)}`, workbook({ A: [[], ...ROWS] })]) {
      expect((await preview(file)).warnings).toEqual([{ line: 2, message: expect.stringContaining("headerRow to 0") }]);
      expect((await dryRun(file, byPosition)).body).toEqual({ created: 7, updated: 0 });
    }
  });

  test("both can be set", async () => {
    const rows = [["name", "model", "price", "qty"], [], GERMAN, ...ROWS];
    for (const file of [lines(rows, "~"), workbook({ A: rows })]) {
      const query = `${MAPPED}&separator=~&headerRow=`;
      expect((await dryRun(file, `${query}3`)).body).toMatchObject({ created: 7, warnings: [{ line: 1 }] });
      for (const line of [2, 99])
        expect((await dryRun(file, query + line)).body.detail).toMatch(`Line ${line} is empty`);
    }
    expect((await preview("name\nSmith, John", "separator=tab")).rows).toEqual([{ line: 2, cells: ["Smith, John"] }]);
    for (const query of ["headerRow=-1", "headerRow=1.5", "headerRow=1001", "separator=ab", "separator=%22"])
      expect(Object.keys((await dryRun(STRAY, query)).body.errors)).toEqual([query.split("=")[0]]);
  });
});

test.each<[string, number[]]>([
  ['Name;Model;Price\n"Lamp;L\nDesk;D;2\nBed;B;2\nTV 24";T;3', [3, 4, 5]],
  ['Name;Model;Price\n"Lamp\nDesk;D;2\nTV 24";T;3', [3, 4]],
  ['Name;Model;Price\n"Lamp;L\nTV 24";T;3', [3]],
  ['Name, Model, Price\n"Lamp, L, 1\nDesk, D, 2\nTV 24", T, 3', [3, 4]],
  ['Name, Model, Price\n"Lamp, L, 1\nTV 24", T, 3', [3]],
  ['Name, Model\n"Lamp, L\nDesk, D\nTV 24", T', [3, 4]],
  ['Name;Model;Price\n"Ada King\n1 High St\nLondon";T;3', []],
  ['Name,Model,Price\n"Flour, 1,5 kg\nwhite, fine, dry\nin bags",T,3', []],
  ['Name, Address, Price\nAda, "Flat 2, High St\nSoho, London, UK\nBy the gate, left", 3', []],
  ['Name, Address\nAda, "1 High St\nSoho, London"', []],
  ['Name, Price, Note\nAda, 3, "Call first\nRed, green, or blue\nThanks"', []],
])("in %j, a quotation mark swallows the lines %j", async (file, swallowed) => {
  const { warnings } = await readTable(Buffer.from(file), {}, (name) => /name|model|price/i.test(name));
  expect(warnings.map(({ line }) => line)).toEqual(swallowed);
});

test("whatever the file, each line is the header, a row, or said to be skipped", async () => {
  const cell = fc.constantFrom("", "Lampe", "5", "1,50", "a, b, c, d", "x;y", "a|b", "name", "Model", '2" pipe');
  const files = fc.record({
    rows: fc.array(fc.array(cell, { maxLength: 6 }), { minLength: 1, maxLength: 40, size: "max" }),
    separator: fc.constantFrom(",", ";", "\t", "|", "xlsx"),
    headerRow: fc.option(fc.nat(), { nil: undefined, freq: 2 }),
  });
  const holds = fc.asyncProperty(files, async ({ rows, separator, headerRow }) => {
    const filled = rows.flatMap((cells, at) => (cells.some(Boolean) ? [at + 1] : []));
    fc.pre(filled.length > 0);
    const file = separator === "xlsx" ? workbook({ A: rows }) : Buffer.from(lines(rows, separator));
    const options = {
      headerRow: headerRow === undefined ? undefined : [0, ...filled][headerRow % (filled.length + 1)],
    };
    const table = await readTable(file, options, (name) => /^(name|model)$/i.test(name));
    const accounted = [...table.skipped, { line: table.headerLine }, ...table.rows].map(({ line }) => line);
    expect(accounted.filter((line) => filled.includes(line))).toEqual(filled);
  });
  await fc.assert(holds, { seed: 16, numRuns: 200 });
});
