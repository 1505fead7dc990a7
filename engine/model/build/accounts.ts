import type { AccountsModel } from "../accounts-model.js";
import { isObject } from "../is-object.js";
import type { Field, ResourceModel } from "../model.js";
import type { ResourceClass } from "../record-types.js";
import { rolePlaces } from "../role-places.js";
import { ADMIN_ROLE } from "../rules.js";
import { confineMemberships, makeRoomForAdministrators } from "./account-tenants.js";
import { addGrantedAccess, buildAccountGrants } from "./grants.js";
import { buildRoleSource } from "./role-sources.js";
import { buildSecondFactor, type SecondFactorDeclaration } from "./second-factor.js";
import type { Build } from "./unfinished.js";

/** Which resource holds the accounts. The other entries name its fields, where they differ from the defaults. */
export interface AccountsDeclaration {
  readonly resource: ResourceClass;
  readonly username?: string;
  readonly password?: string;
  /**
   * A boolean field, or a filter for the accounts that may sign in, or a function that gives one.
   *
   * @example enabled: { status: { eq: "0" }, deletedAt: { isNull: true } }
   */
  readonly enabled?: string | object;
  /** The relation or field with an account's roles, a path to one such as "memberships.role", or a list of these. */
  readonly roles?: string | readonly string[];
  /** The field with the role's name, where `roles` ends in a relation. */
  readonly roleName?: string;
  /** A filter for the role records that count. */
  readonly roleEnabled?: object;
  /** A filter for the records that give an account a role, where (the first of) `roles` starts with a has-many relation. */
  readonly membershipEnabled?: object;
  /** The field with an account's e-mail address. It switches on forgotten passwords, invitations and notices. */
  readonly email?: string;
  /**
   * Lets accounts add an authenticator app, whose codes every sign-in then asks for.
   *
   * @example secondFactor: { requiredFor: ["ADMIN"] }
   */
  readonly secondFactor?: SecondFactorDeclaration;
  /** The belongs-to relation or the field with an account's tenant. It confines this class, and that of the tenants. */
  readonly tenant?: string;
  /**
   * The roles that a role may give. It may manage the accounts that have no others, and no access rule lets it do more.
   *
   * @example grants: { MANAGER: ["STAFF"] }
   */
  readonly grants?: Readonly<Record<string, readonly string[]>>;
}

const isFilter = (value: unknown): value is object => isObject(value) || typeof value === "function";

function emailField(build: Build, users: ResourceModel, name: string): Field | undefined {
  const member = users.members.get(name);
  const isText = member?.kind === "field" && ["varchar", "text"].includes(member.type.column.kind);
  if (isText && !member.type.secret) return member;
  build.report("accounts.email", `must name a text field of ${users.name}, such as one with @Email().`);
  return undefined;
}

export function buildAccounts(build: Build, declared: AccountsDeclaration): AccountsModel | undefined {
  const users = build.byClass.get(declared.resource)?.resource;
  if (!users) {
    build.report("accounts", `names ${declared.resource.name}, which is not registered. Add it to resources.`);
    return undefined;
  }
  const field = (name: string, type: string, decorator: string): Field | undefined => {
    const member = users.members.get(name);
    if (member?.kind === "field" && member.type.name === type) return member;
    build.report(`${users.name}.${name}`, `is needed for signing in. Declare it with ${decorator}.`);
    return undefined;
  };

  const username = field(declared.username ?? "username", "username", "@Username()");
  const password = field(declared.password ?? "password", "password", "@Password()");
  const flagOrFilter = declared.enabled ?? (users.members.has("enabled") ? "enabled" : undefined);
  const enabled =
    typeof flagOrFilter === "string" ? field(flagOrFilter, "boolean", "@Bool({ default: true })") : undefined;
  const enabledFilter = isFilter(flagOrFilter) ? flagOrFilter : undefined;
  if (flagOrFilter !== undefined && typeof flagOrFilter !== "string" && !enabledFilter)
    build.report("accounts.enabled", 'must name a boolean field, or be a filter like { status: { eq: "active" } }.');

  const ways = [declared.roles ?? "roles"].flat().map(String);
  if (ways.length === 0) build.report("accounts.roles", "is empty. Name the relation or field that holds the roles.");
  const sources = ways.flatMap((way) => buildRoleSource(build, users, way, declared.roleName ?? "name") ?? []);
  const { membershipEnabled: membershipFilter } = declared;
  if (sources[0] && membershipFilter !== undefined) {
    if (sources[0].path[0]?.kind === "hasMany" && isFilter(membershipFilter))
      sources[0] = { ...sources[0], membershipFilter };
    else
      build.report(
        "accounts.membershipEnabled",
        "must be a filter, and needs roles that start with a has-many relation.",
      );
  }
  const [first, ...others] = sources;
  if (!username || !password || !first || sources.length < ways.length) return undefined;
  // Another application's column is taken as it is, and never widened: hashes are made to fit it.
  if (users.existing) Object.assign(password, { type: { ...password.type, column: { kind: "text" } } });
  const roleTable = sources.find(({ shared }) => shared);
  const { roleEnabled: roleFilter } = declared;
  if (roleFilter !== undefined && !(roleTable && isFilter(roleFilter)))
    build.report("accounts.roleEnabled", "must be a filter, and needs roles that are records of their own.");

  const adminRoles = [...build.roles].flatMap(([role, included]) => (included.includes(ADMIN_ROLE) ? [role] : []));
  const roleSources = [first, ...others] as const;
  const tenant = users.tenancy && declared.tenant !== undefined ? users.tenancy.field : undefined;
  const accounts = {
    users,
    username,
    password,
    enabled,
    enabledFilter,
    archive: users.archive,
    roleSources,
    roleTable,
    roleFilter,
    adminRoles,
    secondFactor: buildSecondFactor(build, declared.secondFactor),
    tenant,
    needsTenant: makeRoomForAdministrators(users, tenant),
    grants: buildAccountGrants(build, declared.grants),
    email: declared.email === undefined ? undefined : emailField(build, users, declared.email),
  };
  const holding = new Set<ResourceModel>(rolePlaces(accounts).map(({ resource }) => resource));
  for (const { resource } of build.byClass.values()) if (holding.has(resource)) resource.accounts = accounts;
  confineMemberships(build, accounts);
  addGrantedAccess(build, accounts);
  return accounts;
}

export function checkCreatorStamps(build: Build, accounts: AccountsModel | undefined): void {
  for (const { resource } of build.byClass.values()) {
    for (const { stamp, relation } of resource.fields) {
      if (stamp !== "creator" || !relation || relation.target === accounts?.users) continue;
      const problem = "is stamped with its creator, so it must point to the accounts' resource.";
      build.report(`${resource.name}.${relation.name}`, problem);
    }
  }
}
