// The declared roles and the first administrator. Another application's tables get neither unless they must.
import type { AccountsModel } from "../../model/accounts-model.js";
import { ApiError, SetupError } from "../../model/errors.js";
import { TextValue } from "../../model/field-type.js";
import type { Id } from "../../model/record-types.js";
import { ADMIN_ROLE, canonicalRole } from "../../model/rules.js";
import type { Context, RecordData } from "../../records/context.js";
import { createRecord } from "../../records/write/run.js";
import { anyAdministrator } from "../guard/administrators.js";
import { readRoles, roleRecords, rolesNamed, type StoredRole } from "../stored-roles.js";
import { choicesOf, enablingData, roleData, spellRole } from "./account-data.js";

export interface FirstAdministrator {
  readonly username: string;
  readonly password: string;
}

const MOST_LISTED = 12;

/** `names` gives the words for fields that the operator knows by another name. */
export function reasonsOf(error: ApiError, names: Readonly<Record<string, string>> = {}): string {
  const known = new Map(Object.entries(names));
  const errors = Object.entries(error.details.errors ?? {});
  return errors.map(([name, message]) => `${known.get(name) ?? name}: ${message}`).join(" ") || error.message;
}

/** Adds the role to the role table, if there is one and it lacks the role. It is spelt as the others are. */
export async function createRole(context: Context, accounts: AccountsModel, role: string): Promise<void> {
  const { roleTable } = accounts;
  if (!roleTable) return;
  const stored = roleRecords(accounts, await readRoles(context, accounts));
  if (rolesNamed(stored, [role]).length > 0) return;
  const name = new TextValue(spellRole(roleTable, stored, role) ?? role);
  try {
    await createRecord(context, roleTable.holder, { [roleTable.name.name]: name });
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    throw new SetupError(`The role ${role} cannot be added to ${roleTable.holder.name}. ${reasonsOf(error)}`);
  }
}

/** An existing table gets none: its own application may fail on a role that it does not know. */
export async function createMissingRoles(context: Context, accounts: AccountsModel): Promise<void> {
  const { roleTable } = accounts;
  if (!roleTable || roleTable.holder.existing) return;
  const stored = roleRecords(accounts, await readRoles(context, accounts));
  for (const role of context.engine.model.roles.keys()) {
    if (rolesNamed(stored, [role]).length > 0) continue;
    await createRole(context, accounts, role).catch((error: unknown) => {
      // A failed write ends a transaction, so only outside one can the rest go on.
      if (!(error instanceof SetupError) || context.transaction) throw error;
      context.engine.log.warn(`${error.message} Nobody has that role until you add it.`);
    });
  }
}

export async function hasAdministrator(context: Context, accounts: AccountsModel): Promise<boolean> {
  return anyAdministrator(context, accounts, await readRoles(context, accounts));
}

export function cannotMakeAdministrator(reason: string): SetupError {
  return new SetupError(`There is no administrator, and the first administrator cannot be made. ${reason}`);
}

/** The role that the first administrator gets. Another application's roles get no new one among them. */
export function firstRole(accounts: AccountsModel, stored: readonly StoredRole[]): string {
  const [source] = accounts.roleSources;
  const own = stored.filter(({ field }) => field === source.name).map(({ name }) => canonicalRole(name));
  const choices = choicesOf(source)?.map(canonicalRole);
  const role = [own, choices ?? []].flatMap((names) => accounts.adminRoles.filter((name) => names.includes(name)))[0];
  if (role !== undefined) return role;
  if (!choices && (!source.holder.existing || own.length === 0)) return ADMIN_ROLE;
  const names = [...new Set([...own, ...(choices ?? [])])].filter((name) => name !== "");
  const shown = names.slice(0, MOST_LISTED).map((name) => JSON.stringify(name));
  throw cannotMakeAdministrator(
    `None of the roles in ${source.holder.name}.${source.name.name} reads as ADMIN: they are ${shown.join(", ")}` +
      `${names.length > MOST_LISTED ? " and more" : ""}. Name the one that administrators have, in defineApp: ` +
      'roles: { ITS_NAME: ["ADMIN"] }.' +
      (choices ? "" : " Or add ADMIN to them: haricot user grant NAME --role ADMIN"),
  );
}

export function administratorData(accounts: AccountsModel, { username, password }: FirstAdministrator): RecordData {
  // With a default for its tenant, it would not see the others.
  const tenant = accounts.tenant && !accounts.tenant.required && { [accounts.tenant.name]: null };
  return {
    ...enablingData(accounts),
    ...tenant,
    [accounts.username.name]: username,
    [accounts.password.name]: password,
  };
}

export function nameTaken(username: string): SetupError {
  return cannotMakeAdministrator(
    `ADMIN_USERNAME: There is an account ${JSON.stringify(username)} already. ` +
      `Choose another, or run: haricot user grant ${username} --role ADMIN --enable`,
  );
}

export function refusedAdministrator(accounts: AccountsModel, username: string, error: ApiError): SetupError {
  const variables = { [accounts.username.name]: "ADMIN_USERNAME", [accounts.password.name]: "ADMIN_PASSWORD" };
  const fields = Object.keys(error.details.errors ?? {});
  if (error.code === "CONFLICT" && fields.includes(accounts.username.name)) return nameTaken(username);
  const wanted = fields.filter((name) => !Object.hasOwn(variables, name) && accounts.users.members.has(name));
  const add = `haricot user add ${username} --role ADMIN${wanted.map((name) => ` --set ${name}=VALUE`).join("")}`;
  const fix = `Give the values with \`${add}\`, or choose an account that exists: haricot user grant NAME --role ADMIN`;
  return cannotMakeAdministrator(`${reasonsOf(error, variables)}${wanted.length > 0 ? ` ${fix}` : ""}`);
}

/** In a transaction, so that a refused account leaves no role behind. Gives the account's id. */
export async function createAdministrator(
  context: Context,
  accounts: AccountsModel,
  administrator: FirstAdministrator,
): Promise<Id> {
  await createMissingRoles(context, accounts);
  const role = firstRole(accounts, await readRoles(context, accounts));
  if (accounts.roleSources[0].shared) await createRole(context, accounts, role);
  const roles = roleData(accounts, await readRoles(context, accounts), [role]);
  const data = { ...administratorData(accounts, administrator), ...roles };
  const { id } = await createRecord(context, accounts.users, data).catch((error: unknown) => {
    throw error instanceof ApiError ? refusedAdministrator(accounts, administrator.username, error) : error;
  });
  if (await hasAdministrator(context, accounts)) return id as Id;
  throw cannotMakeAdministrator(
    "The filters in accounts would keep it out. Give the values that they ask for: " +
      `haricot user add ${administrator.username} --role ADMIN --set FIELD=VALUE`,
  );
}
