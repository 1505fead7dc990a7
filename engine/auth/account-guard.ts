import { ApiError } from "../model/errors.js";
import { apiError, msg } from "../model/message.js";
import type { AccountsModel, Relation, ResourceModel } from "../model/model.js";
import type { Id } from "../model/record-types.js";
import { isSameTable, type TableRef } from "../model/table-ref.js";
import type { Caller, Context, Write } from "../records/context.js";
import { enabledAccounts, enabledMemberships, enabledRoles } from "../records/plan/account-filters.js";
import { type Condition, partsOf } from "../records/plan/condition.js";
import { reachedByDelete } from "../records/write/cascade/referrers.js";
import { duplicate } from "../records/write/conflicts.js";
import type { Guard } from "../records/write/steps/step.js";
import { hasForeignTextKey, readAccount } from "./accounts.js";
import { anyAdministrator } from "./administrators.js";
import type { Auth } from "./create-auth.js";
import { declaredRoleError } from "./declared-roles.js";
import { mayChangeRoles } from "./reserved-state.js";
import { watchReserved } from "./reserved-watch.js";
import { deleteAllOf } from "./session-table.js";
import { readRoles, roleRecords, rolesNamed } from "./stored-roles.js";
import { forgiveFailures } from "./throttle.js";

/** Holds an API token, and not a session. */
export interface TokenCaller extends Caller {
  readonly apiToken: true;
}

async function endsSessions(context: Context, accounts: AccountsModel, write: Write): Promise<boolean> {
  const { users, enabled, enabledFilter, password } = accounts;
  const { resource, action, values, id } = write;
  if (resource !== users) return false;
  if (action === "delete" || values.has(password) || (enabled && values.get(enabled) === false)) return true;
  return enabledFilter !== undefined && (await readAccount(context, accounts, id as Id))?.enabled === false;
}

/** Not for one's own password: names that look alike share their count, so that would clear a stranger's too. */
async function liftLockout(context: Context, accounts: AccountsModel, { id, values }: Write): Promise<void> {
  if (id === undefined || id === context.caller.user?.id || !values.has(accounts.password)) return;
  const account = await readAccount(context, accounts, id as Id);
  if (account) await forgiveFailures(context.db, account.user.username);
}

function relationsIn(condition: Condition | undefined): Relation[] {
  if (!condition) return [];
  if (condition.kind === "related") return [condition.relation, ...relationsIn(condition.where)];
  return partsOf(condition).flatMap(relationsIn);
}

/** The tables that decide who may sign in, and with which roles. */
function accountTables(accounts: AccountsModel): TableRef[] {
  const relations = [
    ...accounts.roleSources.flatMap((source) => [...source.path, ...relationsIn(enabledRoles(accounts, source))]),
    ...relationsIn(enabledMemberships(accounts.roleSources[0])),
    ...relationsIn(enabledAccounts(accounts)),
  ];
  const links = relations.flatMap((relation) => (relation.kind === "manyToMany" ? relation.link.table : []));
  return [accounts.users.table, ...relations.map(({ target }) => target.table), ...links];
}

/** Some MySQL servers ignore the case of a table's name, so another spelling may be a second way to the same rows. */
function writesAnyOf(tables: readonly TableRef[], { table, idLists }: ResourceModel): boolean {
  return [table, ...[...idLists.values()].map(({ link }) => link.table)].some((written) =>
    tables.some((one) => isSameTable(one, written, (name) => name.toLowerCase())),
  );
}

/** Sessions know an account by its id as it is stored. */
async function withStoredId(context: Context, accounts: AccountsModel, write: Write): Promise<Write> {
  if (write.resource !== accounts.users || write.id === undefined || !hasForeignTextKey(accounts)) return write;
  return { ...write, id: (await readAccount(context, accounts, write.id as Id))?.user.id ?? write.id };
}

async function guarded<T>(context: Context, accounts: AccountsModel, write: Write, run: () => Promise<T>): Promise<T> {
  const { model } = context.engine;
  const { resource, action } = write;
  // The lock makes these writes take turns: two administrators cannot each remove the other, and an account cannot
  // be promoted between a manager's check and their write.
  const before = await readRoles(context, accounts, true);
  const [{ roleTable }, records] = [accounts, roleRecords(accounts, before)];
  const watch = await watchReserved(context, accounts, write, before);
  try {
    const mayRemove = action !== "create" && !watch.state;
    const hadOne = mayRemove && (await anyAdministrator(context, accounts, before, { lock: true }));
    const result = await run().catch((error: unknown) => {
      if (action !== "delete" || !(error instanceof ApiError && error.code === "CONFLICT")) throw error;
      // "Others still refer to it" gives way to a reason that would hold even without those references.
      const left = records.filter(({ id }) => resource !== roleTable?.holder || id !== write.id);
      throw declaredRoleError(model, resource, records, left) ?? watch.state?.foreseenError() ?? error;
    });

    const after = mayChangeRoles(accounts, write) ? await readRoles(context, accounts, true) : before;
    const recordsAfter = roleRecords(accounts, after);
    const roleError = declaredRoleError(model, resource, records, recordsAfter);
    if (roleError) throw roleError;
    await watch.check(after);
    const name = roleTable && write.values.get(roleTable.name);
    if (roleTable && typeof name === "string") {
      const [was, is] = [rolesNamed(records, [name]).length, rolesNamed(recordsAfter, [name]).length];
      if (is > Math.max(1, was)) throw duplicate(resource, [roleTable.name]);
    }
    if (hadOne && !(await anyAdministrator(context, accounts, after, { lock: true }))) {
      const message = msg`account.lastAdministrator: That would leave no administrator. Make another account one first.`;
      throw apiError("CONFLICT", message);
    }
    return result;
  } finally {
    watch.close();
  }
}

/**
 * Only an administrator may change another, and one must remain. Declared roles stay, and role names are unique.
 * Deleting or disabling an account ends its sessions. So does a new password, and a reset also lifts a lockout.
 */
export function accountGuard({ engine, accounts, sessions }: Auth): Guard {
  const tables = accountTables(accounts);
  const holding = new Set(engine.model.resources.filter((resource) => writesAnyOf(tables, resource)));
  // Deleting one of these empties a key of the accounts or roles that point to it.
  const clearing = new Set(
    [...holding]
      .flatMap(({ relations }) => relations)
      .flatMap((relation) => (relation.kind === "belongsTo" && relation.onDelete === "clear" ? [relation.target] : [])),
  );
  return {
    stage: "around",
    covers: (resource, action) => holding.has(resource) || (action === "delete" && clearing.has(resource)),

    async foresee(context, resource, ids) {
      const roles =
        resource === accounts.roleTable?.holder ? roleRecords(accounts, await readRoles(context, accounts)) : [];
      return ids.map((id) => {
        const left = roles.filter((role) => role.id !== id);
        return declaredRoleError(engine.model, resource, roles, left);
      });
    },

    async around(context, asked, run) {
      const { caller } = context;
      const write = await withStoredId(context, accounts, asked);
      if ("apiToken" in caller && write.id === caller.user?.id && write.values.has(accounts.password)) {
        const message = msg`token.cannotChangePassword: An API token cannot change your password. Sign in for that.`;
        throw apiError("FORBIDDEN", message);
      }
      const result = await guarded(context, accounts, write, run);
      if (write.id !== undefined && (await endsSessions(context, accounts, write)))
        await deleteAllOf(context.db, write.id as Id);
      await liftLockout(context, accounts, write);
      if (reachedByDelete(write.resource).some((resource) => holding.has(resource))) {
        context.transaction?.afterCommit.push(() => sessions.forget());
      }
      return result;
    },
  };
}
