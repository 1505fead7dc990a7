// Makes an account's roles exactly those that are named, whatever the shape of its tables.
import { raw, sql, sqlText } from "../../db/sql.js";
import type { AccountsModel, RoleSource } from "../../model/accounts-model.js";
import { SetupError } from "../../model/errors.js";
import type { Value } from "../../model/field-type.js";
import type { Id } from "../../model/record-types.js";
import { roleNamesIn } from "../../model/role-names.js";
import { canonicalRole } from "../../model/rules.js";
import type { Context, RecordData } from "../../records/context.js";
import { getRecord } from "../../records/get.js";
import { SqlBuilder } from "../../records/sql/builder.js";
import { inTransaction } from "../../records/transaction.js";
import { updateRecord } from "../../records/write/run.js";
import type { Auth } from "../create-auth.js";
import { joinRoles, readRoles } from "../stored-roles.js";
import { dataMatching } from "./account-data.js";
import { givenRoles } from "./given-roles.js";

/** One role of an account. */
interface Held {
  readonly source: RoleSource;
  /** The record at the first step of the source's path: the role, the membership or the group. */
  readonly through?: Value;
  /** As it is stored. */
  readonly name: string;
}

async function readHeld({ db }: Context, { users }: AccountsModel, source: RoleSource, id: Id): Promise<Held[]> {
  const builder = new SqlBuilder(db.dialect);
  const alias = builder.alias();
  const [first, ...rest] = source.path;
  const near = joinRoles(builder, alias, { ...source, path: first ? [first] : [] }, "join");
  const far = joinRoles(builder, near.alias, { ...source, path: rest, membershipFilter: undefined }, "join");
  const key = builder.id(first?.target ?? users, near.alias).text;
  const rows = await db.query(sql`select ${raw(sqlText`${key} as c0, ${builder.read(far.alias, source.name)} as c1`)}
    from ${builder.table(users, alias)}${near.joins}${far.joins} where ${builder.hasId(alias, users, id)}`);
  return rows.flatMap(([text, stored]) =>
    roleNamesIn(source, stored).map((name) => ({ source, through: first?.target.key.fromText(text ?? ""), name })),
  );
}

interface Difference {
  readonly kept: readonly Held[];
  readonly taken: readonly Held[];
  readonly lacking: readonly string[];
}

async function compare(context: Context, accounts: AccountsModel, id: Id, wanted: Set<string>): Promise<Difference> {
  const held: Held[] = [];
  for (const source of accounts.roleSources) held.push(...(await readHeld(context, accounts, source, id)));
  const unwanted = held.filter(({ name }) => !wanted.has(canonicalRole(name)));
  // A group that gives an unwanted role is left, and its other roles go with it.
  const goes = (one: Held): boolean =>
    one.through === undefined
      ? unwanted.includes(one)
      : unwanted.some(({ source, through }) => source === one.source && through === one.through);
  const kept = held.filter((one) => !goes(one));
  const lacking = [...wanted].filter((role) => !kept.some(({ name }) => canonicalRole(name) === role));
  return { kept, taken: held.filter(goes), lacking };
}

/** The account's own field, with only these names left in it. */
function ownValue({ name: { type, required } }: RoleSource, names: readonly string[], current: unknown): unknown {
  if (type.name === "boolean") return false;
  if (Array.isArray(current)) return names;
  return names.length > 0 || required ? names.join(",") : null;
}

function takingData(source: RoleSource, { kept, taken }: Difference, current: RecordData): RecordData {
  const gone = new Set(taken.filter((one) => one.source === source).map(({ through }) => through));
  if (gone.size === 0) return {};
  const { path, name: field } = source;
  const [first] = path;
  if (!first) {
    const names = kept.filter((one) => one.source === source).map(({ name }) => name.trim());
    return { [field.name]: ownValue(source, names, current[field.name]) };
  }
  if (first.kind === "belongsTo") return { [first.field.name]: null };
  if (first.kind === "hasMany") return { [first.name]: [...gone].map((id) => ({ id, _delete: true })) };
  return { [first.idsName]: (current[first.idsName] as Value[]).filter((id) => !gone.has(id)) };
}

/** A membership that is marked as deleted is brought back, since a second one would break its table's unique key. */
async function reviving(
  context: Context,
  accounts: AccountsModel,
  id: Id,
  lacking: readonly string[],
): Promise<Map<string, RecordData>> {
  const [source] = accounts.roleSources;
  const [first, ...rest] = source.path;
  const data = first && rest.length < 2 ? dataMatching(first.target, source.membershipFilter) : {};
  if (Object.keys(data).length === 0) return new Map();
  const all = await readHeld(context, accounts, { ...source, membershipFilter: undefined }, id);
  const dormant = all.filter(({ name }) => lacking.includes(canonicalRole(name)));
  return new Map(dormant.map(({ name, through }) => [canonicalRole(name), { ...data, id: through }]));
}

/**
 * One write through the pipeline, or none where the roles are so already. Gives whether it wrote. `context` should act as
 * the system. Throws a SetupError for a role that does not exist, or that the tables have no room for.
 */
export async function setRoles(outer: Context, auth: Auth, id: Id, roles: readonly string[]): Promise<boolean> {
  const { accounts } = auth;
  const wanted = new Set(roles.map(canonicalRole));
  const isSame = ({ taken, lacking }: Difference): boolean => taken.length + lacking.length === 0;
  // Most sign-ins change nothing, and need not wait for the lock that all writes to accounts share.
  if (isSame(await compare(outer, accounts, id, wanted))) return false;
  return inTransaction(outer, async (context) => {
    await readRoles(context, accounts, true);
    const difference = await compare(context, accounts, id, wanted);
    if (isSame(difference)) return false;
    const current = (await getRecord(context, accounts.users, id)) ?? {};
    const data: RecordData = {};
    const [first] = accounts.roleSources[0].path;
    const add = (part: RecordData): void => {
      for (const [name, value] of Object.entries(part)) {
        const areChildren = accounts.users.members.get(name)?.kind === "hasMany";
        data[name] = areChildren ? [data[name] ?? [], value].flat() : value;
      }
    };
    for (const source of accounts.roleSources) add(takingData(source, difference, { ...current, ...data }));
    const revived = await reviving(context, accounts, id, difference.lacking);
    if (first && revived.size > 0) add({ [first.name]: [...revived.values()] });
    const lacking = difference.lacking.filter((role) => !revived.has(role));
    add(await givenRoles(context, auth, lacking, { ...current, ...data }));
    await updateRecord(context, accounts.users, id, data, { select: { fields: [] } });
    // Where there is room for one role, the new one has replaced another that is wanted too.
    if (!isSame(await compare(context, accounts, id, wanted)))
      throw new SetupError(`A ${accounts.users.name} cannot have exactly the roles ${[...wanted].join(", ")}.`);
    return true;
  });
}
