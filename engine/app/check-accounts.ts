import type { Model } from "../model/model.js";
import { enabledAccounts, enabledMemberships, enabledRoles } from "../records/plan/account-filters.js";

/** A filter that cannot be planned would otherwise show only as a 500 at every sign-in. */
export function accountFilterProblems({ accounts }: Model): string[] {
  if (!accounts) return [];
  const plans = {
    enabled: () => enabledAccounts(accounts),
    roleEnabled: () => accounts.roleTable && enabledRoles(accounts, accounts.roleTable),
    membershipEnabled: () => enabledMemberships(accounts.roleSources[0]),
  };
  return Object.entries(plans).flatMap(([option, plan]) => {
    try {
      plan();
      return [];
    } catch (error) {
      const reason = error instanceof Error ? error.message.replace(/^.*?no valid filter\. /, "") : String(error);
      return `accounts.${option} is no valid filter. ${reason}`;
    }
  });
}
