import { isUtf8 } from "node:buffer";
import { msg, sentences } from "../../model/message.js";
import { quote } from "../../model/suggest.js";
import { unreadable } from "../problems.js";

// Each as it looks when read byte by byte. Western text has none of them.
const UTF8_LETTER = /[\xc2-\xc5][\x80-\xbf]|\xe2[\x80-\x84][\x80-\xbf]/;
const OTHER_SCRIPT = /[\x80-\xff]{4}|[\xc0-\xff]{3}|[\x81\x8d\x8f\x90\x9d]/;
const MAC_OR_CENTRAL_EUROPEAN = /[a-z][\x87-\x8a\x8c\x8e\x9f]|[a-z][\xb3\xb9\xbf][a-z]/;

function unicodeOf(bytes: Buffer): string | undefined {
  const [first, second] = bytes;
  // With no byte-order mark, UTF-16 shows by the zero byte in its first character.
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return "utf-16be";
  return first === 0xef && second === 0xbb ? "utf-8" : undefined;
}

const lineAt = (text: string, index: number): number => text.slice(0, index).split(/\r\n?|\n/).length;

/** Bytes do not say which code page they are in, so Windows-1252 is assumed only where it gives Western text. */
function codePageOf(bytes: Buffer): string {
  const text = bytes.toString("latin1");
  const foreign = OTHER_SCRIPT.exec(text) ?? MAC_OR_CENTRAL_EUROPEAN.exec(text);
  if (!foreign && !UTF8_LETTER.test(text)) return "windows-1252";
  const line = text.split(/\r\n?|\n/).findIndex((one) => !isUtf8(Buffer.from(one, "latin1"))) + 1;
  const reason = msg`import.notUtf8: Line ${{ line }} is not UTF-8, and the file does not read as Windows-1252.`;
  const advice = msg`import.nameEncoding: Save it as "CSV UTF-8", or name its code page with the option encoding, such as windows-1250, windows-1251, macintosh, shift_jis, gbk or euc-kr.`;
  throw unreadable(sentences(reason, advice));
}

function decodeAs(bytes: Buffer, encoding: string): string {
  // Several times faster, and it takes half the memory for Western text.
  if (encoding === "utf-8" && isUtf8(bytes)) return bytes.toString("utf8", unicodeOf(bytes) === "utf-8" ? 3 : 0);
  let decoder: InstanceType<typeof TextDecoder>;
  try {
    decoder = new TextDecoder(encoding, { fatal: true });
  } catch {
    const message = msg`import.unknownEncoding: The encoding ${{ encoding: quote(encoding) }} is unknown. Give one such as utf-8 or windows-1252.`;
    throw unreadable(message);
  }
  try {
    // Without `stream`, some versions of Node read Windows-1252 as Latin-1, and lose the euro sign.
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    const message = msg`import.wrongEncoding: The file is not valid ${{ encoding: decoder.encoding }}. Save it again as UTF-8.`;
    throw unreadable(message);
  }
}

/** A byte-order mark comes before the option, and the option before a guess. */
export function decodeText(bytes: Buffer, encoding?: string): string {
  const text = decodeAs(bytes, unicodeOf(bytes) ?? encoding ?? (isUtf8(bytes) ? "utf-8" : codePageOf(bytes)));
  const zero = text.indexOf("\0");
  if (zero < 0) return text;
  const message = msg`import.nul: Line ${{ line: lineAt(text, zero) }} holds a NUL character, so this is no text file. Save it as CSV or xlsx.`;
  throw unreadable(message);
}
