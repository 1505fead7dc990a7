import { joinText, raw, sql, sqlText } from "../../../sql.js";
import { type Guard, MAX_RESULT_BYTES, MAX_ROW_BYTES, ROW_OVERHEAD, TOO_LARGE } from "./guard.js";
import { outlineOf } from "./mysql-outline.js";
import { askForColumns, ROW_NUMBER } from "./mysql.js";

/** An array has no names, so that a value takes less room in it than the guard's limit allows for. */
const VALUE_OVERHEAD = 4;

/** MySQL's window keeps the rows in order, and its sort would refuse a wide one. MariaDB's does neither. */
const IN_ORDER = "/*M! order by n */";

/** The result is named once only: MariaDB would run the statement for each mention. */
export const guardOnMysql: Guard = async (select, run) => {
  const { columnCount, limited } = outlineOf(select);
  const count = columnCount ?? (await askForColumns(run, select)).length;
  const names = Array.from({ length: count }, (_, index) => sqlText`c${index}`);
  const list = joinText(names);
  // A row that is too large weighs as much as the limit, and so does one whose JSON is null for its size.
  const weight = sqlText`if(bytes <= ${MAX_ROW_BYTES}, bytes + ${ROW_OVERHEAD + count * VALUE_OVERHEAD}, ${MAX_RESULT_BYTES})`;
  const guarded = sqlText`
    select ${joinText(names.map((name) => sqlText`if(fits, ${name}, null) as ${name}`))}, if(fits, null, '${TOO_LARGE}') as verdict
    from (
      select ${list}, n, sum(${weight}) over () < ${MAX_RESULT_BYTES} as fits
      from (select ${list}, ${ROW_NUMBER} as n, length(json_array(${list})) as bytes from haricot_result) as numbered
    ) as measured
    where fits or n = 1 ${IN_ORDER}`;
  return sql`with haricot_result (${raw(list)}) as (${limited}\n) ${raw(guarded)}`;
};
