import { expect, test } from "@jest/globals";
import fc from "fast-check";
import { kindOf } from "../../engine/files/detect-kind.js";
import { safeName } from "../../engine/model/file-name.js";
import { defineApp, File, Id, Image, Resource } from "../../engine/index.js";
import { addressOf, parseAddress } from "../../engine/model/fields/file-address.js";
import { docx, HTML, PDF, PNG, SVG } from "./samples.js";

const RUNS = { seed: 8, numRuns: 300 };
const id = "0".repeat(32);

test.each([
  ["../../etc/passwd", "passwd"],
  ["C:\\Users\\ann\\Bill 3.pdf", "Bill 3.pdf"],
  ["..", "file"],
  ['a"\r\nSet-Cookie: x.png', "a___Set-Cookie_ x.png"],
  ["photo\u202egnp.exe", "photo_gnp.exe"],
  ["Zoe\u0308 写真.png", "Zoë 写真.png"],
  [`${"a".repeat(300)}.png`, `${"a".repeat(116)}.png`],
])("the name %j becomes %j", (given, name) => expect(safeName(given, 2_000)).toBe(name));

test("any name gives an address that fits its column, reads back, and that a browser leaves alone", () => {
  const piece = fc.oneof(fc.constantFrom(..."./\\%?# \n".split(""), ".png", "😀"), fc.string({ unit: "binary" }));
  const property = fc.property(
    fc.array(piece, { maxLength: 30 }),
    fc.integer({ min: 56, max: 2_004 }),
    (pieces, room) => {
      const name = safeName(pieces.join(""), room);
      const address = addressOf({ id, name });
      expect(address.length).toBeLessThanOrEqual(44 + room);
      expect(parseAddress(address)).toEqual({ id, name });
      expect(new URL(address, "http://localhost").pathname).toBe(address);
    },
  );
  fc.assert(property, RUNS);
});

test.each(["%", "a/b", "%61", "a?b", "%0A", ""])("an address has one spelling, and %j is not it", (name) => {
  expect(parseAddress(`/api/files/${id}/${name}`)).toBeUndefined();
});

test.each<[string, Buffer | string, string]>([
  ["a.pdf", PNG, "png"],
  ["a.png", PDF, "pdf"],
  ["a.png", HTML, "html"],
  ["a.txt", SVG, "svg"],
  ["a.gif", "GIF89a<script></script>", "txt"],
  ["a.CSV", "BMW,3\r\nAudi,4", "csv"],
  ["a.csv", Buffer.from("\ufeffa;é", "utf16le"), "csv"],
  ["a.csv", Buffer.from("caf\xe9,1", "latin1"), "csv"],
  ["a.csv", "MZ\0\0\0\0", "exe"],
  ["a.zip", docx(10), "docx"],
  ["a.png", "\0\u0001\u0002", "unknown"],
])("%s, case %#", async (name, bytes, kind) => expect(await kindOf(Buffer.from(bytes), name)).toBe(kind));

test("a file that is cut short or damaged still gets a kind", async () => {
  const property = fc.asyncProperty(
    fc.constantFrom(PNG, docx(10)),
    fc.nat(200),
    fc.uint8Array(),
    async (whole, end, rest) => {
      expect(await kindOf(Buffer.concat([whole.subarray(0, end), rest]), "a")).toMatch(/^\w{1,20}$/);
    },
  );
  await fc.assert(property, RUNS);
});

test("faulty declarations are reported together", () => {
  @Resource({ access: {} })
  class Scan {
    @Id() id!: number;
    @File({ kinds: ["jpeg" as never], maxBytes: 0 }) a!: string;
    @Image({ kinds: ["pdf" as never], max: 20 }) b!: string;
    @File({ kinds: "pdf" as never }) c!: string;
  }
  expect(() => defineApp({ resources: [Scan] })).toThrow(
    /Scan.a has the unknown kind "jpeg".*"jpg".*Scan.a has a maxBytes.*Scan.b has the unknown kind "pdf".*Scan.b needs room.*Scan.c has kinds/s,
  );
});
