// Asks the application's function, and checks its answer: the schema is compiled without a type check.
import type { SsoDecision } from "../../../app/sso.js";
import type { Call } from "../../../http/call.js";
import type { AccountsModel } from "../../../model/accounts-model.js";
import { FLAG, isListOf, isText, objectLike, type Shapes, soundOptions, TEXT } from "../../../model/build/shapes.js";
import { SetupError } from "../../../model/errors.js";
import { isObject } from "../../../model/is-object.js";
import { Records } from "../../../records/client.js";
import type { Context, RecordData } from "../../../records/context.js";
import { seesAllTenants } from "../../../records/plan/tenant-rows.js";
import type { Account } from "../../accounts.js";
import { SsoFailure } from "../failure.js";
import { personOf, type Proof } from "../provider/claims.js";
import { ssoOptionsOf } from "../providers.js";

const isId = (value: unknown): boolean => isText(value) || Number.isInteger(value);

const MEMBERS: Shapes<SsoDecision> = {
  id: { fits: isId, wanted: "an account's id" },
  create: FLAG,
  username: TEXT,
  roles: { fits: (roles) => isListOf(isText, roles), wanted: 'a list of roles, like ["USER"]' },
  tenant: { fits: (tenant) => tenant === null || isId(tenant), wanted: "a tenant's id, or null" },
  data: objectLike("{ fullName: claims.name }"),
};

function refuse(subject: string, problem: string): never {
  throw new SetupError(`${subject} ${problem}`);
}

export async function decide(
  call: Call,
  context: Context,
  proof: Proof,
  { account, isLinked }: { readonly account?: Account; readonly isLinked: boolean },
): Promise<SsoDecision> {
  const options = ssoOptionsOf(call.runtime);
  const signIn = personOf(proof, { account: account?.user, isLinked, records: new Records(context) });
  const answer: unknown = await call.limits.deadline.race(Promise.resolve(options.account?.(signIn)));
  if (answer === false) throw new SsoFailure("refused", `accounts.sso.account has refused ${proof.subject}.`);
  if (answer === undefined || answer === true) return {};
  if (!isObject(answer))
    refuse("accounts.sso.account", "must return false, nothing, or an object like { create: true }.");
  return soundOptions(refuse, "The answer of accounts.sso.account", answer, MEMBERS);
}

/** The fields that a decision sets, the tenant's among them. */
export function fieldsOf(accounts: AccountsModel, { data = {}, tenant }: SsoDecision): RecordData {
  const fields = Object.fromEntries(Object.entries(data).filter(([, value]) => value !== undefined));
  if (accounts.password.name in fields) refuse("accounts.sso.account", "cannot set a password.");
  if (tenant === undefined) return fields;
  if (!accounts.tenant) refuse("accounts.sso.account", "gives a tenant, but accounts.tenant is not declared.");
  return { ...fields, [accounts.tenant.name]: tenant };
}

/** A claim that is missing leaves `tenant` undefined, and must not turn one tenant's administrator into that of all. */
export function requireTenantDecision(
  accounts: AccountsModel,
  decision: SsoDecision,
  after?: Account,
  before?: Account,
): void {
  const seesAll = (account?: Account): boolean => seesAllTenants({ user: account?.user });
  if (!accounts.tenant || !seesAll(after) || seesAll(before) || accounts.tenant.name in fieldsOf(accounts, decision))
    return;
  refuse(
    "accounts.sso.account",
    "makes an administrator, and gives no tenant. For one who sees all tenants, return tenant: null.",
  );
}
