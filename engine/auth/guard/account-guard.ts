import type { AccountsModel } from "../../model/accounts-model.js";
import { ApiError } from "../../model/errors.js";
import { apiError, msg } from "../../model/message.js";
import type { Id } from "../../model/record-types.js";
import type { Caller, Context, Write } from "../../records/context.js";
import { reservedRoles } from "../../records/plan/reserved-rows.js";
import { reachedByDelete } from "../../records/write/cascade/referrers.js";
import { duplicate } from "../../records/write/conflicts.js";
import type { Guard } from "../../records/write/steps/step.js";
import { hasForeignTextKey, readAccount } from "../accounts.js";
import type { Auth } from "../create-auth.js";
import { forgiveFailures } from "../password/throttle.js";
import { limitsReach } from "../reach/steps.js";
import { deleteAllOf } from "../session/session-table.js";
import { lockRoleRecords, readRoles, roleRecords, rolesNamed, type StoredRole } from "../stored-roles.js";
import { accountTables, writesAnyOf } from "./account-tables.js";
import { keepAdministrator } from "./administrators.js";
import { declaredRoleError } from "./declared-roles.js";
import { mayChangeRoles } from "./reserved-state.js";
import { watchReserved } from "./reserved-watch.js";

/** Holds an API token, and not a session. */
export interface TokenCaller extends Caller {
  readonly apiToken: true;
}

async function endsSessions(context: Context, accounts: AccountsModel, write: Write): Promise<boolean> {
  const { users, enabled, enabledFilter, archive, password } = accounts;
  const { resource, action, values, id } = write;
  if (resource !== users) return false;
  if (action === "delete" || values.has(password) || (enabled && values.get(enabled) === false)) return true;
  return (
    (enabledFilter ?? archive) !== undefined && (await readAccount(context, accounts, id as Id))?.enabled === false
  );
}

/** Not for one's own password: names that look alike share their count, so that would clear a stranger's too. */
async function liftLockout(context: Context, accounts: AccountsModel, { id, values }: Write): Promise<void> {
  if (id === undefined || id === context.caller.user?.id || !values.has(accounts.password)) return;
  const account = await readAccount(context, accounts, id as Id);
  if (account) await forgiveFailures(context.db, account.user.username);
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
  const isJudgedBySteps = limitsReach(accounts);
  const isAdministrator = reservedRoles(accounts, context.caller).length === 0;
  // Names that stand beside the accounts take a scan of them all, and only serve to find the administrators.
  const lockRoles = (): Promise<StoredRole[]> =>
    isJudgedBySteps && !isAdministrator ? lockRoleRecords(context, accounts) : readRoles(context, accounts, true);
  const before = await lockRoles();
  const [{ roleTable }, records] = [accounts, roleRecords(accounts, before)];
  const watch = isJudgedBySteps ? undefined : await watchReserved(context, accounts, write, before);
  try {
    const mayRemove = action !== "create" && isAdministrator && !watch?.state;
    const checkOneIsLeft = mayRemove ? await keepAdministrator(context, accounts, before) : undefined;
    const result = await run().catch((error: unknown) => {
      if (action !== "delete" || !(error instanceof ApiError && error.code === "CONFLICT")) throw error;
      // "Others still refer to it" gives way to a reason that would hold even without those references.
      const left = records.filter(({ id }) => resource !== roleTable?.holder || id !== write.id);
      throw declaredRoleError(model, resource, records, left) ?? watch?.state?.foreseenError() ?? error;
    });

    const after = mayChangeRoles(accounts, write) ? await lockRoles() : before;
    const recordsAfter = roleRecords(accounts, after);
    const roleError = declaredRoleError(model, resource, records, recordsAfter);
    if (roleError) throw roleError;
    await watch?.check(after);
    const name = roleTable && write.values.get(roleTable.name);
    if (roleTable && typeof name === "string") {
      const [was, is] = [rolesNamed(records, [name]).length, rolesNamed(recordsAfter, [name]).length];
      if (is > Math.max(1, was)) throw duplicate(resource, [roleTable.name]);
    }
    await checkOneIsLeft?.(after);
    return result;
  } finally {
    watch?.close();
  }
}

/**
 * Only an administrator may change another, and one must remain. Declared roles stay, and role names are unique.
 * Deleting, disabling or archiving an account ends its sessions. So does a new password, and a reset also lifts a lockout.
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
