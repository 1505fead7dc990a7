import type { ColumnOptions } from "../declarations/options.js";
import type { MemberAccess, ModelGrant } from "../model.js";
import { ADMIN_ROLE, canonicalRole, isRule, type Rule, RULE_FORMS, toGrants } from "../rules.js";
import { didYouMean } from "../suggest.js";
import type { Build, Report } from "./unfinished.js";

/** Each role, with the roles that it includes. ADMIN always exists and passes every role check. */
export type RoleHierarchy = Readonly<Record<string, readonly string[]>>;

export function buildRoles(hierarchy: RoleHierarchy, report: Report): Map<string, readonly string[]> {
  const direct = new Map<string, string[]>([[ADMIN_ROLE, []]]);
  for (const [role, included] of Object.entries(hierarchy))
    direct.set(canonicalRole(role), included.map(canonicalRole));

  return new Map(
    [...direct].map(([role, included]) => {
      for (const missing of included.filter((name) => !direct.has(name))) {
        report(`The role ${role}`, `includes ${missing}, which is not declared. Add it to roles.`);
      }
      const reached = new Set(role === ADMIN_ROLE ? direct.keys() : [role]);
      for (const name of reached) direct.get(name)?.forEach((next) => reached.add(next));
      return [role, [...reached]];
    }),
  );
}

export function buildGrants(build: Pick<Build, "roles" | "report">, subject: string, rule?: Rule): ModelGrant[] {
  if (rule !== undefined && !isRule(rule)) {
    build.report(subject, `has a rule of an unknown form. ${RULE_FORMS} A row rule is rows("USER", filter).`);
    return [];
  }
  const grants: ModelGrant[] = toGrants(rule);
  if (grants.some((grant) => "rows" in grant && !grant.rows)) {
    build.report(subject, "uses rows() with no filter. Give it one, and check its import.");
  }
  for (const role of grants.flatMap(({ who }) => (typeof who === "string" ? [] : who))) {
    if (build.roles.has(role)) continue;
    const meant = ["anyone", "signedIn", "nobody"].find((name) => name.toUpperCase() === role);
    const hint = meant
      ? ` Import ${meant} from "haricot", and write it without quotes.`
      : didYouMean(role, build.roles.keys()) || " Add it to roles.";
    build.report(subject, `has a rule for the role ${role}, which is not declared.${hint}`);
  }
  return grants;
}

/** For a rule that says who, and cannot say which rows. */
export function buildRoleGrants(build: Pick<Build, "roles" | "report">, subject: string, rule: Rule): ModelGrant[] {
  const grants = buildGrants(build, subject, rule);
  if (grants.some((grant) => grant.rows)) {
    build.report(subject, "uses rows() where only roles can stand. Move the row rule to the resource's access.");
  }
  return grants;
}

export function buildMemberAccess(build: Build, subject: string, access: ColumnOptions["access"] = {}): MemberAccess {
  for (const action of Object.keys(access).filter((name) => name !== "read" && name !== "write")) {
    build.report(subject, `has a rule for "${action}". Use read or write.`);
  }
  return {
    read: access.read === undefined ? undefined : buildRoleGrants(build, subject, access.read),
    write: access.write === undefined ? undefined : buildRoleGrants(build, subject, access.write),
  };
}
