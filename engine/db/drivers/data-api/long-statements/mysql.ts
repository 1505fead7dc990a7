import { DatabaseError } from "../../../database-error.js";
import { mysql } from "../../../dialects/mysql.js";
import { raw, sql, type SqlText, sqlText } from "../../../sql.js";
import { rowsOf, type RunLong, toStatement } from "../statement.js";
import { newStatementName, partsOf, writtenOut } from "./parts.js";

const VARIABLE = sqlText`@haricot_statement`;

/** Means the same whatever `sql_mode` says of backslashes. */
const literal = (text: string): string => `_utf8mb4 x'${Buffer.from(text).toString("hex")}'`;

/** Written out, a value takes twice its size, and the statement must fit max_allowed_packet. Larger ones go apart. */
const LARGEST_LITERAL = 4 * 1024 * 1024;

async function fill(send: Parameters<RunLong>[0], variable: SqlText, text: string): Promise<void> {
  for (const [index, part] of partsOf(text).entries()) {
    const decoded = sql`convert(from_base64(${part}) using utf8mb4)`;
    const joined = index === 0 ? decoded : sql`concat(${raw(variable)}, ${decoded})`;
    await send(toStatement(sql`set ${raw(variable)} = ${joined}`, mysql));
  }
}

/** Needs a transaction. What a failure leaves in the variables is replaced by a later long statement. */
export const runFromVariable: RunLong = async (send, statement, { includeResultMetadata }) => {
  const apart = new Map<SqlText, string>();
  const written = writtenOut(statement, (text) => {
    if (Buffer.byteLength(text) <= LARGEST_LITERAL) return literal(text);
    const variable = sqlText`${VARIABLE}_${apart.size}`;
    apart.set(variable, text);
    return variable;
  });
  for (const [variable, text] of apart) {
    await fill(send, variable, text);
    // Past that limit concat gives null and no error, and the null would be stored.
    const [[length] = []] = rowsOf(await send({ sql: `select cast(length(${variable}) as char)` }), mysql);
    if (Number(length) !== Buffer.byteLength(text))
      throw new DatabaseError("other", "A value is larger than the server's max_allowed_packet.");
  }
  await fill(send, VARIABLE, written);
  const name = newStatementName();
  await send({ sql: `prepare ${name} from ${VARIABLE}` });
  const deallocate = (): Promise<unknown> => send({ sql: `deallocate prepare ${name}` });
  try {
    await send({ sql: `set ${VARIABLE} = null` });
    const response = await send({ sql: `execute ${name}`, includeResultMetadata });
    await deallocate();
    for (const variable of apart.keys()) await send({ sql: `set ${variable} = null` });
    return response;
  } catch (error) {
    // The server keeps a prepared statement for as long as the connection, and only so many of them.
    await deallocate().catch(() => undefined);
    throw error;
  }
};
