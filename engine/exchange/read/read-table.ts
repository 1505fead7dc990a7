import { isAscii } from "node:buffer";
import { apiError, msg } from "../../model/message.js";
import type { Format } from "../formats.js";
import { checkHeap } from "../heap-guard.js";
import { FILE_LIMITS, fileTooLarge } from "../limits.js";
import { unreadable } from "../problems.js";
import { decodeText } from "./decode.js";
import { readDelimited } from "./delimited.js";
import { readJson } from "./json.js";
import type { IsKnown, Layout, Table } from "./table.js";

export interface ReadOptions extends Layout {
  readonly format?: Format;
  readonly encoding?: string;
}

const OLD_OFFICE = "d0cf11e0";

const startOf = (file: Uint8Array): string => Buffer.from(file.subarray(0, 4)).toString("hex");
export const isZip = (file: Uint8Array): boolean => startOf(file) === "504b0304";

/** The content says what a file is: names and media types are too often wrong. */
export async function readTable(file: Uint8Array, options: ReadOptions, isKnown: IsKnown): Promise<Table> {
  if (file.length > FILE_LIMITS.bytes) throw fileTooLarge();
  const bytes = Buffer.from(file.buffer, file.byteOffset, file.length);
  if (startOf(file) === OLD_OFFICE) {
    const message = msg`workbook.old: The file is an old xls workbook, or an encrypted one. Save it as xlsx with no password, or as CSV.`;
    throw apiError("UNSUPPORTED_MEDIA_TYPE", message);
  }
  if (isZip(file) || options.format === "xlsx") {
    return (await import("./workbook.js")).readWorkbook(bytes, isKnown, options);
  }
  checkHeap(isAscii(bytes) ? bytes.length : 2 * bytes.length);
  const text = decodeText(bytes, options.encoding);
  if (!/\S/.test(text)) throw unreadable(msg`import.empty: The file is empty.`);
  if (/^\s*```/.test(text))
    throw unreadable(
      msg`import.codeFence: The file starts with a code fence (\`\`\`). Remove it, and the one at the end.`,
    );
  const isJson = options.format ? options.format.startsWith("json") : /^\s*(\{|\[\s*[[\]{]|\/[/*])/.test(text);
  return isJson ? readJson(text) : readDelimited(text, isKnown, options);
}
