// Which table holds the accounts of the other application.
import { readHash } from "../../../engine/auth/hashes/read-hash.js";
import type { LiveColumn, LiveTable } from "../../../engine/db/catalog/catalog.js";
import { ownsTable } from "../../../engine/db/migrations/ownership.js";
import { tableName } from "../../../engine/model/table-ref.js";
import type { Finding } from "../declarations.js";
import { keyColumnOf, plainName } from "./pointers.js";
import { RoleFinder } from "./role-finder.js";
import { best, hasAdmin, isPast, type RoleWay } from "./role-ways.js";
import { filledIn, isText, type ReadValues } from "./values.js";

export interface AccountTables {
  readonly users: LiveTable;
  readonly username: LiveColumn;
  readonly password: LiveColumn;
  /** "none" where no account has a password yet. */
  readonly hashes: "strong" | "weak" | "none" | "unknown";
  readonly ways: readonly RoleWay[];
}

const ACCOUNTS =
  /(^|_)(app|sys|auth)?(user|usr|account|admin|administrator|login|member|operator|staff|employee|benutzer|usuario|utilisateur)s?(_(info|details?|entity|t|tbl|table))?$/;
/** Their passwords are a program's, or open something else. */
const PROGRAMS = /oauth|client|smtp|mail|ftp|proxy|data_?source|connection|server|device|service|api_|bank|wifi/;
const PASSWORD =
  /(^|_)(user)?(pass_?word|passwd|pwd|pass|pw|passwort|kennwort|senha|contrasena|clave|mot_de_passe)(_?(hash|digest|encrypted|enc))?$/;
/** The likeliest first. */
const USERNAMES = [
  /^(login_?name|login|user_?name)$/,
  /(^|_)(user_?name|u_?name|login(_?(name|id))?|logon|account(_?name)?|handle|benutzer(name)?|usuario|identifiant)$/,
  /(^|_)e?_?mail(_?address)?$/,
  /^(user(_?(id|code|no))?|uid|nick_?name|screen_?name|name|phone(_?number)?|mobile)$/,
];

async function usernameOf(table: LiveTable, read: ReadValues): Promise<LiveColumn | undefined> {
  const named = USERNAMES.flatMap((pattern) =>
    table.columns.filter((one) => isText(one) && pattern.test(plainName(one))),
  );
  for (const column of named) {
    const tallies = await read(table, column);
    // A few accounts may have none, and a deleted one may have the name of another.
    const rows = tallies.reduce((sum, { count }) => sum + count, 0);
    if (2 * filledIn(tallies).length >= rows) return column;
  }
  return undefined;
}

async function hashesIn(table: LiveTable, column: LiveColumn, read: ReadValues): Promise<AccountTables["hashes"]> {
  const stored = filledIn(await read(table, column));
  const hashes = stored.flatMap((text) => readHash(text) ?? []);
  if (stored.length === 0) return "none";
  if (hashes.some(({ weak }) => !weak)) return "strong";
  // A digest looks the same with a salt from another column, which Haricot would not know how to mix in.
  const isSalted = table.columns.some((other) => /salt/.test(plainName(other)));
  return 2 * hashes.length >= stored.length && !isSalted ? "weak" : "unknown";
}

async function passwordOf(table: LiveTable, read: ReadValues): Promise<LiveColumn | undefined> {
  const texts = table.columns.filter(isText);
  const named = texts.filter((column) => PASSWORD.test(plainName(column)));
  if (named.length > 0)
    return best(named, (column) => [!/old|prev|last|temp|reset|pay|confirm/.test(plainName(column))]);
  for (const column of texts.filter((one) => /hash|secret|credential|digest/.test(plainName(one))))
    if ((await hashesIn(table, column, read)) === "strong") return column;
  return undefined;
}

const isNamedSo = (table: LiveTable): boolean => ACCOUNTS.test(plainName(table));

async function examine(users: LiveTable, roles: RoleFinder, read: ReadValues): Promise<AccountTables | undefined> {
  if (isPast(users) || (PROGRAMS.test(plainName(users)) && !/users?$/.test(plainName(users)))) return undefined;
  const password = await passwordOf(users, read);
  const username = password && (await usernameOf(users, read));
  if (!password || !username || (!keyColumnOf(users) && users.primaryKey.length > 1)) return undefined;
  const ways = await roles.waysOf(users, username);
  if (ways.length === 0 && !isNamedSo(users)) return undefined;
  return { users, username, password, ways, hashes: await hashesIn(users, password, read) };
}

function whyNot({ hashes, ways }: AccountTables): string | undefined {
  if (hashes === "unknown") return "Haricot cannot verify its passwords; for that, write a checkCredentials";
  return ways.length === 0 && hashes !== "strong" ? "it has neither roles nor strong password hashes" : undefined;
}

/** The likeliest among `wanted`, and what was passed over. Their roles may be in any of `all`. */
export async function recogniseAccounts(
  wanted: readonly LiveTable[],
  all: readonly LiveTable[],
  read: ReadValues,
): Promise<{ found?: AccountTables; findings: Finding[] }> {
  const isOthers = (table: LiveTable): boolean => !table.view && !ownsTable(table);
  const roles = new RoleFinder(all.filter(isOthers), read);
  const candidates: AccountTables[] = [];
  for (const table of wanted.filter(isOthers)) {
    const candidate = await examine(table, roles, read);
    if (candidate) candidates.push(candidate);
  }
  const found = best(
    candidates.filter((candidate) => whyNot(candidate) === undefined),
    ({ users, ways, hashes }) => [
      ways.some(hasAdmin),
      ways.length > 0,
      hashes === "strong",
      isNamedSo(users),
      !users.schema,
    ],
  );
  const findings = candidates.flatMap((candidate): Finding | [] => {
    const why = whyNot(candidate) ?? `those are in ${tableName(found?.users ?? candidate.users)}`;
    const reason = `looks like accounts, but is not used for signing in, since ${why}`;
    return candidate === found ? [] : { kind: "check", subject: tableName(candidate.users), reason };
  });
  return { found, findings };
}
