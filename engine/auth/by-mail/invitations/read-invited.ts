// The body of an invitation.
import { stringifyExactly } from "../../../model/exact-json.js";
import { TextValue, unwrapText } from "../../../model/field-type.js";
import { isObject } from "../../../model/is-object.js";
import { apiError, invalidInput, type Message, msg } from "../../../model/message.js";
import type { Id } from "../../../model/record-types.js";
import { canonicalRole } from "../../../model/rules.js";
import { tenantIdText } from "../../../model/tenancy.js";
import type { Caller, RecordData } from "../../../records/context.js";
import { tenantOf } from "../../../records/plan/tenant-rows.js";
import { NOT_AN_OBJECT, readInput } from "../../../records/write/plan/input.js";
import { readFields } from "../../../rest/read-fields.js";
import type { Auth } from "../../create-auth.js";
import { NEW_ADDRESS } from "../address-types.js";
import { emailFieldOf } from "../addresses.js";
import { checkFields } from "../form.js";
import type { Invited } from "./store.js";

const MOST_ROLES = 100;
const MOST_BYTES = 16_384;

function readRoleNames(input: unknown): string[] {
  const list: unknown = input instanceof TextValue ? [input] : (input ?? []);
  const names = Array.isArray(list) ? list.map(unwrapText) : [list];
  if (Array.isArray(list) && list.length <= MOST_ROLES && names.every((name) => typeof name === "string"))
    return [...new Set(names.map(canonicalRole))];
  throw invalidInput({ roles: msg`invitation.rolesNotAList: Must be a list of role names, such as ["STAFF"].` });
}

/** Why an invitation, which waits in a table for days, cannot carry this member. */
function refusalOf({ accounts }: Auth, name: string): Message | undefined {
  const member = accounts.users.members.get(name);
  if (member === accounts.username || member === accounts.email)
    return msg`invitation.ownNames: Give it as email or username.`;
  const isHeld = member?.kind === "field" && (member.type.secret || member.type.upload);
  return isHeld || member?.kind === "hasMany"
    ? msg`invitation.cannotHold: An invitation cannot hold this. Set it once the account exists.`
    : undefined;
}

/** As plain JSON, also where a form has sent it. */
function readData(caller: Caller, auth: Auth, sent: RecordData): RecordData {
  for (const name of Object.keys(sent)) {
    const refusal = refusalOf(auth, name);
    if (refusal) throw invalidInput({ [name]: refusal });
  }
  const { values, links } = readInput(caller, { resource: auth.accounts.users, action: "update", data: sent });
  const data: RecordData = Object.fromEntries([
    ...[...values].map(([{ name }, value]) => [name, value] as const),
    ...[...links].map(([{ idsName }, ids]) => [idsName, ids] as const),
  ]);
  if (Buffer.byteLength(stringifyExactly(data)) <= MOST_BYTES) return data;
  throw apiError(
    "TOO_LARGE",
    msg`invitation.tooLarge: An invitation's fields can have at most ${{ limit: MOST_BYTES }} bytes.`,
  );
}

export function readInvited(caller: Caller, auth: Auth, body: unknown): Invited {
  if (!isObject(body)) throw apiError("BAD_REQUEST", NOT_AN_OBJECT);
  const { accounts } = auth;
  const { email: address, username: name = null, roles, ...others } = body;
  const email = readFields({ email: address }, { email: { type: NEW_ADDRESS } }).email as string;
  const isNamed = name !== null && accounts.username !== accounts.email;
  const { username } = checkFields([
    ["email", emailFieldOf(auth), email],
    ...(isNamed ? [["username", accounts.username, name] as const] : []),
  ]);
  const data = readData(caller, auth, others);
  const named = accounts.tenant && (data[accounts.tenant.name] as Id | null | undefined);
  const tenant = tenantIdText(named ?? tenantOf(caller));
  return { email, roles: readRoleNames(roles), username: (username ?? undefined) as string | undefined, tenant, data };
}
