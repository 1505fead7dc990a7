// Who started a run. A job acts as them, with the rights that they have when it gets to each step.
import { accountIdOf, readAccount } from "../../../auth/public.js";
import type { ActionModel } from "../../../model/actions.js";
import { ApiError } from "../../../model/errors.js";
import { type Message, msg } from "../../../model/message.js";
import { tenantIdText } from "../../../model/tenancy.js";
import type { Caller, Context } from "../../../records/context.js";
import { insideTenant } from "../../../records/inside-tenant.js";
import { actionPermission } from "../../../records/plan/action-rules.js";
import { tenantOf } from "../../../records/plan/tenant-rows.js";

export interface Starter {
  /** Null for a guest, and for the system. */
  readonly userId: string | null;
  /** The one that they acted in, be it their own or a chosen one. */
  readonly tenant: string | null;
  readonly apiToken?: true;
  /** The system has no rights to lose, so it is kept as it was. Its user is only a name for the history. */
  readonly system?: Caller;
}

/** Ends a run, and says why. */
export class Halt extends Error {
  constructor(
    readonly state: "failed" | "stopped",
    { text }: Message,
  ) {
    super(text);
  }
}

export function starterOf(caller: Caller): Starter {
  const tenant = tenantIdText(tenantOf(caller));
  if (caller.system) return { userId: null, tenant: caller.confined ? tenant : null, system: caller };
  return {
    userId: caller.user ? String(caller.user.id) : null,
    tenant,
    ...("apiToken" in caller && { apiToken: true }),
  };
}

const stopped = (reason: Message): Halt => new Halt("stopped", reason);

async function asAccount(context: Context, { userId, tenant, apiToken }: Starter): Promise<Context> {
  if (userId === null) return { ...context, caller: {} };
  const { accounts } = context.engine.model;
  const account = accounts && (await readAccount(context, accounts, accountIdOf(accounts, userId)));
  if (!account?.enabled) throw stopped(msg`run.accountGone: The account that started it has been disabled or deleted.`);
  const { user, otherRoles } = account;
  const own = { ...context, caller: { user, ...(otherRoles && { otherRoles }), ...(apiToken && { apiToken }) } };
  if (!accounts?.tenant || tenantIdText(user.tenant) === tenant) return own;
  const moved = stopped(msg`run.tenantChanged: The account that started it no longer acts in that tenant.`);
  if (tenant === null) throw moved;
  try {
    return insideTenant(own, tenant);
  } catch (error) {
    throw error instanceof ApiError ? moved : error;
  }
}

/** Throws a Halt if they may not go on. */
export async function asStarter(context: Context, starter: Starter, action: ActionModel): Promise<Context> {
  const acting = starter.system ? { ...context, caller: starter.system } : await asAccount(context, starter);
  if (actionPermission(acting.caller, action)) return acting;
  throw stopped(msg`run.rightsLost: Whoever started it is no longer allowed to use this action.`);
}
