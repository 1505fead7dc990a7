// An xlsx is a zip of XML parts.
import { Parser } from "saxen";
import yauzl from "yauzl";
import { ApiError } from "../../model/errors.js";
import { msg } from "../../model/message.js";
import { FILE_LIMITS, megabytes, pastLimit } from "../limits.js";
import { unreadable } from "../problems.js";

const MOST_PARTS = 10_000;
const LONGEST_WITHOUT_TAG = 16 * 1024 * 1024;
const ENTITIES: Readonly<Record<string, string>> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

export type Attributes = () => Readonly<Record<string, string | undefined>>;

/** Names come without their prefix. Text comes as it is written, for `decodeXml`. */
export interface XmlVisitor {
  open?(name: string, attributes: Attributes): void;
  text?(text: string): void;
  close?(name: string): void;
}

export function decodeXml(text: string): string {
  return text.replace(/&(?:#(x?)([\da-f]+)|(\w+));/gi, (whole, hex: string, digits: string, name?: string) =>
    name === undefined ? String.fromCodePoint(Number.parseInt(digits, hex ? 16 : 10)) : (ENTITIES[name] ?? whole),
  );
}

export const damaged = (): ApiError =>
  unreadable(msg`workbook.damaged: The file is a damaged workbook, or none. Save it again as xlsx.`);

const localName = (name: string): string => name.slice(name.indexOf(":") + 1);

export class Package {
  #unpacked = 0;

  private constructor(
    private readonly zip: yauzl.ZipFile,
    private readonly entries: ReadonlyMap<string, yauzl.Entry>,
  ) {}

  static async open(bytes: Buffer): Promise<Package> {
    try {
      const zip = await yauzl.fromBufferPromise(bytes, { lazyEntries: true });
      if (zip.entryCount > MOST_PARTS) throw damaged();
      const entries = new Map<string, yauzl.Entry>();
      for await (const entry of zip.eachEntry()) entries.set(entry.fileName.toLowerCase(), entry);
      return new Package(zip, entries);
    } catch {
      throw damaged();
    }
  }

  /** A part that is missing is an empty one. The zip reader refuses a part that is larger than it says. */
  async read(path: string | undefined, visitor: XmlVisitor): Promise<void> {
    const entry = this.entries.get(path?.toLowerCase() ?? "");
    if (!entry) return;
    if ((this.#unpacked += entry.uncompressedSize) > FILE_LIMITS.unpackedBytes) {
      throw pastLimit(
        msg`workbook.tooLarge: The file unpacks to more than the limit of ${{ limit: megabytes(FILE_LIMITS.unpackedBytes) }}.`,
      );
    }
    let withoutTag = 0;
    let waiting = "";
    const parser = new Parser()
      .on("openTag", (name, attributes) => visitor.open?.(localName(name), attributes))
      .on("text", (text) => visitor.text?.(text))
      .on("cdata", (text) => visitor.text?.(text.replaceAll("&", "&amp;")))
      .on("closeTag", (name) => {
        withoutTag = 0;
        visitor.close?.(localName(name));
      });
    try {
      const stream = await this.zip.openReadStreamPromise(entry);
      for await (const piece of stream.setEncoding("utf8") as AsyncIterable<string>) {
        if ((withoutTag += piece.length) > LONGEST_WITHOUT_TAG)
          throw pastLimit(msg`workbook.longCell: The file has a cell that is far too long.`);
        waiting += piece;
        // The parser starts an unfinished text over with each piece.
        if (!piece.includes(">")) continue;
        parser.write(waiting);
        waiting = "";
      }
      parser.end();
    } catch (error) {
      throw error instanceof ApiError ? error : damaged();
    }
  }
}
