// What an import says of the lines that it does not import. A result is stored, so it quotes none of them.
import { type Message, msg } from "../../model/message.js";
import { FILE_LIMITS } from "../limits.js";
import { isFigure } from "../read/header.js";
import type { Table } from "../read/table.js";
import type { Warning } from "./imported.js";
import type { Targets } from "./targets.js";

/** In a file with no header, the first record is taken for one. */
export function headerWarnings({ header, headerLine, separator, sheet }: Table, targets: Targets): Warning<Message>[] {
  const isGuessed = (separator ?? sheet) !== undefined && !header.some((name) => targets.find(name));
  const message = msg`row.dataAsHeader: Is taken for the header, though it looks like data. If there is no header, set the option headerRow to 0.`;
  return isGuessed && header.some(isFigure) ? [{ line: headerLine, message }] : [];
}

export function skippedWarnings({ skipped, headerLine }: Table): Warning<Message>[] {
  return skipped.slice(0, FILE_LIMITS.problems).map(({ line, looksLikeData }) => ({
    line,
    message: looksLikeData
      ? msg`row.skippedData: Is above the header on line ${{ headerLine }} and is not imported, though it looks like data. If the header is elsewhere, set the option headerRow.`
      : msg`row.skippedTitle: Is above the header on line ${{ headerLine }}, and is taken for a title.`,
  }));
}
