import type { AccountsModel, Field, ResourceModel } from "../model.js";
import type { ResourceClass } from "../record-types.js";
import { ADMIN_ROLE } from "../rules.js";
import type { Build } from "./unfinished.js";

/** Which resource holds the accounts. The other entries name its fields, where they differ from the defaults. */
export interface AccountsDeclaration {
  readonly resource: ResourceClass;
  readonly username?: string;
  readonly password?: string;
  readonly enabled?: string;
  /** A many-to-many relation to the resource that holds the roles. */
  readonly roles?: string;
  /** The field of that resource with the role's name. */
  readonly roleName?: string;
}

export function buildAccounts(build: Build, declared: AccountsDeclaration): AccountsModel | undefined {
  const users = build.byClass.get(declared.resource)?.resource;
  if (!users) {
    build.report("accounts", `names ${declared.resource.name}, which is not registered. Add it to resources.`);
    return undefined;
  }
  const missing = (resource: ResourceModel, name: string, decorator: string): undefined => {
    build.report(`${resource.name}.${name}`, `is needed for signing in. Declare it with ${decorator}.`);
  };
  const field = (resource: ResourceModel, name: string, type: string, decorator: string): Field | undefined => {
    const member = resource.members.get(name);
    return member?.kind === "field" && member.type.name === type ? member : missing(resource, name, decorator);
  };

  const { username: usernameKey = "username", enabled: enabledKey = "enabled", roles: rolesKey = "roles" } = declared;
  const username = field(users, usernameKey, "username", "@Username()");
  const password = field(users, declared.password ?? "password", "password", "@Password()");
  const canDisable = declared.enabled !== undefined || users.members.has(enabledKey);
  const enabled = canDisable ? field(users, enabledKey, "boolean", "@Bool({ default: true })") : undefined;
  const roles = users.members.get(rolesKey);
  if (roles?.kind !== "manyToMany") return missing(users, rolesKey, "@ManyToMany");
  const roleName = field(roles.target, declared.roleName ?? "name", "text", "@Text({ unique: true })");
  if (!username || !password || !roleName) return undefined;

  const adminRoles = [...build.roles].flatMap(([role, included]) => (included.includes(ADMIN_ROLE) ? [role] : []));
  const accounts = { users, username, password, enabled, roles, roleName, adminRoles };
  for (const { resource } of build.byClass.values()) {
    if (resource === users || resource === roles.target) resource.accounts = accounts;
  }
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
