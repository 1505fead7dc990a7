import { grouped } from "../../model/grouped.js";
import { patternsIn } from "../../model/search/pattern.js";
import { joinText, raw, sql, sqlText } from "../sql.js";
import type { Dialect } from "./dialect.js";
import { IS_UTF8, oneOf } from "./postgres-patterns.js";
import { narrowedByIndex } from "./postgres-search-index.js";

const inUtf8 = patternsIn({ oneOf });

/** Another encoding has other numbers for characters, so there a text is matched as the hex digits of its UTF-8. */
const inHex = patternsIn({
  oneOf(characters) {
    const byStart = grouped(
      characters.map((one) => Buffer.from(one).toString("hex")),
      (hex) => hex.slice(0, -1),
    );
    return `(?:${[...byStart].map(([start, all]) => `${start}[${all.map((hex) => hex.at(-1)).join("")}]`).join("|")})`;
  },
});

export const search: Dialect["search"] = ({ columns, isIndexed }, letters) => {
  const text = raw(sqlText`concat_ws(' ', ${joinText(columns)})`);
  // SQL_ASCII stores any bytes, and converting would refuse a row that is no UTF-8.
  const bytes = sql`convert_to(${text}, case getdatabaseencoding() when 'SQL_ASCII' then 'SQL_ASCII' else 'UTF8' end)`;
  const exact = sql`case when ${raw(IS_UTF8)} then ${text} collate "C" ~ cast(${inUtf8(letters)} as text)
    else encode(${bytes}, 'hex') collate "C" ~ cast(${`^(?:..)*${inHex(letters)}`} as text) end`;
  // `coalesce` keeps the planner from counting the word's rarity twice.
  return isIndexed ? sql`(coalesce(${exact}, false) and ${narrowedByIndex(columns, letters)})` : exact;
};
