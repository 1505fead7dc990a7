// Statements and rows, to and from the shapes that the Data API carries.
import type { ExecuteStatementRequest, ExecuteStatementResponse, Field } from "@aws-sdk/client-rds-data";
import { DatabaseError } from "../../database-error.js";
import type { Row } from "../../database.js";
import type { Dialect } from "../../dialects/dialect.js";
import { parametersOf, type Sql, Untyped } from "../../sql.js";

type Passed = "parameters" | "includeResultMetadata" | "continueAfterTimeout";
export type Statement = Pick<ExecuteStatementRequest, Passed> & { readonly sql: string };

/** Sends one statement, on its own or in the transaction that it belongs to. */
export type Send = (statement: Statement) => Promise<ExecuteStatementResponse>;

interface RunOptions {
  readonly includeResultMetadata?: boolean;
  readonly declaresCursor?: boolean;
  /** Send it as a long statement is sent, whose text the Data API does not parse. */
  readonly outOfSight?: boolean;
}

/** Runs a statement of any length in an open transaction. */
export type Run = (statement: Sql, options?: RunOptions) => Promise<ExecuteStatementResponse>;
/** Runs one that is too long for a request. */
export type RunLong = (send: Send, statement: Sql, options: RunOptions) => Promise<ExecuteStatementResponse>;

// With room for the comment that marks a transaction's statements.
const MAX_SQL_CHARACTERS = 65_536 - 64;
// The limit counts the signed headers and the ARNs too.
const MAX_STATEMENT_BYTES = 4 * 1024 * 1024 - 8 * 1024;

/** a, b, … z, a1, b1, …: names count towards the limit on the SQL's length. */
function parameterName(index: number): string {
  return String.fromCharCode(97 + (index % 26)) + (index < 26 ? "" : Math.floor(index / 26).toString(36));
}

/** Means the same whatever `standard_conforming_strings` is, and never puts a backslash before a quote of its own. */
export function postgresLiteral(text: string): string {
  if (text.includes("\0")) throw new DatabaseError("badValue", "PostgreSQL cannot store the character U+0000.");
  const quoted = `'${text.replace(/['\\]/g, "$&$&")}'`;
  return text.includes("\\") ? ` E${quoted}` : quoted;
}

/**
 * A parameter arrives typed as text, and PostgreSQL repeats a cast from text to an array for every row that it tests.
 * A subquery is run once. `following` is the SQL after the value.
 */
export function parsedOnce(value: string, following = ""): string {
  const arrayType = /^ as ([\w ]+\[\])\)/.exec(following)?.[1];
  return arrayType ? `(select cast(${value} as ${arrayType}))` : value;
}

export function toStatement(statement: Sql, dialect: Dialect): Statement {
  // A value that is used twice travels once, or a long text that is both set and compared would not fit.
  const names = new Map<string | null, string>();
  let sql = statement.strings[0] ?? "";
  parametersOf(statement).forEach((parameter, index) => {
    if (parameter instanceof Untyped && dialect.name === "postgres") {
      sql += postgresLiteral(parameter.text);
    } else {
      const value = parameter instanceof Untyped ? parameter.text : parameter;
      if (!names.has(value)) names.set(value, parameterName(names.size));
      sql += parsedOnce(`:${names.get(value)}`, statement.strings[index + 1]);
    }
    sql += statement.strings[index + 1];
  });
  const parameters = [...names].map(([text, name]) => ({
    name,
    value: text === null ? { isNull: true } : { stringValue: text },
  }));
  return { sql, parameters };
}

export function fitsOneRequest(statement: Statement): boolean {
  if (statement.sql.length > MAX_SQL_CHARACTERS) return false;
  return Buffer.byteLength(JSON.stringify(statement)) <= MAX_STATEMENT_BYTES;
}

export function textOf(field: Field, dialect: Dialect): string | null {
  if (field.isNull) return null;
  if (field.stringValue !== undefined) return field.stringValue;
  if (field.booleanValue !== undefined) {
    // As each engine prints one over TCP.
    const [yes, no] = dialect.name === "postgres" ? (["t", "f"] as const) : (["1", "0"] as const);
    return field.booleanValue ? yes : no;
  }
  if (field.blobValue !== undefined) return Buffer.from(field.blobValue).toString();
  const number = field.longValue ?? field.doubleValue;
  if (number !== undefined) return String(number);
  throw new DatabaseError("other", "A statement selected an array. Cast it to text.");
}

export function rowsOf({ records = [] }: ExecuteStatementResponse, dialect: Dialect): Row[] {
  return records.map((record) => record.map((field) => textOf(field, dialect)));
}
