import { mysql } from "../../../dialects/mysql.js";
import { raw, sql } from "../../../sql.js";
import { type RunLong, toStatement } from "../statement.js";
import { newStatementName, partsOf, writtenOut } from "./parts.js";

const VARIABLE = "@haricot_statement";

/** Means the same whatever `sql_mode` says of backslashes. */
const literal = (text: string): string => `_utf8mb4 x'${Buffer.from(text).toString("hex")}'`;

/** Needs a transaction. What a failure leaves in the variable is replaced by the next long statement. */
export const runFromVariable: RunLong = async (send, statement, { includeResultMetadata }) => {
  for (const [index, part] of partsOf(writtenOut(statement, literal)).entries()) {
    const decoded = sql`convert(from_base64(${part}) using utf8mb4)`;
    const joined = index === 0 ? decoded : sql`concat(${raw(VARIABLE)}, ${decoded})`;
    await send(toStatement(sql`set ${raw(VARIABLE)} = ${joined}`, mysql));
  }
  const name = newStatementName();
  await send({ sql: `prepare ${name} from ${VARIABLE}` });
  const deallocate = (): Promise<unknown> => send({ sql: `deallocate prepare ${name}` });
  try {
    await send({ sql: `set ${VARIABLE} = null` });
    const response = await send({ sql: `execute ${name}`, includeResultMetadata });
    await deallocate();
    return response;
  } catch (error) {
    // The server keeps a prepared statement for as long as the connection, and only so many of them.
    await deallocate().catch(() => undefined);
    throw error;
  }
};
