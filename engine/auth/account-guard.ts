import { ApiError } from "../model/errors.js";
import { apiError, msg } from "../model/message.js";
import type { AccountsModel, ResourceModel } from "../model/model.js";
import type { Id } from "../model/record-types.js";
import { isSameTable } from "../model/table-ref.js";
import type { Caller, Context, Write } from "../records/context.js";
import { reachedByDelete } from "../records/write/cascade/referrers.js";
import { duplicate } from "../records/write/conflicts.js";
import type { Guard } from "../records/write/steps/step.js";
import { readAccount } from "./accounts.js";
import { anyAdministrator, idsOfRole, readRoles } from "./administrators.js";
import type { Auth } from "./create-auth.js";
import { declaredRoleError } from "./declared-roles.js";
import { mayChangeRoles } from "./reserved-state.js";
import { watchReserved } from "./reserved-watch.js";
import { deleteAllOf } from "./session-table.js";
import { forgiveFailures } from "./throttle.js";

/** Holds an API token, and not a session. */
export interface TokenCaller extends Caller {
  readonly apiToken: true;
}

function endsSessions({ users, enabled, password }: AccountsModel, { resource, action, values }: Write): boolean {
  if (resource !== users) return false;
  return action === "delete" || values.has(password) || (enabled !== undefined && values.get(enabled) === false);
}

/** Not for one's own password: names that look alike share their count, so that would clear a stranger's too. */
async function liftLockout(context: Context, accounts: AccountsModel, { id, values }: Write): Promise<void> {
  if (id === undefined || id === context.caller.user?.id || !values.has(accounts.password)) return;
  const account = await readAccount(context, accounts, id as Id);
  if (account) await forgiveFailures(context.db, account.user.username);
}

/** Some MySQL servers ignore the case of a table's name, so another spelling may be a second way to the same rows. */
function writesAccountTables({ users, roles }: AccountsModel, { table, idLists }: ResourceModel): boolean {
  const own = [users.table, roles.target.table, roles.link.table];
  return [table, ...[...idLists.values()].map(({ link }) => link.table)].some((written) =>
    own.some((one) => isSameTable(one, written, (name) => name.toLowerCase())),
  );
}

async function guarded<T>(context: Context, accounts: AccountsModel, write: Write, run: () => Promise<T>): Promise<T> {
  const { model } = context.engine;
  const { resource, action } = write;
  // The lock makes these writes take turns: two administrators cannot each remove the other, and an account cannot
  // be promoted between a manager's check and their write.
  const before = await readRoles(context, accounts, true);
  const watch = await watchReserved(context, accounts, write, before);
  try {
    const mayRemove = action !== "create" && !watch.state;
    const hadOne = mayRemove && (await anyAdministrator(context, accounts, before, { lock: true }));
    const result = await run().catch((error: unknown) => {
      if (action !== "delete" || !(error instanceof ApiError && error.code === "CONFLICT")) throw error;
      // "Others still refer to it" gives way to a reason that would hold even without those references.
      const left = before.filter(({ id }) => resource !== accounts.roles.target || id !== write.id);
      throw declaredRoleError(model, resource, before, left) ?? watch.state?.foreseenError() ?? error;
    });

    const after = mayChangeRoles(accounts.users, write) ? await readRoles(context, accounts, true) : before;
    const roleError = declaredRoleError(model, resource, before, after);
    if (roleError) throw roleError;
    await watch.check(after);
    const name = write.values.get(accounts.roleName);
    if (typeof name === "string" && idsOfRole(after, name).length > Math.max(1, idsOfRole(before, name).length))
      throw duplicate(resource, [accounts.roleName]);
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
  const holding = new Set(engine.model.resources.filter((resource) => writesAccountTables(accounts, resource)));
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
      const roles = resource === accounts.roles.target ? await readRoles(context, accounts, false) : [];
      return ids.map((id) => {
        const left = roles.filter((role) => role.id !== id);
        return declaredRoleError(engine.model, resource, roles, left);
      });
    },

    async around(context, write, run) {
      const { caller } = context;
      if ("apiToken" in caller && write.id === caller.user?.id && write.values.has(accounts.password)) {
        const message = msg`token.cannotChangePassword: An API token cannot change your password. Sign in for that.`;
        throw apiError("FORBIDDEN", message);
      }
      const result = await guarded(context, accounts, write, run);
      if (write.id !== undefined && endsSessions(accounts, write)) await deleteAllOf(context.db, write.id as Id);
      await liftLockout(context, accounts, write);
      if (reachedByDelete(write.resource).some((resource) => holding.has(resource))) {
        context.transaction?.afterCommit.push(() => sessions.forget());
      }
      return result;
    },
  };
}
