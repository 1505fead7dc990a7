import { classOf, patternsIn } from "../../model/search/pattern.js";
import { joinText, raw, type Sql, sql, type SqlText, sqlText, unchecked } from "../sql.js";
import type { Dialect } from "./dialect.js";

/** What MySQL's ICU and MariaDB's PCRE both read. */
const patternOf = patternsIn({ oneOf: (characters) => classOf(characters, (hex) => `\\x{${hex}}`) });

/** MySQL gives up on a match after 320,000 steps, and only an administrator can change that. */
const WINDOW = 30_000;
const OVERLAP = 1_000;

const BASE = 16;
const DIGITS = joinText(
  Array.from({ length: BASE }, (_, digit) => sqlText`select ${digit} d`),
  " union ",
);

export const search: Dialect["search"] = ({ columns, mayBeLong }, letters) => {
  const texts = columns.map((column) => sqlText`convert(${column} using utf8mb4)`);
  const text = sqlText`concat_ws(' ', ${joinText(texts)})`;
  // MySQL compiles a pattern that is a parameter anew for each row.
  const pattern = unchecked(`_utf8mb4 x'${Buffer.from(patternOf(letters)).toString("hex")}'`);
  const matches = (part: SqlText): Sql => raw(sqlText`${part} collate utf8mb4_bin regexp ${pattern}`);
  if (!mayBeLong) return matches(text);

  // No text has more characters than bytes.
  const bytes = sqlText`(${joinText(
    columns.map((column) => sqlText`coalesce(length(${column}), 0) + 1`),
    " + ",
  )})`;
  const size = sqlText`greatest(${WINDOW}, ${bytes} div ${BASE * BASE} + 1)`;
  const start = sqlText`(high.d * ${BASE} + low.d) * ${size}`;
  const inWindow = matches(sqlText`substring(${text}, ${start} + 1, ${size} + ${OVERLAP})`);
  return sql`if(${raw(bytes)} <= ${raw(WINDOW)}, ${matches(text)}, exists (select 1
    from (${raw(DIGITS)}) high, (${raw(DIGITS)}) low where if(${raw(start)} < ${raw(bytes)}, ${inWindow}, false)))`;
};
