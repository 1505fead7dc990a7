import type { Executor } from "./database.js";
import { type SqlText, sqlText } from "./sql.js";

const NOW = {
  postgres: sqlText`cast(extract(epoch from clock_timestamp()) * 1000 as bigint)`,
  mysql: sqlText`timestampdiff(microsecond, '1970-01-01', utc_timestamp(3)) div 1000`,
};

// A subquery is worked out once, so PostgreSQL can look its value up in an index.
const ONCE = { postgres: sqlText`(select ${NOW.postgres})`, mysql: NOW.mysql };

/** Milliseconds since 1970 by the database's clock, the only one that all instances share. */
export const databaseNow = ({ dialect }: Executor): SqlText => NOW[dialect.name];

/** The same, with one value for the whole statement. */
export const statementNow = ({ dialect }: Executor): SqlText => ONCE[dialect.name];
