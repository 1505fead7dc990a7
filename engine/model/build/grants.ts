// `accounts.grants`: its checks, and the access rules that it adds.
import type { AccountsModel } from "../accounts-model.js";
import { isObject } from "../is-object.js";
import { CRUD_ACTIONS, type ModelGrant } from "../model.js";
import { givingPlace, GRANTED_ROWS, rolePlaces } from "../role-places.js";
import { ADMIN_ROLE, canonicalRole } from "../rules.js";
import { didYouMean } from "../suggest.js";
import type { Build } from "./unfinished.js";

const SUBJECT = "accounts.grants";
const FORM = 'must list the roles that each role may give, like { MANAGER: ["STAFF"] }.';

const isNames = (list: unknown): list is string[] =>
  Array.isArray(list) && list.every((name) => typeof name === "string");

/** The role with all that it includes. Empty, and reported, where it cannot stand in `grants`. */
function reachOf({ roles, report }: Build, role: string, giver?: string): readonly string[] {
  const subject = giver === undefined ? `${SUBJECT} has` : `${SUBJECT} lets ${giver} give`;
  const reached = roles.get(role);
  if (!reached) {
    report(subject, `${role}, which is not declared.${didYouMean(role, roles.keys()) || " Add it to roles."}`);
  } else if (reached.includes(ADMIN_ROLE)) {
    const which = role === ADMIN_ROLE ? role : `${role}, which includes ADMIN`;
    const why = giver === undefined ? "An administrator may give every role" : "Only an administrator can make another";
    report(subject, `${which}. ${why}: remove it.`);
  } else return reached;
  return [];
}

export function buildAccountGrants(build: Build, declared: unknown): AccountsModel["grants"] {
  if (declared === undefined) return undefined;
  const grants = new Map<string, readonly string[]>();
  if (!isObject(declared) || !Object.values(declared).every(isNames)) {
    build.report(SUBJECT, FORM);
    return grants;
  }
  for (const [name, list] of Object.entries(declared as Record<string, string[]>)) {
    const giver = canonicalRole(name);
    const given = list.flatMap((role) => reachOf(build, canonicalRole(role), giver));
    if (reachOf(build, giver).length > 0) grants.set(giver, [...new Set([...(grants.get(giver) ?? []), ...given])]);
  }
  return grants;
}

/** Opens the accounts and their memberships, and shows what is linked to give a role. */
export function addGrantedAccess({ byClass }: Build, accounts: AccountsModel): void {
  const granted = [...(accounts.grants?.keys() ?? [])].map((role): ModelGrant => ({ who: [role], rows: GRANTED_ROWS }));
  if (granted.length === 0) return;
  const personal = new Set(rolePlaces(accounts).flatMap((place) => (place.isPersonal ? place.resource : [])));
  const linked = new Set(accounts.roleSources.map((source) => givingPlace(accounts, source)?.resource));
  for (const { resource } of byClass.values()) {
    const actions = personal.has(resource) ? CRUD_ACTIONS : linked.has(resource) ? (["read"] as const) : [];
    // What is closed to administrators too stays closed.
    for (const action of actions.filter((one) => resource.access[one].length > 0))
      resource.access = { ...resource.access, [action]: [...resource.access[action], ...granted] };
  }
}
