import { isUtf8 } from "node:buffer";
import { readFileSync } from "node:fs";
import { SetupError } from "../../model/errors.js";

/** Stands for each byte that is not UTF-8. */
export const UNDECODED = "\uFFFD";

// An accented letter in UTF-8, read byte by byte. A line that has one is damaged UTF-8, and not Latin-1.
const UTF8_LETTER = /[\xc3-\xc5][\x80-\xbf]/;

function decode(bytes: Buffer, otherwise: "utf8" | "latin1"): string {
  // With no byte-order mark, UTF-16 shows by the zero byte in its first character.
  const [first, second] = bytes;
  if (bytes.length % 2 === 0) {
    if ((first === 0xff && second === 0xfe) || second === 0) return bytes.toString("utf16le");
    if ((first === 0xfe && second === 0xff) || first === 0) return bytes.swap16().toString("utf16le");
  }
  // Line by line, so that one old comment does not garble a password further down.
  return bytes.toString("latin1").replace(/.+/g, (text) => {
    const line = Buffer.from(text, "latin1");
    return line.toString(isUtf8(line) || UTF8_LETTER.test(text) ? "utf8" : otherwise);
  });
}

function readBytes(path: string, name: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw new SetupError(code === "ENOENT" ? `There is no file ${name}.` : `${name} cannot be read (${code}).`);
  }
}

/** A settings file as any editor saves it, with plain line ends. `otherwise` is for lines that are not Unicode. */
export function readText(path: string, name: string, otherwise: "utf8" | "latin1"): string {
  const text = decode(readBytes(path, name), otherwise);
  // What PowerShell's >> leaves: UTF-16 after UTF-8, or the reverse, whose "\r\n" reads as one character.
  if (/[\0\u0a0d]/.test(text)) throw new SetupError(`${name} is not text in one encoding. Save it as UTF-8.`);
  // Files that were joined have a byte-order mark further down too.
  return text.replace(/\r\n?/g, "\n").replace(/^\uFEFF+/gm, "");
}
