import { type Sql, sql } from "../sql.js";

/** To be compared with `=`: for any other test, MariaDB opens every database on the server. */
export const mysqlSchema = (schema: string | undefined): Sql =>
  schema === undefined ? sql`database()` : sql`${schema}`;
