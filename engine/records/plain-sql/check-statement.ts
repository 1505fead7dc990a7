// Connections are shared, and transactions are Haricot's to end. So some statements are refused before they are sent.
import type { Dialect } from "../../db/dialects/dialect.js";
import { keyword, pastBracket, type Token } from "./tokens.js";

const ONE_STATEMENT =
  "records.sql runs one statement. Call it once for each, inside records.transaction() if they belong together.";
const CONTROL = "records.sql does not begin or end transactions. Use records.transaction(async (records) => …).";
const SHARED = "would stay on a connection that others use next.";
const SET_LOCAL = "On PostgreSQL, use set local inside records.transaction(). On MySQL, use a SET_VAR hint.";

/** What Haricot's own statements in the same transaction rely on. */
const OWN_SETTINGS =
  /^(time|timezone|datestyle|search_path|schema|names|client_encoding|standard_conforming_strings|extra_float_digits)$/;

/** Tested against the statement's words and symbols, with a space between them. */
type Refusal = readonly [RegExp, string];

const EVERYWHERE: readonly Refusal[] = [
  [/^(begin|start|commit|rollback|end|abort|savepoint|release|xa|prepare transaction)\b/, CONTROL],
  [/^(set(?! (local|constraints)\b)|reset|discard)\b/, `A setting ${SHARED} ${SET_LOCAL}`],
  [
    /^(prepare|execute|deallocate|declare|fetch|move|close|handler)\b/,
    `A prepared statement or a cursor ${SHARED} Run the statement itself, and read many rows in pages, with a limit.`,
  ],
  [
    /\b(get_lock|pg_(try_)?advisory_lock(_shared)?) \(/,
    `This lock ${SHARED} Inside records.transaction(), use records.lock(), select … for update, or pg_advisory_xact_lock.`,
  ],
];

const REFUSALS: Readonly<Record<Dialect["name"], readonly Refusal[]>> = {
  postgres: [
    ...EVERYWHERE,
    [/^(listen|unlisten|load)\b/, `What this statement sets up ${SHARED} Open a connection of your own for it.`],
    [/^copy\b.*\b(stdin|stdout)\b/, "records.sql cannot stream a copy. Use insert or select."],
    [
      /^(?!.* on commit drop\b)(create (or replace )?|select .* into )(global |local )?temp(orary)? /,
      `A temporary table ${SHARED} Create it with on commit drop, inside records.transaction().`,
    ],
  ],
  mysql: [
    ...EVERYWHERE,
    [/^set\b/, `A setting ${SHARED} ${SET_LOCAL}`],
    [/^use\b/, `The choice of a database ${SHARED} Put the database's name before the table's.`],
    [
      /^(lock|unlock|backup|flush\b.* (read lock|for export))\b/,
      `A lock on tables ${SHARED} Inside records.transaction(), use select … for update.`,
    ],
    [/^create (or replace )?temporary /, `A temporary table ${SHARED} Use a with clause, or an ordinary table.`],
  ],
};

/** MySQL commits an open transaction before nearly any other statement, and a procedure may hold one of those. */
const MYSQL_IN_TRANSACTION =
  /^(\(|(select|with|insert|update|delete|replace|values|table|do|show|explain|describe|desc)\b)/;
/** The body of one has semicolons of its own. The server refuses a second statement after it. */
const STORED_PROGRAM = /^(create|alter) ((?!\b(table|index|view)\b).)*\b(trigger|procedure|function|event|rule)\b/;

function checkSetting(name: string): void {
  if (!OWN_SETTINGS.test(name.toLowerCase())) return;
  const fix = "Name a table with its schema, and convert a time with at time zone.";
  throw new TypeError(`Haricot's own statements rely on this setting, so it cannot be changed. ${fix}`);
}

function checkSetConfig(tokens: readonly Token[], open: number): void {
  const [name, isLocal] = [tokens[open + 1], tokens[pastBracket(tokens, open) - 2]];
  if (isLocal?.type === "value" ? isLocal.value !== true : keyword(isLocal) !== "true")
    throw new TypeError(`A setting ${SHARED} Give set_config true as its last argument, inside records.transaction().`);
  checkSetting(name?.type === "value" ? String(name.value) : (name?.text.slice(1, -1) ?? ""));
}

/** Both servers may join two strings that follow each other, so a missing comma would make one value of two. */
function checkSeparated(tokens: readonly Token[]): void {
  const isLiteral = (token: Token | undefined): boolean => token?.type === "value" || token?.type === "string";
  for (const [at, token] of tokens.entries()) {
    if (token.type === "value" && (isLiteral(tokens[at - 1]) || isLiteral(tokens[at + 1])))
      throw new TypeError(
        `Value ${token.position} stands next to another value or a string. Put a comma or an operator between them.`,
      );
  }
}

/** `tokens` holds no spaces, and no semicolon at its end. */
export function checkStatement(tokens: readonly Token[], dialect: Dialect["name"], inTransaction: boolean): void {
  if (tokens.length === 0) throw new TypeError("records.sql was given no statement.");
  checkSeparated(tokens);
  const keys = tokens.map(keyword);
  const words = keys.map((key) => key || "_").join(" ");
  const isProgram = STORED_PROGRAM.test(words);
  if (!isProgram && keys.includes(";")) throw new TypeError(ONE_STATEMENT);
  const refusal = isProgram ? undefined : REFUSALS[dialect].find(([pattern]) => pattern.test(words));
  if (refusal) throw new TypeError(refusal[1]);

  const placeholder = keys.find((key) => (dialect === "mysql" ? key === "?" : /^\$\d/.test(key)));
  if (placeholder && !isProgram)
    throw new TypeError(
      `records.sql has no placeholders such as ${placeholder}. Write the value in its place: \${value}.`,
    );

  if (dialect === "mysql" && inTransaction && !MYSQL_IN_TRANSACTION.test(words) && /^[a-z]/.test(words)) {
    const only = "MySQL may commit an open transaction at any statement but a select, insert, update or delete.";
    throw new TypeError(`${only} Run this one, which starts with "${keys[0]}", outside the transaction.`);
  }
  if (dialect === "mysql" || isProgram) return;
  if (keys[0] === "set") {
    if (!inTransaction)
      throw new TypeError(`set ${keys[1]} lasts as long as its transaction. Call it inside records.transaction().`);
    checkSetting(keys[1] === "local" ? (tokens[2]?.key ?? "") : "");
  }
  keys.forEach((key, at) => key === "set_config" && keys[at + 1] === "(" && checkSetConfig(tokens, at + 1));
}
