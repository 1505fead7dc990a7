// A list in one cell: JSON, as an export writes it, or elements with semicolons between them, as people do.
import { parseExactly } from "../../model/exact-json.js";
import { invalidValue, msg } from "../../model/message.js";
import { textOf, type TypedCell } from "../read/table.js";
import { writtenIn } from "./conventions.js";

/** An array's own text in PostgreSQL, which an export gives for one that is no plain list. */
const ARRAY_TEXT = /^(\[-?\d+:.*=)?\{.*\}$/s;

export function readList(cell: string | TypedCell, readElement: (text: string) => unknown): unknown {
  const text = writtenIn(textOf(cell));
  if (text === "") return null;
  if (ARRAY_TEXT.test(text)) return text;
  if (!text.startsWith("[")) return text.split(";").flatMap((part) => (part.trim() ? [readElement(part.trim())] : []));
  try {
    return parseExactly(text);
  } catch {
    throw invalidValue(msg`cell.notJson: Must be valid JSON.`);
  }
}
