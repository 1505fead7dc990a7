import type { Runtime } from "../http/runtime.js";
import type { SignedInUser } from "../model/rules.js";
import { passes } from "../records/plan/access.js";

/** Whether the URL rules let this user, or a guest, hold a socket. It opens with a GET, and gives what a POST would. */
export function socketRule({ urlRulesFor }: Runtime): (user: SignedInUser | undefined) => boolean {
  const rules = ["GET", "POST"].flatMap((method) => urlRulesFor(method, ["graphql"]));
  return (user) => rules.every((grants) => passes({ user }, grants));
}
