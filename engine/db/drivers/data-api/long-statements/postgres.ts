import { postgres } from "../../../dialects/postgres.js";
import { raw, sql } from "../../../sql.js";
import { postgresLiteral, type RunLong, toStatement } from "../statement.js";
import { NAME_PREFIX, newStatementName, partsOf, writtenOut } from "./parts.js";

const SO_FAR = "current_setting('haricot.statement')";
// A prepared statement outlives a rollback, so one that failed is still on its connection.
const RUN_THE_TEXT = `do ${postgresLiteral(`declare leftover text; begin
  for leftover in select name from pg_prepared_statements where name like '${NAME_PREFIX}%' loop
    execute format('deallocate %I', leftover);
  end loop;
  execute ${SO_FAR};
end`)}`;

const literal = (text: string, typed: boolean): string =>
  typed ? `cast(${postgresLiteral(text)} as text)` : postgresLiteral(text);

/** Needs a transaction. */
export const runFromSetting: RunLong = async (send, statement, { declaresCursor, includeResultMetadata }) => {
  const name = newStatementName();
  // DO gives neither rows nor a count, so it only prepares the statement. DECLARE has neither, and cannot be prepared.
  const text = (declaresCursor ? "" : `prepare ${name} as `) + writtenOut(statement, literal);
  for (const [index, part] of partsOf(text).entries()) {
    const joined = sql`${raw(index === 0 ? "''" : SO_FAR)} || convert_from(decode(${part}, 'base64'), 'UTF8')`;
    await send(toStatement(sql`select length(set_config('haricot.statement', ${joined}, true))`, postgres));
  }
  const done = await send({ sql: RUN_THE_TEXT });
  if (declaresCursor) return done;
  const response = await send({ sql: `execute ${name}`, includeResultMetadata });
  await send({ sql: `deallocate ${name}` });
  return response;
};
