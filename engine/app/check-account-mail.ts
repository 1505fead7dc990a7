import type { AccountsModel } from "../model/accounts-model.js";
import { FUNCTION, isListOf, isText, type Shape, type Shapes, soundOptions } from "../model/build/shapes.js";
import type { Report } from "../model/build/unfinished.js";
import { sourcesOf } from "../model/derived.js";
import { isObject } from "../model/is-object.js";
import type { Field, Model } from "../model/model.js";
import { ADMIN_ROLE, canonicalRole } from "../model/rules.js";
import { didYouMean } from "../model/suggest.js";
import { enabledAccounts, verifiedAccounts } from "../records/plan/account-filters.js";
import { type Condition, partsOf } from "../records/plan/condition.js";
import type { AccountLinks, AccountMailOptions, AccountMails, SignUpOptions } from "./account-mail.js";

const namesLike = (example: string): Shape => ({
  fits: (names) => isListOf(isText, names),
  wanted: `a list of names, like ["${example}"]`,
});

const SIGN_UP: Shapes<SignUpOptions> = {
  roles: namesLike("CUSTOMER"),
  fields: namesLike("fullName"),
  values: FUNCTION,
};

const PAGE: Shape = {
  fits: (page) =>
    typeof page === "string" && (page.startsWith("/") || (/^https?:\/\//.test(page) && URL.canParse(page))),
  wanted: 'a path like "/reset", or a URL like "https://shop.example.com/reset"',
};
const LINKS: Shapes<AccountLinks> = { passwordReset: PAGE, signUp: PAGE, invitation: PAGE, verifyAddress: PAGE };

const MAILS: Shapes<AccountMails> = {
  passwordReset: FUNCTION,
  noPassword: FUNCTION,
  signUp: FUNCTION,
  invitation: FUNCTION,
  addressTaken: FUNCTION,
  verifyAddress: FUNCTION,
  passwordChanged: FUNCTION,
  addressChanged: FUNCTION,
  secondFactorAdded: FUNCTION,
  secondFactorRemoved: FUNCTION,
  secondFactorReset: FUNCTION,
  secondFactorGuessed: FUNCTION,
  recoveryCodesReplaced: FUNCTION,
  recoveryCodeUsed: FUNCTION,
  providerLinked: FUNCTION,
  providerUnlinked: FUNCTION,
};

function fieldsIn(condition: Condition | undefined): Field[] {
  if (!condition) return [];
  return "field" in condition ? [...sourcesOf(condition.field)] : partsOf(condition).flatMap(fieldsIn);
}

/** A filter that cannot be planned has a report of its own. */
function testedBy(plan: () => Condition | undefined): Field[] {
  try {
    return fieldsIn(plan());
  } catch {
    return [];
  }
}

function checkVerified(report: Report, accounts: AccountsModel, declared: unknown): void {
  const subject = "accounts.emailVerified";
  const member = typeof declared === "string" ? accounts.users.members.get(declared) : undefined;
  const isField = member?.kind === "field" && ["boolean", "timestamp", "date"].includes(member.type.name);
  if (!isField && typeof declared !== "boolean" && !isObject(declared))
    return report(subject, `must be true, name a boolean or a time of ${accounts.users.name}, or be a filter.`);
  try {
    verifiedAccounts(accounts, declared as AccountMailOptions["emailVerified"]);
  } catch (error) {
    report(subject, `is no valid filter. ${(error as Error).message.replace(/^.*?no valid filter\. /, "")}`);
  }
}

function checkRoles(report: Report, { roles: declared }: Model, roles: readonly string[]): void {
  for (const role of roles) {
    const included = declared.get(canonicalRole(role));
    if (!included) {
      const hint = didYouMean(role, [...declared.keys()]) || " Add it to roles in defineApp.";
      report("accounts.signUp.roles", `has ${role}, which is not declared.${hint}`);
    } else if (included.includes(ADMIN_ROLE))
      report("accounts.signUp.roles", `has ${role}, so anyone could make themselves an administrator. Remove it.`);
  }
}

/** Why a stranger may not fill it in. */
function whyNotForSignUp(field: Field, accounts: AccountsModel, options: AccountMailOptions): string | undefined {
  const { users, username, password, email, tenant, roleSources } = accounts;
  if ([username, password, email].includes(field)) return "a sign-up has anyway";
  if (roleSources.some(({ name }) => name === field)) return "gives roles";
  if (field === tenant) return "is the tenant";
  if (testedBy(() => enabledAccounts(accounts)).includes(field)) return "decides who may sign in";
  if (testedBy(() => verifiedAccounts(accounts, options.emailVerified)).includes(field))
    return "says that the address is verified";
  if (field.relation || field.shared) return "links to other records";
  if (field.readOnly || users.key.has(field)) return "no client may set";
  return field.type.upload ? "takes an upload" : undefined;
}

function checkSignUp(report: Report, model: Model, accounts: AccountsModel, options: AccountMailOptions): void {
  const { users, username, password, email, roleSources } = accounts;
  const declared = options.signUp as Partial<SignUpOptions>;
  const { roles = [], fields = [], values } = soundOptions(report, "accounts.signUp", declared, SIGN_UP);
  if (isObject(declared) && declared.roles === undefined)
    report(
      "accounts.signUp",
      'has no roles. List those of a new account, like roles: ["CUSTOMER"], or write roles: [].',
    );
  checkRoles(report, model, roles);
  const names = users.fields.map(({ name }) => name);
  for (const name of fields) {
    const field = users.fields.find((one) => one.name === name);
    const obstacle = field ? whyNotForSignUp(field, accounts, options) : `is no plain field of ${users.name}`;
    const fix = (!field && didYouMean(name, names)) || " Remove it. To set it in code, use signUp.values.";
    if (obstacle) report("accounts.signUp.fields", `has ${name}, which ${obstacle}.${fix}`);
  }
  const [{ path, name: roleName }] = roleSources;
  const roleField = path[0] ? path[0].kind === "belongsTo" && path[0].field : roleName;
  const filled = [
    username,
    password,
    email,
    roles.length > 0 && roleField,
    ...testedBy(() => enabledAccounts(accounts)),
  ];
  for (const field of values ? [] : users.fields) {
    const hasValue =
      filled.includes(field) || fields.includes(field.name) || (field.readOnly && users.hooks.beforeWrite);
    const isNeeded = field.needsValue || (field === accounts.tenant && field.required && !users.hooks.beforeWrite);
    if (!isNeeded || hasValue || (field.defaultValue ?? field.makeDefault) !== undefined) continue;
    const isOpen = whyNotForSignUp(field, accounts, options) === undefined;
    const fix = `Give it a default${isOpen ? ", list it in signUp.fields" : ""}, or set it in signUp.values.`;
    report(`${users.name}.${field.name}`, `is required, and a sign-up has no value for it. ${fix}`);
  }
}

export function accountMailProblems(model: Model, options: AccountMailOptions = {}): string[] {
  const { accounts } = model;
  const declared = (["signUp", "links", "mails", "emailVerified"] as const).filter(
    (name) => options[name] !== undefined,
  );
  if (!accounts) return [];
  if (!accounts.email)
    return declared.map((name) => `accounts.${name} needs the field with the address. Add email: "FIELD" to accounts.`);
  const problems: string[] = [];
  const report: Report = (subject, problem) => void problems.push(`${subject} ${problem}`);
  const { links = {}, mails = {}, emailVerified = false, signUp } = options;
  soundOptions(report, "accounts.links", links, LINKS);
  soundOptions(report, "accounts.mails", mails, MAILS);
  checkVerified(report, accounts, emailVerified);
  if (signUp !== undefined) checkSignUp(report, model, accounts, options);
  return problems;
}
