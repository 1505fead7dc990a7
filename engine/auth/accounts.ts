import type { Executor, Row } from "../db/database.js";
import { join, raw, type Sql, sql, type SqlText, sqlText } from "../db/sql.js";
import type { AccountsModel } from "../model/accounts-model.js";
import { unlessInvalid } from "../model/field-type.js";
import { grouped } from "../model/grouped.js";
import type { Model } from "../model/model.js";
import type { Id } from "../model/record-types.js";
import { roleNamesIn } from "../model/role-names.js";
import { ADMIN_ROLE, canonicalRole, type SignedInUser } from "../model/rules.js";
import type { Caller, Context } from "../records/context.js";
import { enabledAccounts, enabledRoles } from "../records/plan/account-filters.js";
import type { Condition } from "../records/plan/condition.js";
import { isTenantAdministrator } from "../records/plan/shared-writes.js";
import { Projection } from "../records/sql/projection.js";
import { SqlBuilder } from "../records/sql/builder.js";
import { conditionSql } from "../records/sql/where.js";
import { joinRoles } from "./stored-roles.js";

export interface Account extends Pick<Caller, "otherRoles"> {
  readonly user: SignedInUser;
  readonly passwordHash: string | null;
  readonly enabled: boolean;
}

export function withIncluded(model: Model, names: readonly string[]): string[] {
  return [...new Set(names.map(canonicalRole).flatMap((role) => model.roles.get(role) ?? [role]))].toSorted();
}

const isOther = (role: string): boolean => canonicalRole(role) !== ADMIN_ROLE;

/** `names` are the roles that the account holds itself. `user.roles` cannot tell, since ADMIN includes every role. */
export function otherRolesOf(model: Model, user: SignedInUser, names: readonly string[]): Pick<Caller, "otherRoles"> {
  return isTenantAdministrator(user) ? { otherRoles: withIncluded(model, names.filter(isOther)).filter(isOther) } : {};
}

/** From the text by which Haricot's own tables know an account. */
export const accountIdOf = ({ users }: AccountsModel, text: string): Id => users.key.fromText(text) as Id;

function tenantIn({ tenant }: AccountsModel, text: string | null | undefined): Id | null {
  // Only a null column stands for no tenant: an administrator who has none sees all.
  return typeof text === "string" ? ((tenant?.type.fromStored(text) as Id | null) ?? text) : null;
}

/** Reads accounts with their roles and hashes, which the pipeline never gives out. A row comes for each role. */
export class AccountQuery {
  readonly builder: SqlBuilder;
  readonly alias: SqlText;
  readonly projection: Projection;

  constructor(
    private readonly db: Executor,
    private readonly model: Model,
    private readonly accounts: AccountsModel,
  ) {
    this.builder = new SqlBuilder(db.dialect);
    this.alias = this.builder.alias();
    this.projection = new Projection(this.builder);
  }

  /** `rest` is what follows the accounts' table: further joins, and a WHERE. `names` are the roles as they are stored. */
  async run(rest: Sql): Promise<{ account: Account; row: Row; names: string[] }[]> {
    const { builder, alias, projection } = this;
    const { accounts } = this;
    const { users, username, password, enabled, enabledFilter, archive } = accounts;
    const held = accounts.roleSources.map((source) => ({ source, ...joinRoles(builder, alias, source, "left join") }));
    const idAt = projection.add(builder.id(users, alias).text);
    const usernameAt = projection.add(builder.read(alias, username));
    const passwordAt = projection.add(builder.read(alias, password));
    const tenantAt = accounts.tenant && projection.add(builder.read(alias, accounts.tenant));
    const enabledAt = enabled && projection.add(builder.read(alias, enabled));
    const matchesAt =
      (enabledFilter ?? archive) && projection.add(this.#onlyIf(alias, enabledAccounts(accounts), sqlText`'1'`));
    const namesAt = held.map(({ source, alias: at }) => ({
      source,
      position: projection.add(this.#onlyIf(at, enabledRoles(accounts, source), builder.read(at, source.name))),
    }));
    const from = join([builder.table(users, alias), ...held.map(({ joins }) => joins)], "");
    const rows = await this.db.query(sql`select ${projection.columns} from ${from} ${rest}`);

    const byId = grouped(rows, (row) => row[idAt] ?? "");
    return [...byId].map(([id, own]) => {
      const [row] = own;
      const names = own.flatMap((other) =>
        namesAt.flatMap(({ source, position }) => roleNamesIn(source, other[position])),
      );
      const user = {
        id: users.key.fromText(id) as SignedInUser["id"],
        username: row[usernameAt] ?? "",
        roles: Object.freeze(withIncluded(this.model, names)),
        ...(tenantAt !== undefined && { tenant: tenantIn(accounts, row[tenantAt]) }),
      };
      // In an existing table, null counts as enabled.
      const flag = enabledAt === undefined ? null : (row[enabledAt] ?? null);
      const isEnabled =
        matchesAt === undefined ? flag === null || enabled?.type.fromStored(flag) === true : row[matchesAt] === "1";
      const account = {
        user: Object.freeze(user),
        ...otherRolesOf(this.model, user, names),
        passwordHash: row[passwordAt] ?? null,
        enabled: isEnabled,
      };
      return { row, account, names };
    });
  }

  #onlyIf(alias: SqlText, condition: Condition | undefined, text: SqlText): Sql | SqlText {
    return condition ? sql`case when ${conditionSql(this.builder, alias, condition)} then ${raw(text)} end` : text;
  }
}

/** Undefined for text that no account can be called. */
export function normalUsername({ username }: AccountsModel, typed: string): string | undefined {
  return unlessInvalid(() => username.type.parse(typed) as string);
}

export async function findAccount(
  { db, model }: { readonly db: Executor; readonly model: Model },
  accounts: AccountsModel,
  username: string,
): Promise<Account | undefined> {
  const normal = normalUsername(accounts, username);
  if (normal === undefined) return undefined;
  const query = new AccountQuery(db, model, accounts);
  // An old table may hold a name as it was typed, and not in its normal form.
  const values = [normal, username];
  const named = conditionSql(query.builder, query.alias, { kind: "in", field: accounts.username, values });
  const order = raw(sqlText`order by ${query.builder.id(accounts.users, query.alias).list}`);
  const found = await query.run(sql`where ${named} ${order}`);
  // It may also hold both "Ada" and "ada", and a deleted account beside the one that has taken its name.
  const all = found.map(({ account }) => account);
  const exact = all.filter(({ user }) => user.username === username);
  const candidates = exact.length > 0 ? exact : all;
  return candidates.find(({ enabled }) => enabled) ?? candidates[0];
}

/** Another application's text key has a collation of its own, so it may match other spellings, and refuse a join with ours. */
export const hasForeignTextKey = ({ users }: AccountsModel): boolean =>
  users.existing && ["varchar", "text", "uuid"].includes(users.key.type.column.kind);

export async function readAccount(
  { db, engine }: Context,
  accounts: AccountsModel,
  id: SignedInUser["id"],
): Promise<Account | undefined> {
  const query = new AccountQuery(db, engine.model, accounts);
  const [found] = await query.run(sql`where ${query.builder.hasId(query.alias, accounts.users, id)}`);
  return found?.account;
}
