// The Data API keeps no setting between calls, and names no connection. Comments in a statement make up for both.
import { STRICT_SQL_MODE } from "../../dialects/mysql.js";
import { Sql } from "../../sql.js";

/** A hint counts only straight after the keyword, so a comment goes after that too. */
const FIRST_KEYWORD = /^(?:\/\*M!.*?\*\/)?[\s(]*\w+(?: \/\*\+.*?\*\/)?/;
const WRITE_KEYWORD = /^\s*(?:insert|update|delete)\b/i;

function withStart(statement: Sql, change: (start: string) => string): Sql {
  const [start = "", ...rest] = statement.strings;
  return new Sql([change(start), ...rest], statement.values);
}

/** Near the start, since PostgreSQL lists only the first kilobyte of a running statement. */
export const markedText = (text: string, mark: string): string => text.replace(FIRST_KEYWORD, `$& /* ${mark} */`);

export const marked = (statement: Sql, mark: string): Sql => withStart(statement, (start) => markedText(start, mark));

/** Aurora MySQL's default is to cut or zero a value that does not fit, and to report success. */
export const strictOnMysql = (write: Sql): Sql =>
  withStart(write, (start) => start.replace(WRITE_KEYWORD, `$& /*+ SET_VAR(sql_mode = '${STRICT_SQL_MODE}') */`));
