import type { Filter } from "./record-types.js";

/** The signed-in account. */
export interface SignedInUser {
  readonly id: number | string;
  readonly username: string;
  /** Upper case, with no `ROLE_` prefix, and with the roles that they include. */
  readonly roles: readonly string[];
  /** Where accounts have tenants: the id of this one's, or of the one that an administrator has chosen, or null. */
  readonly tenant?: number | string | null;
}

/** Where the class is not known, any filter will do. Start-up checks it against each class that has the rule. */
type RowFilter<T> = [T] extends [never] ? object : unknown extends T ? object : Filter<T>;
type Rows<F> = F | ((user: SignedInUser) => F);

/**
 * One way to be let in. A rule holds when any of its grants does. Grants are compared by `F`, the type of their filter,
 * so that one fits each class that has its fields. `_Class` is only there for `rows` to infer.
 */
export interface Grant<F = never, _Class = unknown> {
  /** Every role listed is needed. */
  readonly who: "anyone" | "signedIn" | readonly string[];
  readonly rows?: Rows<F>;
}

/** A role's name, a grant, or a list of which any one is enough. Without `T`, several classes can share it. */
export type Rule<T = unknown> = string | Grant<RowFilter<T>, T> | readonly Rule<T>[];

/** For what has no records, such as a route, and so can have no `rows`. */
export type RoleRule = Rule<never>;

export const ADMIN_ROLE = "ADMIN";

export const anyone: Grant = { who: "anyone" };
export const signedIn: Grant = { who: "signedIn" };
/** Closed to every caller of the APIs, administrators too. Code acting as the system still passes. */
export const nobody: readonly Grant[] = [];

/** @example access: { delete: allOf("AUDITOR", "SUPERVISOR") } */
export function allOf(...roles: [string, ...string[]]): Grant {
  return { who: roles };
}

/**
 * Lets `who` at the records that match a filter, and at no others.
 *
 * @example access: { read: [rows("USER", (user) => ({ customerId: { eq: user.id } })), "TELLER"] }
 */
export function rows<T>(who: Rule, filter: NoInfer<[T] extends [never] ? never : Rows<RowFilter<T>>>): Rule<T>;
export function rows(who: Rule, filter: Rows<object>): Rule {
  // Left as it is, for start-up to report with the class that it stands in.
  if (!isRule(who)) return who;
  return toGrants(who).map((grant) => ({ who: grant.who, rows: grant.rows ? both(grant.rows, filter) : filter }));
}

function both(...filters: Rows<object>[]): Rows<object> {
  if (filters.every((filter) => typeof filter !== "function")) return { and: filters };
  // A function that gives no filter lets nobody in.
  return (user) => ({
    and: filters.map((filter): unknown => (typeof filter === "function" ? (filter(user) ?? { or: [] }) : filter)),
  });
}

/** Spring writes `ROLE_ADMIN` where people write `admin`: they are one role. */
export function canonicalRole(name: string): string {
  return name
    .trim()
    .toUpperCase()
    .replace(/^ROLE_/, "");
}

export const RULE_FORMS = "Use a role's name, anyone, signedIn, nobody, or a list of these.";

export function isRule(value: unknown): boolean {
  if (Array.isArray(value)) return value.every(isRule);
  return typeof value === "string" || (typeof value === "object" && value !== null && "who" in value);
}

export function toGrants(rule: Rule | undefined): Grant<object>[] {
  if (rule === undefined) return [];
  if (typeof rule === "string") return [{ who: [canonicalRole(rule)] }];
  if (!("who" in rule)) return rule.flatMap(toGrants);
  return [typeof rule.who === "string" ? rule : { ...rule, who: rule.who.map(canonicalRole) }];
}

export function admits(grant: Pick<Grant, "who">, user: SignedInUser | undefined): boolean {
  if (grant.who === "anyone") return true;
  if (!user) return false;
  if (grant.who === "signedIn" || user.roles.includes(ADMIN_ROLE)) return true;
  return grant.who.every((role) => user.roles.includes(role));
}
