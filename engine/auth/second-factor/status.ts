import type { Executor } from "../../db/database.js";
import type { AccountsModel } from "../../model/accounts-model.js";
import type { SignedInUser } from "../../model/rules.js";
import type { FactorStatus } from "../../model/second-factor.js";
import type { Factor } from "./factor-table.js";
import { countRecoveryCodes } from "./recovery-codes.js";
import { isFactorRequired } from "./standing.js";

export async function statusOf(
  db: Executor,
  accounts: AccountsModel,
  user: SignedInUser,
  factor?: Factor,
): Promise<FactorStatus> {
  return {
    enabled: factor !== undefined,
    required: isFactorRequired(accounts, user),
    enabledAt: factor ? new Date(factor.createdAt).toISOString() : null,
    recoveryCodesLeft: factor ? await countRecoveryCodes(db, factor.userId) : 0,
  };
}
