// Finds out, by reading alone, that a start would end with no administrator.
import type { Outline, OutlineTable } from "../../db/catalog/outline.js";
import { findTable } from "../../db/catalog/own-schema.js";
import { DatabaseError, failedWith } from "../../db/database-error.js";
import { ownsTable } from "../../db/migrations/ownership.js";
import type { Runtime } from "../../http/runtime.js";
import type { AccountsModel } from "../../model/accounts-model.js";
import { ApiError, SetupError } from "../../model/errors.js";
import { TextValue } from "../../model/field-type.js";
import { fieldMessagesOf, invalidInput } from "../../model/message.js";
import type { Field, ResourceModel } from "../../model/model.js";
import { tableName } from "../../model/table-ref.js";
import { type RecordData, SYSTEM, systemContext } from "../../records/context.js";
import { requirePermission } from "../../records/plan/access.js";
import { readInput } from "../../records/write/plan/input.js";
import { findAccount, normalUsername } from "../accounts.js";
import { anyAdministrator } from "../guard/administrators.js";
import { generatePassword, Passwords } from "../password/passwords.js";
import { readRoles, rolesNamed, type StoredRole } from "../stored-roles.js";
import { spellRole } from "./account-data.js";
import {
  administratorData,
  cannotMakeAdministrator,
  firstRole,
  hasAdministrator,
  nameTaken,
  reasonsOf,
  refusedAdministrator,
} from "./first-accounts.js";

export const liveTableOf = (outline: Outline, { table }: ResourceModel): OutlineTable | undefined =>
  findTable(outline, table);

/** A table that the migration is about to create has no rows. */
async function unlessMissing<T>(read: Promise<T>, empty: T): Promise<T> {
  try {
    return await read;
  } catch (error) {
    if (failedWith(error, "missingTable")) return empty;
    throw error;
  }
}

/** Why the pipeline would refuse a create. The fields in `later` get their values from records that do not exist yet. */
function refusalOf(
  resource: ResourceModel,
  data: RecordData,
  later: readonly (Field | undefined)[],
): ApiError | undefined {
  try {
    requirePermission(SYSTEM, resource, "create");
    readInput(SYSTEM, { action: "create", resource, data });
    return undefined;
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    if (!error.details.errors) return error;
    const errors = fieldMessagesOf(error).filter(([name]) => !later.some((field) => field?.name === name));
    return errors.length > 0 ? invalidInput(Object.fromEntries(errors)) : undefined;
  }
}

function checkColumns(outline: Outline, resource: ResourceModel): void {
  const live = liveTableOf(outline, resource);
  // In Haricot's own table, the migration sees to the columns. A trigger may fill those of a class that adopt wrote.
  if (!live || resource.existing || ownsTable({ ...live, view: false })) return;
  const declared = new Set(resource.storedFields.map(({ column }) => outline.columnKey(column)));
  const names = live.columns.flatMap(({ name, needsValue }) =>
    needsValue && !declared.has(outline.columnKey(name)) ? name : [],
  );
  if (names.length === 0) return;
  throw cannotMakeAdministrator(
    `A new row of ${tableName(live)} needs a value for ${names.join(", ")}, and ${resource.name} has no field for that. ` +
      "Declare it, or let haricot adopt write the class.",
  );
}

/** The record that would be added with the account: the role itself, or the row that gives it. */
function checkRole(outline: Outline, accounts: AccountsModel, stored: readonly StoredRole[]): void {
  const [source] = accounts.roleSources;
  const role = firstRole(accounts, stored);
  const data = { [source.name.name]: new TextValue(spellRole(source, stored, role) ?? role) };
  const [first, second] = source.path;
  const creates: Parameters<typeof refusalOf>[] = [];
  if (source.shared && rolesNamed(stored, [role]).length === 0) creates.push([source.holder, data, []]);
  if (first?.kind === "hasMany") {
    const pointers = [first.inverse.field, second?.kind === "belongsTo" ? second.field : undefined];
    creates.push([first.target, second ? {} : data, pointers]);
  }
  for (const [resource, ...rest] of creates) {
    checkColumns(outline, resource);
    const error = refusalOf(resource, ...rest);
    if (!error) continue;
    const reason = `Its role needs a new ${resource.name}, which is refused. ${reasonsOf(error)}`;
    throw cannotMakeAdministrator(`${reason} Give each such field a default, or add the row with SQL.`);
  }
}

async function check(runtime: Runtime, declared: AccountsModel, outline: Outline, widens: boolean): Promise<void> {
  const { engine, settings, log } = runtime;
  const context = systemContext(runtime);
  const { users, roleSources } = declared;
  const live = liveTableOf(outline, users);
  const isLive = (field?: Field): boolean =>
    live?.columns.some(({ name }) => outline.columnKey(name) === outline.columnKey(field?.column ?? "")) ?? false;
  // The migration would add such a column, with every account enabled and active.
  const accounts = {
    ...declared,
    enabled: isLive(declared.enabled) ? declared.enabled : undefined,
    archive: isLive(declared.archive?.field) ? declared.archive : undefined,
  };
  const stored = liveTableOf(outline, roleSources[0].holder)
    ? await unlessMissing(readRoles(context, accounts), [])
    : [];
  const finds = async (model: AccountsModel): Promise<boolean> =>
    live !== undefined && unlessMissing(anyAdministrator(context, model, stored), false);
  if (await finds(accounts)) return;
  const unfiltered = {
    ...accounts,
    enabled: undefined,
    enabledFilter: undefined,
    archive: undefined,
    roleFilter: undefined,
  };
  if (users.existing && (await finds(unfiltered))) {
    throw new SetupError(
      `No administrator can sign in: each one in ${tableName(users.table)} is disabled, or its role is. ` +
        "Check the filters of accounts in defineApp, or run: haricot user grant NAME --enable",
    );
  }

  checkRole(outline, accounts, stored);
  const { username, password = generatePassword() } = settings.admin;
  const byName = {
    ...unfiltered,
    roleSources: [{ path: [], holder: users, name: accounts.username, shared: false }],
  } as const;
  if (live && normalUsername(accounts, username) && (await findAccount(engine, byName, username))) {
    // Another instance may have made it just now.
    if (await unlessMissing(hasAdministrator(context, accounts), false)) return;
    throw nameTaken(username);
  }
  checkColumns(outline, users);
  const [first] = roleSources[0].path;
  const later = first ? (first.kind === "belongsTo" ? first.field : undefined) : roleSources[0].name;
  const error = refusalOf(users, administratorData(declared, { username, password }), [later]);
  if (error) throw refusedAdministrator(accounts, username, error);
  if (!live || ownsTable({ ...live, view: false }) || (widens && !users.existing)) return;
  await new Passwords(engine.db, accounts, settings.security, log).hash(password, engine.db).catch((cause: unknown) => {
    throw cause instanceof ApiError ? refusedAdministrator(accounts, username, cause) : cause;
  });
}

/**
 * Why there would be no administrator, as far as the tables show it before they are migrated.
 * `widens` says that the migration would make room for a hash.
 */
export async function foreseeAdministrator(
  runtime: Runtime,
  accounts: AccountsModel,
  outline: Outline,
  widens: boolean,
): Promise<SetupError | undefined> {
  try {
    await check(runtime, accounts, outline, widens);
    return undefined;
  } catch (error) {
    if (error instanceof SetupError) return error;
    // Tables that do not fit the classes yet are the migration's to change, or to report.
    if (error instanceof DatabaseError) return undefined;
    throw error;
  }
}
