// Where a resource stands on the way from an account to the names of its roles.
import type { AccountsModel, RoleSource } from "./accounts-model.js";
import type { ResourceModel } from "./model.js";

export interface RolePlace {
  readonly source: RoleSource;
  /** How many of the path's relations lead to it: 0 for the accounts. */
  readonly depth: number;
  readonly resource: ResourceModel;
  /** Each record is one account's: the account itself, or a membership. Otherwise accounts share it, as a role or a group. */
  readonly isPersonal: boolean;
}

export function placesAlong({ users }: AccountsModel, source: RoleSource): RolePlace[] {
  return [users, ...source.path.map(({ target }) => target)].map((resource, depth) => ({
    source,
    depth,
    resource,
    isPersonal: source.path.slice(0, depth).every(({ kind }) => kind === "hasMany"),
  }));
}

export const rolePlaces = (accounts: AccountsModel): RolePlace[] =>
  accounts.roleSources.flatMap((source) => placesAlong(accounts, source));

export const placesOf = (accounts: AccountsModel, resource: ResourceModel): RolePlace[] =>
  rolePlaces(accounts).filter((place) => place.resource === resource);

/** What an account or a membership is linked to, to give a role: the role itself, or a group. */
export const givingPlace = (accounts: AccountsModel, source: RoleSource): RolePlace | undefined =>
  placesAlong(accounts, source).find(({ isPersonal }) => !isPersonal);

/** A filter that is a function may compare with the time, so a membership that does not count today may count tomorrow. */
export const withLastingFilter = (source: RoleSource): RoleSource =>
  typeof source.membershipFilter === "function" ? { ...source, membershipFilter: undefined } : source;

/** Stands for the rows that `accounts.grants` opens, which depend on all of a caller's roles. As a filter it matches none. */
export const GRANTED_ROWS: object = Object.freeze({ or: [] });
