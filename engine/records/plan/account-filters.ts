// Which accounts may sign in, and which roles count.
import type { AccountFilter, AccountsModel, RoleSource } from "../../model/accounts-model.js";
import type { ResourceModel } from "../../model/model.js";
import { grantedBy } from "./access.js";
import { activeRows } from "./archived.js";
import { allOf, ALWAYS, type Condition } from "./condition.js";

export const filterNow = (filter: AccountFilter): object =>
  typeof filter === "function" ? (filter as () => object)() : filter;

/** Planned anew each time, since a function may compare with the present time. */
function planned(resource: ResourceModel, filter: AccountFilter | undefined): Condition | undefined {
  return filter && grantedBy({}, resource, [{ who: "anyone", rows: filterNow(filter) ?? { or: [] } }])?.rows;
}

export function enabledAccounts(accounts: AccountsModel): Condition | undefined {
  const { users, enabled, enabledFilter } = accounts;
  // In an existing table, null counts as enabled.
  const isOn: Condition | undefined = enabled && { kind: "not", part: { kind: "eq", field: enabled, value: false } };
  return allOf(isOn ?? planned(users, enabledFilter), activeRows(accounts));
}

export function enabledRoles({ roleTable, roleFilter }: AccountsModel, { holder }: RoleSource): Condition | undefined {
  return holder === roleTable?.holder ? planned(holder, roleFilter) : undefined;
}

export function enabledMemberships({ path: [first], membershipFilter }: RoleSource): Condition | undefined {
  return first && planned(first.target, membershipFilter);
}

/** Those whose addresses `accounts.emailVerified` vouches for. Undefined for none. */
export function verifiedAccounts(
  { users }: AccountsModel,
  declared?: boolean | string | object,
): Condition | undefined {
  if (typeof declared === "object") return planned(users, declared) ?? ALWAYS;
  const field = users.fields.find(({ name }) => name === declared);
  if (!field) return declared === true ? ALWAYS : undefined;
  if (field.type.name === "boolean") return { kind: "eq", field, value: true };
  return { kind: "not", part: { kind: "isNull", field } };
}
