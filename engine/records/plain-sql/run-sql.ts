import { DatabaseError } from "../../db/database-error.js";
import type { Executor } from "../../db/database.js";
import type { PlainResult, PlainStatement } from "../../db/plain/statement.js";
import type { Context } from "../context.js";
import { blame } from "./blame.js";
import { checkStatement } from "./check-statement.js";
import { flatten } from "./flatten.js";
import type { SqlFragment } from "./fragment.js";
import { countsIn } from "./outline.js";
import { readerOf } from "./read-values.js";
import { render, shownOf } from "./render.js";
import { IN_UTC, type StatementZone } from "./statement-zone.js";
import { isName, keyword, type Token } from "./tokens.js";

/** These take as long as their table is large, so they have no time limit. */
const DEFINITION = /^(create|alter|drop|truncate|rename)$/;
const UPKEEP = /^(vacuum|reindex|cluster|refresh)$/;
/** All that wants a table queues behind DDL that waits for it. */
const LOCK_WAIT_MS = 30_000;

async function send(db: Executor, statement: PlainStatement, verb: string): Promise<PlainResult> {
  const isDefinition = DEFINITION.test(verb);
  if (!isDefinition && !UPKEEP.test(verb)) return db.runPlain(statement);
  await db.define(statement.text, isDefinition ? { lockTimeoutMs: LOCK_WAIT_MS } : {});
  return { columns: [], rows: [], affected: 0 };
}

function toObjects(
  { columns, rows, affected, insertId }: PlainResult,
  code: readonly Token[],
  zone: StatementZone,
): object[] {
  const names = columns.map(({ name }) => name);
  const repeated = names.find((name, at) => names.indexOf(name) < at);
  if (repeated !== undefined) {
    const message = `The result has two columns named ${JSON.stringify(repeated)}. Give each its own name, with as.`;
    throw new DatabaseError("other", message, { hasRun: true });
  }
  const isCount = countsIn(code);
  const readers = columns.map((column) => {
    const counted = column.kind === "bigint" && isCount(column.name);
    const read = readerOf(counted ? { ...column, kind: "integer" } : column, (one) => zone.clockOf(one));
    return (text: string | null | undefined): [string, unknown] => [
      column.name,
      typeof text === "string" ? read(text) : null,
    ];
  });
  // Unlike an assignment, this makes `__proto__` a property like any other.
  const objects = rows.map((row) => Object.fromEntries(readers.map((read, at) => read(row[at]))));
  return Object.defineProperties(objects, {
    count: { value: columns.length > 0 ? rows.length : affected },
    insertId: { value: insertId },
  });
}

function withoutLastSemicolon(tokens: readonly Token[]): readonly Token[] {
  return tokens.slice(0, tokens.findLastIndex((token) => token.type !== "space" && keyword(token) !== ";") + 1);
}

export async function runSql(
  { engine, db, transaction }: Context,
  fragment: SqlFragment,
  call: Error,
): Promise<object[]> {
  let tokens: readonly Token[] | undefined;
  try {
    tokens = withoutLastSemicolon(flatten(fragment, db.dialect));
    const code = tokens.filter(({ type }) => type !== "space");
    checkStatement(code, db.dialect.name, transaction !== undefined);
    const zone = (await engine.findZone?.(db, new Set(code.filter(isName).map(({ key }) => key)))) ?? IN_UTC;
    const result = await send(db, render(tokens, code, db.dialect, zone), keyword(code[0]));
    return toObjects(result, code, zone);
  } catch (error) {
    blame(error, tokens && shownOf(tokens), call, transaction !== undefined);
    // As after any write that failed, the rest is not safe to commit.
    if (transaction) transaction.failure ??= error;
    throw error;
  }
}
