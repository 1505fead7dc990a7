// What the second factor makes of a stored session. Every look-up of one needs this, so it is not loaded on demand.
import type { Executor, Row } from "../../db/database.js";
import { instant, ownTable } from "../../db/own-values.js";
import { sql, type SqlText, sqlText } from "../../db/sql.js";
import type { AccountsModel } from "../../model/accounts-model.js";
import type { ApiError, SecondFactorStep } from "../../model/errors.js";
import { apiError, msg } from "../../model/message.js";
import type { SignedInUser } from "../../model/rules.js";
import { isApiToken, isPendingKind, type SessionKind } from "../session/session-table.js";
import { PROOF_TABLE } from "./tables.js";

export interface Standing {
  /** The step that it waits for. Until then it is good for nothing else. */
  readonly pending?: SecondFactorStep;
  /** The factor that it has passed. */
  readonly factorId?: string;
}

export const PROOFS = ownTable(PROOF_TABLE);

const STANDING_COLUMNS = [
  sqlText`(select f.factor_id from haricot_second_factor f where f.user_id = s.user_id)`,
  sqlText`(select p.factor_id from haricot_second_factor_proof p where p.token_hash = s.token_hash)`,
];

/** For the statement that reads the session, whose row it calls `s`. */
export const standingColumns = ({ secondFactor }: AccountsModel): SqlText[] => (secondFactor ? STANDING_COLUMNS : []);

export function isFactorRequired({ secondFactor }: AccountsModel, { roles }: SignedInUser): boolean {
  return (
    secondFactor !== undefined &&
    (secondFactor.requiredForAll || secondFactor.requiredFor.some((role) => roles.includes(role)))
  );
}

/** `row` has the `standingColumns`. Undefined for a session that is not valid. */
export function standingOf(
  accounts: AccountsModel,
  user: SignedInUser,
  kind: SessionKind,
  [factorId, passed]: Row,
): Standing | undefined {
  if (!factorId) {
    if (isFactorRequired(accounts, user)) return { pending: "setup" };
    return isPendingKind(kind) ? undefined : {};
  }
  if (isPendingKind(kind)) return { pending: "code" };
  if (isApiToken(kind)) return {};
  return passed === factorId ? { factorId } : undefined;
}

export async function insertProof(
  db: Executor,
  session: { readonly tokenHash: string; readonly user: SignedInUser; readonly expiresAt: number },
  factorId: string,
): Promise<void> {
  await db.execute(sql`insert into ${PROOFS} (token_hash, user_id, factor_id, expires_at)
    values (${session.tokenHash}, ${String(session.user.id)}, ${factorId}, ${instant(db, session.expiresAt)})`);
}

/** For a request that a pending session, or an API token that is held back, has sent. */
export function stillPending(step: SecondFactorStep, kind: SessionKind): ApiError {
  const message = isApiToken(kind)
    ? msg`secondFactor.tokenWaits: This API token's account must have a second factor. The token works again once its owner has signed in and set one up.`
    : step === "code"
      ? msg`secondFactor.codeFirst: This sign-in is not finished. Send a code to POST /api/auth/second-factor.`
      : msg`secondFactor.setupFirst: This account must have a second factor. Set one up with POST /api/auth/totp.`;
  return apiError("SECOND_FACTOR_REQUIRED", message, { secondFactor: step });
}
