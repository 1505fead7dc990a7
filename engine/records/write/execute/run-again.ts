import { DatabaseError } from "../../../db/database-error.js";
import type { TransactionState } from "../../context.js";

/**
 * The error that has a transaction rolled back and run again, as a deadlock does, for a write that has found out
 * something about its table. `between` runs after the rollback. Custom code that catches the error changes nothing.
 */
export function runAgain(transaction: TransactionState, reason: string, between?: () => Promise<void>): DatabaseError {
  const error = new DatabaseError("deadlock", `${reason}, so the write is run again.`);
  transaction.diagnose = async () => {
    await between?.();
    return error;
  };
  return error;
}
