// Regular expressions are written in ASCII, which a database of any encoding takes.
import { classOf } from "../../model/search/pattern.js";
import { type SqlText, sqlText, unchecked } from "../sql.js";

export const oneOf = (characters: readonly string[]): string =>
  classOf(characters, (hex) => (hex.length > 4 ? `\\U${hex.padStart(8, "0")}` : `\\u${hex.padStart(4, "0")}`));

export const literal = (pattern: string): SqlText => unchecked(`E'${pattern.replace(/['\\]/g, "$&$&")}'`);

/** Two bytes that are é in UTF-8 alone. The planner works this out, and drops the branch that it rules out. */
export const IS_UTF8 = sqlText`E'\\xc3\\xa9' ~ ${literal(String.raw`^\u00e9$`)}`;
