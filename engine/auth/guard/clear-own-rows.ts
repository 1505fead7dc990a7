// Haricot's tables know an account by its id, which a later account can be given. That one must inherit no way in.
import { ownTable, TEXT } from "../../db/own-values.js";
import { sql, sqlText } from "../../db/sql.js";
import { tablesOf } from "../../http/feature.js";
import type { Runtime } from "../../http/runtime.js";
import type { AccountsModel } from "../../model/accounts-model.js";
import type { Value } from "../../model/field-type.js";
import type { Context } from "../../records/context.js";
import { chunksOf } from "../../records/sql/chunks.js";
import type { WriteStep } from "../../records/write/steps/step.js";
import { ADDRESS_TABLE, INVITATION_TABLE } from "../by-mail/tables.js";
import { SECOND_FACTOR_TABLES } from "../second-factor/tables.js";
import { providersOf } from "../sso/providers.js";
import { SSO_LINK_TABLE, SSO_SESSION_TABLE } from "../sso/tables.js";
import { ONE_TIME_TOKEN_TABLE } from "../tables.js";

const BY_ACCOUNT = [
  ONE_TIME_TOKEN_TABLE,
  ...SECOND_FACTOR_TABLES,
  ADDRESS_TABLE,
  INVITATION_TABLE,
  SSO_LINK_TABLE,
  SSO_SESSION_TABLE,
];

/** Clears an id's rows when its account is deleted. On a create too, since another application may have deleted it. */
export function clearOwnRows(runtime: Runtime, { users, email, secondFactor }: AccountsModel): WriteStep[] {
  const { sso, passwords } = runtime.app.accounts ?? {};
  const hasOtherWaysIn = email || secondFactor || sso || passwords === false || providersOf(runtime).length > 0;
  const tables = [
    ...(hasOtherWaysIn ? tablesOf(runtime.features).filter((table) => BY_ACCOUNT.includes(table)) : []),
    ...runtime.features.flatMap(({ accountTables = [] }) => accountTables),
  ];
  if (tables.length === 0) return [];

  async function clear({ db }: Context, records: readonly { readonly id?: Value }[]): Promise<void> {
    for (const ids of chunksOf(records.map(({ id }) => users.key.toText(id as Value)))) {
      const isTheirs = db.dialect.among(sqlText`user_id`, ids, TEXT);
      for (const table of tables) await db.execute(sql`delete from ${ownTable(table)} where ${isTheirs}`);
    }
  }
  return [
    { stage: "after", covers: (resource, action) => resource === users && action === "create", run: clear },
    {
      stage: "observe",
      covers: (resource, action) => resource === users && action === "delete",
      beforeDelete: async () => undefined,
      observe: clear,
    },
  ];
}
