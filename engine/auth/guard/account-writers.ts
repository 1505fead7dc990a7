// Says at start what roles other than ADMIN may do to accounts, which is often more than their author meant.
import { isDeepStrictEqual } from "node:util";
import type { Log } from "../../log.js";
import type { AccountsModel, RoleSource } from "../../model/accounts-model.js";
import type { CrudAction, Field, Model, ModelGrant, Relation, ResourceModel } from "../../model/model.js";
import { GRANTED_ROWS } from "../../model/role-places.js";
import { ADMIN_ROLE, admits, type SignedInUser } from "../../model/rules.js";
import { isSameTable } from "../../model/table-ref.js";
import { passes } from "../../records/plan/access.js";
import { givableRoles } from "../../records/plan/grants.js";

const WRITES = ["create", "update", "delete"] as const;
const SOMEONE = { id: 2_147_483_629, username: "someone" };

const listOf = (words: readonly string[]): string =>
  words.length > 1 ? `${words.slice(0, -1).join(", ")} and ${words.at(-1)}` : words.join("");

/** What `accounts.grants` opens is plainly meant, so it is left out. */
const grantsOf = (resource: ResourceModel, action: CrudAction, user?: SignedInUser): ModelGrant[] =>
  resource.access[action].filter((grant) => grant.rows !== GRANTED_ROWS && admits(grant, user));

/** Knows the plain forms only. Any other rule is said to open the accounts that it matches, which is true of all. */
function isOwnAccount({ username }: AccountsModel, { rows }: ModelGrant, user?: SignedInUser): boolean {
  if (typeof rows !== "function" || !user) return false;
  const forms = [{ id: { eq: user.id } }, { id: { eq: String(user.id) } }, { [username.name]: { eq: user.username } }];
  try {
    const filter: unknown = rows(user);
    // An async rule is reported when it is used. Its rejection must not end the process here.
    Promise.resolve(filter).catch(() => {});
    return forms.some((form) => isDeepStrictEqual(filter, form));
  } catch {
    return false;
  }
}

function reachOf(
  accounts: AccountsModel,
  resource: ResourceModel,
  action: CrudAction,
  user?: SignedInUser,
): string | undefined {
  const grants = grantsOf(resource, action, user);
  if (grants.length === 0) return undefined;
  const name = resource === accounts.users ? "accounts" : "roles";
  if (grants.some(({ rows }) => !rows)) return name;
  const isOwn = resource === accounts.users && grants.every((grant) => isOwnAccount(accounts, grant, user));
  return isOwn ? "their own account" : `the ${name} that a row rule opens`;
}

/** The accounts, and the roles where those are records. */
const resourcesOf = ({ users, roleTable }: AccountsModel): ResourceModel[] => [
  users,
  ...(roleTable ? [roleTable.holder] : []),
];

function maySet(resource: ResourceModel, field: Field, user?: SignedInUser): boolean {
  const writes = grantsOf(resource, "create", user).length + grantsOf(resource, "update", user).length > 0;
  return writes && !field.readOnly && passes({ user }, field.access.write);
}

function mayGive({ path: [first], holder, name }: RoleSource, user?: SignedInUser): boolean {
  if (!first) return maySet(holder, name, user);
  if (first.kind === "belongsTo") return mayLink(first, user);
  if (first.kind === "hasMany") return maySet(first.target, first.inverse.field, user);
  const sides = [first.source, first.target].flatMap(({ idLists }) => [...idLists.values()]);
  return sides.some((side) => isSameTable(side.link.table, first.link.table) && mayLink(side, user));
}

function mayLink({ source, target, access }: Relation, user?: SignedInUser): boolean {
  const writes = grantsOf(source, "create", user).length + grantsOf(source, "update", user).length > 0;
  const sees = grantsOf(target, "read", user).length > 0 || (target.preview && passes({ user }, target.preview.to));
  return writes && sees === true && passes({ user }, access.write);
}

function powersOf(accounts: AccountsModel, hasPasswords: boolean, user?: SignedInUser): string[] {
  const { users, password, email } = accounts;
  const powers = resourcesOf(accounts).flatMap((resource) => {
    const reaches = WRITES.map((action) => reachOf(accounts, resource, action, user));
    return [...new Set(reaches)].flatMap((reach) =>
      reach ? [`${listOf(WRITES.filter((_, position) => reaches[position] === reach))} ${reach}`] : [],
    );
  });
  const updatesOthers = grantsOf(users, "update", user).some((grant) => !isOwnAccount(accounts, grant, user));
  if (hasPasswords && updatesOthers && !password.readOnly && passes({ user }, password.access.write)) {
    powers.push("set the password of any account that they may update, and so sign in to it");
  }
  if (hasPasswords && updatesOthers && email && !email.readOnly && passes({ user }, email.access.write)) {
    powers.push("change the address of any account that they may update, and so reset its password");
  }
  if (!accounts.grants && accounts.roleSources.some((source) => mayGive(source, user))) {
    powers.push(`give roles other than ${listOf(accounts.adminRoles)}`);
  }
  return powers;
}

/** Each kind of caller, from the widest to the narrowest, without those who are administrators. */
function callersOf({ roles }: Model, accounts: AccountsModel): Map<string, SignedInUser | undefined> {
  const grants = resourcesOf(accounts).flatMap(({ access }) => WRITES.flatMap((action) => access[action]));
  const combined = grants.flatMap(({ who }) => (typeof who !== "string" && who.length > 1 ? [who] : []));
  const userWith = (held: readonly string[]): SignedInUser => ({
    ...SOMEONE,
    roles: [...new Set(held.flatMap((role) => roles.get(role) ?? []))],
  });
  const holders = [...[...roles.keys()].map((role) => [role]), ...combined]
    .map((held) => [held.join(" with "), userWith(held)] as const)
    .filter(([, user]) => !user.roles.includes(ADMIN_ROLE))
    .toSorted(([, a], [, b]) => a.roles.length - b.roles.length);
  return new Map([["Anyone", undefined], ["Anyone signed in", userWith([])], ...holders]);
}

/** Whoever may give a role can make an account with it, sign in to that, and give what it gives. */
function warnOfChains({ roles }: Model, accounts: AccountsModel, log: Log): void {
  const givenBy = (held: readonly string[]): string[] =>
    givableRoles(accounts, { user: { ...SOMEONE, roles: held } }) ?? [];
  for (const giver of accounts.grants?.keys() ?? []) {
    const own = givenBy(roles.get(giver) ?? []);
    const beyond = givenBy(own).filter((role) => !own.includes(role));
    if (beyond.length === 0) continue;
    const through = own.filter((role) => accounts.grants?.get(role)?.some((one) => beyond.includes(one)));
    log.warn(
      `accounts.grants lets ${giver} give ${listOf(through)}, and through such an account ${listOf(beyond)}. ` +
        `Add that to the list of ${giver} if you mean it, or else shorten one of the lists.`,
    );
  }
}

function limitsOf({ grants, tenant }: AccountsModel): string {
  const kept = grants
    ? "None of them can give a role that accounts.grants does not list for them, or change another's account that has one."
    : "Only an administrator can make another or change one's account.";
  return tenant ? `${kept} Each reaches only the accounts of their own tenant.` : kept;
}

export function warnOfAccountWriters(model: Model, log: Log, hasPasswords = true): void {
  const { accounts } = model;
  if (!accounts) return;
  warnOfChains(model, accounts, log);
  const said: { user?: SignedInUser; powers: string }[] = [];
  const sentences: string[] = [];
  for (const [who, user] of callersOf(model, accounts)) {
    const powers = powersOf(accounts, hasPasswords, user).join("; ");
    const isIncluded = (wider?: SignedInUser): boolean =>
      (wider?.roles ?? []).every((role) => user?.roles.includes(role));
    if (powers === "" || said.some((wider) => wider.powers === powers && isIncluded(wider.user))) continue;
    said.push({ user, powers });
    sentences.push(`${who} may ${powers}.`);
  }
  if (sentences.length === 0) return;
  const kept = limitsOf(accounts);
  const names = new Set([accounts.users, ...accounts.roleSources.map(({ holder }) => holder)].map(({ name }) => name));
  const advice = `If that is more than you meant, narrow the rules of ${listOf([...names])}, or of their fields.`;
  log.warn(`Not only administrators may write accounts or roles. ${sentences.join(" ")} ${kept} ${advice}`);
}
