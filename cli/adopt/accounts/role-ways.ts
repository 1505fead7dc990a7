// A way from an account to the names of its roles, and the signs by which one is known.
import type { LiveColumn, LiveTable } from "../../../engine/db/catalog/catalog.js";
import { ADMIN_ROLE, canonicalRole } from "../../../engine/model/rules.js";
import { plainName, type Pointer } from "./pointers.js";
import { isText } from "./values.js";

/** Followed from its target to its table if `backwards`, as a has-many relation is. */
export interface Step extends Pointer {
  readonly backwards: boolean;
}

export interface RoleWay {
  readonly steps: readonly Step[];
  /** Where the names stand. */
  readonly table: LiveTable;
  readonly column: LiveColumn;
  /** As they are stored, with those that the column's type allows. */
  readonly names: readonly string[];
}

export const ROLE =
  /(^|_)(user|app|sys|sec)?(roles?|authorit(y|ies)|rollen?|rol|roller|ruol[oi]|pap(el|eis)|perfi(l|s|les))(_|$)/;
/** These mean roles only where one of their values is an administrator's. */
export const MAYBE_ROLE =
  /(^|_)(group|grupp?[eo]n?|profile?|permission|privilege|right|access|level|rank|type|kind)s?(_|$)/;
/** A department called Admin makes nobody an administrator. */
const NO_ROLE = /dep(t|art)|team|tag|label|categor|org|unit|office|post|job|project|menu|compan|tenant|site|position/;
const PAST = /_(aud|audit|history|hist|log|bak|backup|old|archive|copy|tmp|requests?|invit\w+)\d*$/;
export const ADMIN_FLAG = /^(is_)?(admin|administrator|super_?user|super_?admin)$/;
const ADMIN_NAME =
  /^((SUPER|SYS|SYSTEM)[ _-]?(ADMIN|ADMINISTRATOR)|ADMIN(S|ISTRA[A-Z]+)?|SUPER[ _-]?USER|ROOT|(超级|系统)?管理员)$/;
/** As in ADMIN_ROLE. In front it would say what is administered, as in GROUP_ADMIN. */
const WORD_FOR_ROLE = /[ _-]?(ROLE|GROUP|角色|组)$/;
export const MOST_ROLE_COLUMNS = 6;
const NAME_COLUMNS = [
  /(^|_)(key|code|slug|authority)$/,
  /^(role_?)?name$|^roles?$/,
  /name|title|label|nom|bezeichnung/,
];

export const readsAsAdmin = (name: string): boolean => ADMIN_NAME.test(canonicalRole(name).replace(WORD_FOR_ROLE, ""));
export const hasAdmin = ({ names }: Pick<RoleWay, "names">): boolean => names.some(readsAsAdmin);
export const isPast = (table: LiveTable): boolean => PAST.test(plainName(table));
export const hasPrefix = ({ names }: Pick<RoleWay, "names">): boolean => names.some((name) => name.startsWith("ROLE_"));
/** Such a column often holds "admin", as the name of who wrote the row. */
export const isAuthor = (column: LiveColumn): boolean =>
  /(^|_)by(_|$)|creat|updat|modif|grantor|owner/.test(plainName(column));
export const holdsNames = (column: LiveColumn): boolean =>
  !isAuthor(column) && (isText(column) || column.type.kind === "enum");

/** `role` and `role_name`, but not `role_changed_at`. */
export function endsIn(words: RegExp, column: LiveColumn): boolean {
  const [last = "", before = ""] = plainName(column).split("_").toReversed();
  return words.test(last) || (/^(name|code|key|id|type|list)s?$/.test(last) && words.test(before));
}

export function rankOfName(way: RoleWay): number[] {
  const byName = NAME_COLUMNS.findIndex((pattern) => pattern.test(plainName(way.column)));
  const isAdmin = way.names.some((name) => canonicalRole(name) === ADMIN_ROLE);
  return [hasPrefix(way), byName >= 0, isAdmin].map(Number).concat(-byName);
}

/** The one whose rank is highest, place by place. Of equals, the first. */
export function best<T>(
  candidates: readonly T[],
  rankOf: (candidate: T) => readonly (number | boolean)[],
): T | undefined {
  const compare = (a: T, b: T): number => {
    const [left, right] = [rankOf(a), rankOf(b)];
    return left.map((value, place) => Number(right[place]) - Number(value)).find((step) => step !== 0) ?? 0;
  };
  return candidates.toSorted(compare)[0];
}

/** `names` are those of the table or column that would hold roles. */
export function isAboutRoles(way: RoleWay, ...names: readonly string[]): boolean {
  if (names.some((name) => ROLE.test(name)) || hasPrefix(way)) return true;
  if (names.some((name) => NO_ROLE.test(name))) return false;
  return names.some((name) => MAYBE_ROLE.test(name)) ? hasAdmin(way) : way.names.includes(ADMIN_ROLE);
}
