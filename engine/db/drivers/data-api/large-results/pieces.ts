// A result too large for the Data API travels as one run of bytes, cut into pieces. A value is `LENGTH:BYTES`, null
// is `-`, and `;` ends a row. Pieces are sent as base64, whose size in a JSON response does not depend on the text.
import type { Row } from "../../../database.js";

/** As base64 with line breaks, 61,600 bytes: under the 64 KB of a row. */
export const PIECE_BYTES = 45_000;
/** 986,000 bytes: under the 1 MiB of a response. */
export const PIECES_PER_CALL = 16;

const NULL = "-".charCodeAt(0);
const END_OF_ROW = ";".charCodeAt(0);

/** Hands on each whole row with its bytes. False if anything is left over. */
export function decodeRows(bytes: Buffer, onRow: (row: Row, encoded: Buffer) => void): boolean {
  let row: (string | null)[] = [];
  let rowStart = 0;
  for (let at = 0; at < bytes.length;) {
    if (bytes[at] === END_OF_ROW) {
      at++;
      onRow(row, bytes.subarray(rowStart, at));
      row = [];
      rowStart = at;
    } else if (bytes[at] === NULL) {
      row.push(null);
      at++;
    } else {
      const start = bytes.indexOf(":", at) + 1;
      const length = bytes.toString("latin1", at, start - 1);
      if (!/^\d+$/.test(length)) return false;
      at = start + Number(length);
      row.push(bytes.toString("utf8", start, at));
    }
  }
  return rowStart === bytes.length;
}
