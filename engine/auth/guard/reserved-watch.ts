// Decides whose writes must leave the reserved state alone. What their hooks write as the system is not counted.
import type { AccountsModel } from "../../model/accounts-model.js";
import type { Id } from "../../model/record-types.js";
import type { Context, TransactionState, Write } from "../../records/context.js";
import { reservedRoles } from "../../records/plan/reserved-rows.js";
import type { StoredRole } from "../stored-roles.js";
import { anyAdministrator } from "./administrators.js";
import { ReservedState } from "./reserved-state.js";

interface Watches {
  /** The states of the writes that are being watched, each with its write's depth in hooks. */
  readonly open: Map<ReservedState, number>;
  /** Those found to be administrators. One who steps down in a batch may finish it. */
  readonly confirmed: Set<Id>;
}

export interface Watch {
  /** Absent where the caller may write everything. */
  readonly state?: ReservedState;
  /** Refuses the write, now that it has run, if it has changed what is reserved. */
  check(roles: readonly StoredRole[]): Promise<void>;
  close(): void;
}

const byTransaction = new WeakMap<TransactionState, Watches>();

/** A session may be seconds old, in which time a demoted administrator could promote themselves again. */
async function reservedNow(
  context: Context,
  accounts: AccountsModel,
  roles: readonly StoredRole[],
  { confirmed }: Watches,
): Promise<readonly string[]> {
  const { user, system } = context.caller;
  const reserved = reservedRoles(accounts, context.caller);
  if (system || !user || reserved.length > 0 || confirmed.has(user.id)) return reserved;
  if (!(await anyAdministrator(context, accounts, roles, { lock: true, id: user.id })))
    return reservedRoles(accounts, {});
  confirmed.add(user.id);
  return reserved;
}

/** Call it before the write, with the roles locked. */
export async function watchReserved(
  context: Context,
  accounts: AccountsModel,
  write: Write,
  rolesBefore: readonly StoredRole[],
): Promise<Watch> {
  const { transaction } = context;
  if (!transaction) throw new Error("A guard runs inside a transaction.");
  const watches = byTransaction.get(transaction) ?? {
    open: new Map<ReservedState, number>(),
    confirmed: new Set<Id>(),
  };
  byTransaction.set(transaction, watches);
  const { open } = watches;

  const reserved = await reservedNow(context, accounts, rolesBefore, watches);
  if (reserved.length > 0) {
    const state = new ReservedState(context, accounts, write, reserved);
    await state.remember(rolesBefore);
    open.set(state, transaction.hookDepth);
    return { state, check: (roles) => state.check(roles), close: () => void open.delete(state) };
  }

  // Writes whose hooks wait for this one are checked for what they have changed so far, but not for what it changes.
  const waiting = (): ReservedState[] =>
    [...open].flatMap(([state, depth]) => (depth < transaction.hookDepth ? [state] : []));
  const outer = waiting();
  for (const state of outer) await state.check(rolesBefore);
  return {
    async check(roles) {
      for (const state of outer) await state.remember(roles);
      // That write has gone on meanwhile, so the two cannot be told apart.
      if (outer.some((state) => !waiting().includes(state)))
        throw new Error("A hook must await its writes to accounts.");
    },
    close() {},
  };
}
