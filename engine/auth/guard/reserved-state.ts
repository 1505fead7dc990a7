// What a caller must not change: the reserved roles, and the accounts that hold them. A write is judged by what it
// did to those, and not by what it asked for, so that every route counts: links, hooks' data, cascades, collations.
import { raw, sql, sqlText } from "../../db/sql.js";
import type { AccountsModel } from "../../model/accounts-model.js";
import type { ApiError } from "../../model/errors.js";
import { apiError, labelOf, type Message, msg } from "../../model/message.js";
import type { ResourceModel } from "../../model/model.js";
import type { Context, Write } from "../../records/context.js";
import { type Content, idOnly } from "../../records/plan/selection.js";
import { readByIds } from "../../records/read-by-ids.js";
import { chunksOf } from "../../records/sql/chunks.js";
import { versionSql } from "../../records/sql/version.js";
import { AccountQuery } from "../accounts.js";
import { roleRecords, rolesNamed, type StoredRole } from "../stored-roles.js";
import { holdersOf } from "./administrators.js";

/** A digest of each record, by its id as text. */
type Digests = ReadonlyMap<string, unknown>;

const differ = (a: Digests, b: Digests): boolean => a.size !== b.size || [...a].some(([id, one]) => b.get(id) !== one);

/** The state of the reserved records around one write. All its reads are under the lock on the roles. */
export class ReservedState {
  #holders: Digests = new Map();
  #roles: Digests = new Map();

  constructor(
    private readonly context: Context,
    private readonly accounts: AccountsModel,
    private readonly write: Write,
    private readonly reserved: readonly string[],
  ) {}

  /** Records the present state, which `check` compares with. */
  async remember(roles: readonly StoredRole[]): Promise<void> {
    this.#holders = await this.#readHolders(roles);
    this.#roles = await this.#readRoles(roles);
  }

  async check(roles: readonly StoredRole[]): Promise<void> {
    const [holders, own] = [await this.#readHolders(roles), await this.#readRoles(roles)];
    const changingRole = msg`action.changeAdminRole: create or change a role that makes administrators`;
    if (own.size > this.#roles.size) throw this.#error(changingRole);
    if ([...holders.keys()].some((id) => !this.#holders.has(id)))
      throw this.#error(msg`action.makeAdmin: make an account an administrator`);
    if (differ(holders, this.#holders)) throw this.#accountError();
    if (differ(own, this.#roles)) throw this.#error(changingRole);
  }

  /** The error that the write will meet for the account that it names, if that is reserved. */
  foreseenError(): ApiError | undefined {
    return this.#namesHolder() ? this.#accountError() : undefined;
  }

  #namesHolder(): boolean {
    const { resource, id } = this.write;
    return resource === this.accounts.users && id !== undefined && this.#holders.has(resource.key.toText(id));
  }

  /** An account is its fields and its roles. Other links count only when they are written from its own side. */
  #contentOf(resource: ResourceModel): Content {
    const relations = [...resource.idLists].filter(
      ([, relation]) =>
        this.accounts.roleSources.some(({ path }) => path[0] === relation) || this.write.links?.has(relation),
    );
    return { fields: resource.fields, idLists: relations.map(([key, relation]) => ({ key, relation })) };
  }

  /** Locked, so that they are the latest at any isolation level, and no other application's change counts as the caller's. */
  async #readHolders(roles: readonly StoredRole[]): Promise<Digests> {
    const { context, accounts } = this;
    const { db } = context;
    const digests = new Map<string, string>();
    for (const { rows, builder, alias } of holdersOf(context, accounts, rolesNamed(roles, this.reserved))) {
      const digest = versionSql(builder, alias, this.#contentOf(accounts.users));
      const found = await db.query(sql`select ${raw(builder.id(accounts.users, alias).text)} as c0, ${digest} as c1
      ${rows} ${raw(db.dialect.lockForChange)}`);
      for (const [id, version] of found) digests.set(id ?? "", version ?? "");
    }
    const areInRecord = accounts.roleSources.every(({ path, shared }) => path.length === (shared ? 1 : 0));
    return areInRecord ? digests : this.#withRoleNames(digests);
  }

  /** Roles that are held through other records are no part of an account's version. */
  async #withRoleNames(digests: ReadonlyMap<string, string>): Promise<Digests> {
    const { db, engine } = this.context;
    const { users } = this.accounts;
    const whole = new Map(digests);
    for (const chunk of chunksOf([...digests.keys()])) {
      const query = new AccountQuery(db, engine.model, this.accounts);
      const isHolder = query.builder.id(users, query.alias).isAmong(chunk);
      for (const { account, names } of await query.run(sql`where ${isHolder}`)) {
        const id = users.key.toText(account.user.id);
        whole.set(id, JSON.stringify([digests.get(id), ...new Set(names.toSorted())]));
      }
    }
    return whole;
  }

  async #readRoles(roles: readonly StoredRole[]): Promise<Digests> {
    const table = this.accounts.roleTable?.holder;
    if (!table || !mayChangeRoles(this.accounts, this.write)) return new Map();
    const selection = { ...idOnly(table), version: this.#contentOf(table) };
    const ids = rolesNamed(roleRecords(this.accounts, roles), this.reserved).map(({ id }) => id);
    const records = await readByIds(this.context, selection, ids, { lock: sqlText`for update` });
    return new Map(records.map(({ id, version }) => [String(id), version]));
  }

  #accountError(): ApiError {
    const { resource, action } = this.write;
    if (action !== "delete") return this.#error(msg`action.changeAdmin: change an administrator's account`);
    if (this.#namesHolder()) return this.#error(msg`action.deleteAdmin: delete an administrator's account`);
    return this.#error(
      msg`action.deleteReachingAdmin: delete this ${{ label: labelOf(resource) }}, since that reaches an administrator's account`,
    );
  }

  #error(action: Message): ApiError {
    const code = this.context.caller.user ? "FORBIDDEN" : "UNAUTHENTICATED";
    return apiError(code, msg`access.adminOnly: Only an administrator may ${{ action }}.`);
  }
}

export const mayChangeRoles = ({ users, roleSources }: AccountsModel, { resource, action }: Write): boolean =>
  resource !== users || action === "delete" || roleSources.some(({ holder }) => holder === users);
