// What a user's clients remember for them. A row for each name, so that two tabs do not overwrite each other.
import { hasForeignTextKey } from "../auth/public.js";
import { longText, text } from "../db/own-columns.js";
import { ownTable } from "../db/own-values.js";
import { join, raw, type Sql, sql, sqlText } from "../db/sql.js";
import type { OwnTableSpec } from "../db/tables.js";
import type { AccountsModel } from "../model/accounts-model.js";
import { parseExactly } from "../model/exact-json.js";
import { InvalidValue, type JsonValue, parseValue } from "../model/field-type.js";
import { jsonType } from "../model/fields/json.js";
import { textType } from "../model/fields/text.js";
import { isObject } from "../model/is-object.js";
import { LIMITS } from "../model/limits.js";
import { apiError, invalidInput, invalidValue, messageOf, msg } from "../model/message.js";
import type { Context } from "../records/context.js";
import { readOnlyTokenError, accessDenied } from "../records/plan/access.js";
import { idOnly } from "../records/plan/selection.js";
import { readByIds } from "../records/read-by-ids.js";
import { SqlBuilder } from "../records/sql/builder.js";
import { chunksByWeight, chunksOf } from "../records/sql/chunks.js";
import { inTransaction } from "../records/transaction.js";
import { reachedByDelete, type Referrer, referrersOf } from "../records/write/cascade/referrers.js";
import type { Guard } from "../records/write/steps/step.js";

type Preferences = Record<string, JsonValue>;

export const PREFERENCE_TABLE: OwnTableSpec = {
  name: "haricot_preference",
  columns: [text("user_id", 255), text("name", 200), longText("json_value")],
  primaryKey: ["user_id", "name"],
  indexes: [],
};

const TABLE = ownTable(PREFERENCE_TABLE);
const [NAME, VALUE] = [textType({ max: 200 }), jsonType()];

function ownerOf({ caller }: Context): string {
  if (!caller.user) throw accessDenied(caller, msg`action.keepPreferences: keep preferences`);
  return String(caller.user.id);
}

export async function readPreferences(context: Context): Promise<Preferences> {
  const rows = await context.db.query(
    sql`select name as c0, json_value as c1 from ${TABLE} where user_id = ${ownerOf(context)}`,
  );
  return Object.fromEntries(rows.map(([name, json]) => [name ?? "", parseExactly(json ?? "null") as JsonValue]));
}

function readEntry(name: string, value: unknown): [name: string, json: string | null] {
  try {
    NAME.check?.(NAME.parse(name));
    const json = value === null ? null : VALUE.toStored(parseValue(VALUE, value));
    if (Buffer.byteLength(json ?? "") > LIMITS.preferenceBytes)
      throw invalidValue(
        msg`preferences.tooLarge: Must be at most ${{ limit: LIMITS.preferenceBytes }} bytes of JSON.`,
      );
    return [name, json];
  } catch (error) {
    throw error instanceof InvalidValue ? invalidInput({ [name.slice(0, 100)]: messageOf(error) }) : error;
  }
}

/** Null removes a name. Names that are not given stay, unless `replace` is set. */
export async function writePreferences(outer: Context, given: unknown, { replace = false } = {}): Promise<Preferences> {
  const owner = ownerOf(outer);
  if (outer.caller.readOnly) throw readOnlyTokenError();
  if (!isObject(given))
    throw apiError("BAD_REQUEST", msg`preferences.notAnObject: Preferences are an object of names and JSON values.`);
  const message = msg`preferences.tooMany: A user has at most ${{ limit: LIMITS.preferences }} preferences, of ${{ bytes: LIMITS.allPreferenceBytes }} bytes in all. Remove some.`;
  const tooMany = apiError("TOO_LARGE", message);
  if (Object.keys(given).length > LIMITS.preferences) throw tooMany;
  const entries = Object.entries(given).map(([name, value]) => readEntry(name, value));
  const rows = entries.flatMap(([name, json]): Sql[] => (json === null ? [] : [sql`(${owner},${name},${json})`]));

  return inTransaction(outer, async (context) => {
    const { db, caller, engine } = context;
    const users = engine.model.accounts?.users;
    // The lock on the account's row makes one user's writes run one at a time.
    if (users && caller.user) {
      const [account] = await readByIds(context, idOnly(users), [caller.user.id], { lock: db.dialect.lockForChange });
      // What a deleted account left here would pass to the next one with its id.
      if (!account) throw accessDenied({}, msg`action.keepPreferences: keep preferences`);
    }
    const names = entries.map(([name]) => name);
    const named = names.length === 0 ? raw("1 = 0") : db.dialect.among(sqlText`name`, names, { kind: "text" });
    await db.execute(sql`delete from ${TABLE} where user_id = ${owner} and ${replace ? raw("1 = 1") : named}`);
    for (const chunk of chunksByWeight(rows, (row) => row)) {
      await db.execute(sql`insert into ${TABLE} (user_id, name, json_value) values ${join(chunk, ",")}`);
    }
    const all = await readPreferences(context);
    const bytes = Buffer.byteLength(JSON.stringify(all));
    if (Object.keys(all).length > LIMITS.preferences || bytes > LIMITS.allPreferenceBytes) throw tooMany;
    return all;
  });
}

async function ownerlessIds(context: Context, accounts: AccountsModel): Promise<string[]> {
  const [{ db }, { users }] = [context, accounts];
  if (hasForeignTextKey(accounts)) {
    const owners = (await db.query(sql`select distinct user_id as c0 from ${TABLE}`)).map(([owner]) => owner ?? "");
    const found = await readByIds(
      context,
      idOnly(users),
      owners.map((owner) => users.key.fromText(owner)),
    );
    const present = new Set(found.map(({ id }) => String(id)));
    return owners.filter((owner) => !present.has(owner));
  }
  const builder = new SqlBuilder(db.dialect);
  const alias = builder.alias();
  const isOwner = raw(builder.id(users, alias).equalsText(sqlText`p.user_id`));
  const rows = await db.query(
    sql`select distinct p.user_id as c0 from ${TABLE} p where not exists (select 1 from ${builder.table(users, alias)} where ${isOwner})`,
  );
  return rows.map(([owner]) => owner ?? "");
}

async function deleteOwnerless(context: Context, accounts: AccountsModel): Promise<void> {
  const { db } = context;
  for (const owners of chunksOf(await ownerlessIds(context, accounts))) {
    await db.execute(sql`delete from ${TABLE} where ${db.dialect.among(sqlText`user_id`, owners, { kind: "text" })}`);
  }
}

/** A deleted account's preferences go with it. */
export function preferenceGuard(accounts: AccountsModel): Guard {
  const { users } = accounts;
  const mayReachAccounts = ({ onDelete, source }: Referrer): boolean =>
    onDelete === "cascade" && reachedByDelete(source).includes(users);
  return {
    stage: "around",
    covers: (resource) => resource === users,
    async around(context, { action, resource, id }, run) {
      const { db } = context;
      const result = await run();
      if (action !== "delete" || id === undefined) return result;
      if (resource === users) await db.execute(sql`delete from ${TABLE} where user_id = ${users.key.toText(id)}`);
      // A cascade does not say which accounts it took along, nor another spelling of an id which one it named.
      if (hasForeignTextKey(accounts) || referrersOf(resource).some(mayReachAccounts))
        await deleteOwnerless(context, accounts);
      return result;
    },
  };
}
