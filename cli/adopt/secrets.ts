// Which columns hold secrets, and how each is closed.
import { snakeCase } from "change-case";
import pluralize from "pluralize";
import type { LiveColumn, LiveTable } from "../../engine/db/catalog/catalog.js";
import { HASH_LENGTHS, type HashForm } from "../../engine/model/fields/password.js";
import { Code, type Member } from "./declarations.js";
import type { Sample } from "./sample.js";
import { squashed } from "./words.js";

/** A password, hashed or not; what goes into its hash; or any other text that proves who someone is. */
export type SecretKind = "password" | "salt" | "token";

// These three are matched against the end of a name with its separators taken out, so that every style reads alike.
const STORED =
  "(hash|hashed|digest|crypt|crypted|enc|encrypted|cipher|ciphertext|md5|sha|bcrypt|plain|value|text)?\\d*$";
const PASSWORD = new RegExp(`(password|passwd|passphrase|passcode|passwort|pwd|pswd|passhash|pwhash)${STORED}`);
const SALT = /(password|passwd|pass|pwd|pw|hash|user|auth|login)salt$/;
const KEY_USES =
  "api|access|secret|private|priv|reset|activation|auth|authentication|encryption|signing|session|recovery|verification|" +
  "verify|confirmation|app|master|hmac|totp|otp|mfa|crypto|ssh|shared|password|pass";
const CODE_USES = "reset|activation|verification|verify|recovery|backup|otp|auth|access|security|mfa|password";
const TOKEN = new RegExp(
  `(token|secret|credentials?|(${KEY_USES})key|(${CODE_USES})codes?|(security|secret|password)(answer|hint|stamp)|` +
    `(otp|mfa|2fa)seed|tokenkey|(authorization|device|user)codevalue)${STORED}`,
);
// Short words count only as whole words: a `bypass` is no password, and `basalt` no salt.
const SHORT_PASSWORD =
  /^((user|usr|login|admin|account|db|smtp|mail|ftp|proxy|hashed)_?)?(pass|pw)$|_pw$|(^|_)pin_?hash$/;
const SHORT_TOKEN = /(^|_)(t?otp|pin|cvv2?|cvc2?|jwt|psk)$/;
const SESSION_DATA = /^(sess|(sess(ion)?)?data|payload)$/;
/** `must_change_password` is a flag in whatever type. */
const FLAG = /^(is|has|must|needs?|force|requires?|allow|show|can|use|should|change)_/;

const BCRYPT = /^\$2[aby]\$\d\d\$.{53}$/;
const ARGON2 = /^\$argon2(id|i|d)\$/;
/** Spring's delegating encoder verifies every form that it has a prefix for. */
const PREFIXED = /^\{(bcrypt|argon2|scrypt|pbkdf2|sha256|noop|MD4|MD5|SHA-1|SHA-256|ldap)(@\w+)?\}/;
const FORMS: readonly (readonly [HashForm, RegExp])[] = [
  ["{bcrypt}", PREFIXED],
  ["bcrypt", BCRYPT],
  ["argon2", ARGON2],
];
const UUID_LENGTH = 36;

const isText = ({ type }: LiveColumn): boolean => type.kind === "varchar" || type.kind === "text";
const isNumber = ({ type }: LiveColumn): boolean => ["integer", "decimal", "float"].includes(type.kind);
const lengthOf = ({ type }: LiveColumn): number => ("length" in type ? type.length : undefined) ?? Infinity;
const filledIn = (values: ReturnType<Sample>): string[] => values.flatMap((value) => value?.trimEnd() || []);

function kindByName(column: LiveColumn): SecretKind | undefined {
  const words = snakeCase(column.name);
  const joined = words.replaceAll("_", "");
  const isFlag = FLAG.test(words) && (isNumber(column) || lengthOf(column) < 8);
  if (isFlag || lengthOf(column) === 1 || ["boolean", "date", "timestamp", "enum"].includes(column.type.kind))
    return undefined;
  if (SALT.test(joined) || /(^|_)salt(_?(value|key|\d+))?$/.test(words)) return "salt";
  if (PASSWORD.test(joined) || (SHORT_PASSWORD.test(words) && !isNumber(column))) return "password";
  return TOKEN.test(joined) || SHORT_TOKEN.test(words) ? "token" : undefined;
}

/** In a table of tokens or of sessions, the secret needs no telling name: `api_keys.key`, `sessions.sid`. */
function isTablesSecret(table: LiveTable, column: LiveColumn): boolean {
  if (!isText(column) && column.type.kind !== "uuid") return false;
  const [entity, name] = [pluralize.singular(squashed(table.name)), squashed(column.name)];
  const has = (pattern: RegExp): boolean => table.columns.some((other) => pattern.test(squashed(other.name)));
  // What it stores tells a web session from a conference's.
  if (entity.endsWith("session")) return /^(id|sid|sess(ion)?(id|key))$/.test(name) && has(SESSION_DATA);
  if (!TOKEN.test(entity)) return false;
  // Beside a value or a token, a key only names it.
  if (name === "key") return !has(/^value$/) && !has(/^(token|secret)$/);
  return /^(value|hash|digest|key(hash|digest)|hashedkey)$/.test(name) || (name === "code" && entity.endsWith("code"));
}

/** By the column's name and its table's, or else by values that are password hashes. */
export function secretKindOf(table: LiveTable, column: LiveColumn, sample?: Sample): SecretKind | undefined {
  // A counted number hides nothing, and a key called `pin` is a postal code or a part's number.
  if (column.identity || (table.primaryKey.includes(column.name) && /(^|_)pin$/i.test(column.name))) return undefined;
  const kind = kindByName(column) ?? (isTablesSecret(table, column) ? "token" : undefined);
  // A number called salt is a food's, unless there is a password to go with it.
  if (kind === "salt" && isNumber(column) && !table.columns.some((one) => kindByName(one) === "password"))
    return undefined;
  const values = kind ? [] : filledIn(sample?.(column) ?? []);
  return values.some((value) => FORMS.some(([, form]) => form.test(value))) ? "password" : kind;
}

/** The form that most stored hashes have, if it fits the column. A salt that is kept apart may go into them in any way. */
function hashFormOf(table: LiveTable, column: LiveColumn, sample: Sample): HashForm | undefined {
  const hashes = filledIn(sample(column));
  const isSalted = table.columns.some(
    (other) => secretKindOf(table, other) === "salt" && (!isText(other) || filledIn(sample(other)).length > 0),
  );
  const [form] =
    FORMS.find(([, pattern]) => 2 * hashes.filter((hash) => pattern.test(hash)).length > hashes.length) ?? [];
  return form && isText(column) && !isSalted && HASH_LENGTHS[form] <= lengthOf(column) ? form : undefined;
}

export interface ClosedMember {
  readonly member: Member;
  /** What the user should know, after the column's name. */
  readonly reason: string;
}

/** A new row needs a value there, and nobody may give one. */
export function blocksCreate({ options }: Member): boolean {
  const { secret, access, optional, databaseDefault, default: fallback } = options;
  return secret === true && access !== undefined && !(optional ?? databaseDefault ?? fallback);
}

/** The member for a column that holds a secret, made from the one that it would have had. */
export function closeSecret(
  table: LiveTable,
  column: LiveColumn,
  sample: Sample,
  open: Member,
): ClosedMember | undefined {
  const kind = secretKindOf(table, column, sample);
  if (!kind) return undefined;
  const { column: name, label, description, optional, readOnly, databaseDefault, default: constant } = open.options;
  // A default may be a secret too, and has no place in the class.
  const filling = { readOnly, databaseDefault: databaseDefault ?? (constant === undefined ? undefined : true) };
  const hash = kind === "password" && !table.view ? hashFormOf(table, column, sample) : undefined;
  if (hash) {
    const options = { column: name, label, optional, description, hash, ...filling };
    const reason = `is a password, so nobody may read it; a new one is hashed like the stored ones (${hash})`;
    return { member: { ...open, decorator: "Password", leading: undefined, options }, reason };
  }

  const options = { ...open.options, unique: undefined, default: undefined, ...filling, secret: true };
  if (kind === "token" || table.view)
    return { member: { ...open, options }, reason: "looks like a secret, so nobody may read it" };
  const isNeeded = !optional && !filling.databaseDefault;
  // No password matches random text, however the other application compares them.
  const isRandom = isNeeded && isText(column) && (kind === "salt" || lengthOf(column) >= 16);
  const cut = lengthOf(column) < UUID_LENGTH ? `.slice(0, ${lengthOf(column)})` : "";
  const random = isRandom ? new Code(`() => crypto.randomUUID()${cut}`) : undefined;
  const why =
    kind === "salt"
      ? "is a password's salt, so nobody may read or write it"
      : "is a password, and its values do not show how to hash a new one, so nobody may read or write it. " +
        'If the other application uses bcrypt, declare it as @Password({ hash: "bcrypt" })';
  return {
    member: { ...open, options: { ...options, default: random, access: { write: new Code("nobody") } } },
    reason: random ? `${why}. A new record gets a random value` : why,
  };
}
