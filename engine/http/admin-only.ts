import { apiError, type Message, msg } from "../model/message.js";
import type { ModelGrant } from "../model/model.js";
import { ADMIN_ROLE } from "../model/rules.js";
import type { Context } from "../records/context.js";
import { accessDenied, passes } from "../records/plan/access.js";

/** As the `rule` of a GraphQL or OpenAPI operation it only describes. `requireAdmin` is what refuses. */
export const ADMIN_ONLY: readonly ModelGrant[] = [{ who: [ADMIN_ROLE] }];

/** Passes an administrator and the system. `action` completes "Sign in to". */
export function requireAdmin({ caller, engine }: Context, action: Message): void {
  if (passes(caller, ADMIN_ONLY)) return;
  if (engine.model.accounts) throw accessDenied(caller, action);
  const message = msg`access.noAdministrators: Only an administrator may ${{ action }}, and this application has no accounts.`;
  throw apiError("FORBIDDEN", message);
}
