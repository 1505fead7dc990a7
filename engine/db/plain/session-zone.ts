// How each dialect gives one statement its time zone.
import { STRICT_SQL_MODE } from "../dialects/mysql.js";
import type { PlainStatement } from "./statement.js";

/** PostgreSQL reads an offset as POSIX does, which counts westwards. */
export const postgresZone = (timeZone: string): string =>
  timeZone.replace(/^[-+]/, (sign) => (sign === "+" ? "UTC-" : "UTC+"));

/** The text with its zone and strict mode. MariaDB reads the first comment and MySQL the second. */
export function withMysqlSettings({ text, timeZone, keywordEnd }: PlainStatement): string {
  if (keywordEnd === undefined) return text;
  const settings = [`sql_mode = '${STRICT_SQL_MODE}'`, `time_zone = '${timeZone === "UTC" ? "+00:00" : timeZone}'`];
  const hints = settings.map((setting) => `SET_VAR(${setting})`).join(" ");
  // Only one comment with hints counts, so the statement's own goes on from these.
  const rest = text.slice(keywordEnd).replace(/^\s*\/\*\+|^/, (own) => (own ? "" : "*/"));
  return `/*M! set statement ${settings.join(", ")} for */ ${text.slice(0, keywordEnd)} /*+ ${hints} ${rest}`;
}
