// The settings that Haricot's statements rely on, and the statements that put them in force. They are sent as
// statements because poolers refuse most start-up parameters.
import type { TcpSettings } from "../../../config/settings.js";
import type { DefineOptions } from "../../database.js";
import { join, type Sql, sql } from "../../sql.js";
import { lockTimeoutIn, textsOf } from "../connection.js";
import { type Exchange, unnamed } from "../postgres-statements.js";
import type { Extras } from "./postgres-exchange.js";
import { ABANDONED_AFTER_SECONDS } from "./wire.js";

/** Null stands for the default of the database and its user. */
export type SessionValues = Readonly<Record<string, string | null>>;

/** Whatever the default is: behind a pooler, a transaction begins before the settings are in force. */
export const BEGIN = unnamed("begin isolation level read committed");
export const COMMIT = unnamed("commit");

const exchangeOf = (statement: Sql): Exchange => unnamed(statement.text, textsOf(statement));

export function sessionValues({ statementTimeoutMs, schema }: TcpSettings): SessionValues {
  return {
    TimeZone: "UTC",
    DateStyle: "ISO, YMD",
    client_encoding: "UTF8",
    standard_conforming_strings: "on",
    extra_float_digits: "3",
    default_transaction_isolation: "read committed",
    statement_timeout: String(statementTimeoutMs),
    idle_in_transaction_session_timeout: `${ABANDONED_AFTER_SECONDS}s`,
    // Even with no schema named, since another client of a pooler may have left its own path behind.
    search_path: schema ?? null,
  };
}

export function setFor(scope: "session" | "transaction", values: SessionValues): Exchange {
  const isLocal = String(scope === "transaction");
  const calls = Object.entries(values).map(([name, value]) => sql`set_config(${name}, ${value}, ${isLocal})`);
  return exchangeOf(sql`select ${join(calls)}`);
}

export function ddlLimits({ lockTimeoutMs }: DefineOptions): SessionValues {
  return {
    statement_timeout: "0",
    ...(lockTimeoutMs !== undefined && { lock_timeout: String(lockTimeoutIn.milliseconds(lockTimeoutMs)) }),
  };
}

/** After a failure, the rollback restores the limits. */
export function aroundDdlInTransaction(values: SessionValues, options: DefineOptions): Extras {
  const limits = ddlLimits(options);
  // Not set_config: a select takes the transaction's snapshot, after which `set transaction` is refused.
  const setLimits = (from: SessionValues): Exchange[] =>
    Object.keys(limits).map((name) => unnamed(`set local ${name} = ${from[name] ?? "default"}`));
  return { before: setLimits(limits), after: setLimits(values) };
}

/** Does nothing in a session that has nothing saved. */
const RESTORE = [
  unnamed(`select set_config(key, value, false)
    from json_each_text(cast(nullif(current_setting('haricot.saved', true), '') as json))`),
  unnamed("reset haricot.saved"),
];

/**
 * `create index concurrently` refuses a transaction, and commits several of its own. So the settings are made for the
 * session, and those that it had are put back in the same round trip, during which a pooler leaves it with this client.
 */
export function aroundDdl(values: SessionValues, options: DefineOptions): Extras {
  const wanted = { ...values, ...ddlLimits(options) };
  const save = sql`
    select set_config('haricot.saved', cast(json_object_agg(name, case source when 'session' then setting end) as text), false)
    from pg_settings where name in (${join(Object.keys(wanted).map((name) => sql`${name}`))})`;
  return { before: [BEGIN, exchangeOf(save), setFor("session", wanted), COMMIT], after: RESTORE, cleanup: RESTORE };
}
