import { buildRoleGrants } from "../model/build/roles.js";
import type { Model, ModelGrant } from "../model/model.js";
import { type RoleRule, toGrants } from "../model/rules.js";
import { matchesAntPattern, parseAntPattern } from "./ant-pattern.js";

const METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE"] as const;
const ROOTS = ["api", "graphql", "admin"];

/**
 * Who may reach some addresses. The first rule that matches decides; the resource's or route's own rule still applies.
 *
 * @example { pattern: "/api/reports/**", methods: ["GET"], access: "SUPERVISOR" }
 */
export interface UrlRule {
  /** An Ant pattern for the whole path: `?` is one character, `*` any part of a segment, `**` any number of segments. */
  readonly pattern: string;
  /** All of them by default. GET covers HEAD. */
  readonly methods?: readonly (typeof METHODS)[number][];
  readonly access: RoleRule;
}

function patternProblem(pattern: string): string | undefined {
  const parts = parseAntPattern(pattern);
  const [first] = parts;
  if (!pattern.startsWith("/")) return 'must start with "/".';
  if (parts.some((part) => part !== "**" && part.includes("**"))) return 'has "**" inside a segment. Write "/**".';
  if (parts.some((part) => /^:|^\.\.?$|[{}%\\;#]/.test(part))) {
    return 'is no Ant pattern. Write the decoded path, with "*" or "{name}" for a segment that varies.';
  }
  if (first !== undefined && !ROOTS.some((root) => matchesAntPattern([first.toLowerCase()], [root]))) {
    return `matches nothing that is served. Give the whole path: "/api${pattern}".`;
  }
  return undefined;
}

/** Says so only where that is certain: the same pattern, or one that ends in `**` after the same start. */
function hides(earlier: UrlRule, later: UrlRule): boolean {
  const [wide, narrow] = [parseAntPattern(earlier.pattern), parseAntPattern(later.pattern)];
  const start = wide.at(-1) === "**" ? wide.slice(0, -1) : undefined;
  const coversPath = start ? start.every((part, at) => part === narrow[at]) : wide.join("/") === narrow.join("/");
  return coversPath && (!earlier.methods || (later.methods ?? METHODS).every((one) => earlier.methods?.includes(one)));
}

export function urlRuleProblems({ roles }: Model, rules: readonly UrlRule[]): string[] {
  const problems: string[] = [];
  const report = (subject: string, problem: string): void => void problems.push(`${subject} ${problem}`);
  for (const [position, rule] of rules.entries()) {
    const { pattern, methods, access } = rule;
    const subject = `The URL rule ${pattern}`;
    const problem = patternProblem(pattern);
    if (problem) report(subject, problem);
    if (methods && (methods.length === 0 || methods.some((method) => !METHODS.includes(method)))) {
      report(subject, `has methods that no request has. Choose from ${METHODS.join(", ")}, or leave methods out.`);
    } else {
      const earlier = rules.slice(0, position).find((other) => hides(other, rule));
      if (earlier) report(subject, `never applies, since ${earlier.pattern} comes first. Move it up.`);
    }
    if (access === undefined) report(subject, "has no access. Give it a role, signedIn, anyone or nobody.");
    else buildRoleGrants({ roles, report }, subject, access);
  }
  return problems;
}

/** What a path may come to in a route that ignores case, or that takes a parameter for a file's path. */
function loosely(segments: readonly string[]): string[] {
  const resolved: string[] = [];
  for (const piece of segments.join("/").toLowerCase().split(/[/\\]/)) {
    const name = piece.split(";", 1)[0]?.trim() ?? "";
    if (name === "..") resolved.pop();
    else if (name !== "" && name !== ".") resolved.push(name);
  }
  return resolved;
}

type Grants = readonly ModelGrant[];

/** Gives the rules that a request must pass, all of them. `segments` are decoded. */
export type UrlRulesFor = (method: string, segments: readonly string[]) => Grants[];

export function compileUrlRules(rules: readonly UrlRule[]): UrlRulesFor {
  const compiled = rules.map(({ pattern, methods, access }) => ({
    exact: parseAntPattern(pattern),
    caseless: parseAntPattern(pattern.toLowerCase()),
    methods: methods && new Set<string>(methods.includes("GET") ? [...methods, "HEAD"] : methods),
    grants: toGrants(access) as Grants,
  }));
  const allLowerCase = rules.every(({ pattern }) => pattern === pattern.toLowerCase());
  const first = (method: string, segments: readonly string[], form: "exact" | "caseless"): Grants | undefined =>
    compiled.find((rule) => (rule.methods?.has(method) ?? true) && matchesAntPattern(rule[form], segments))?.grants;

  // Each reading of the path has its own first match, so an odd spelling can neither miss a strict rule nor reach a
  // lenient one.
  return (method, segments) => {
    const found = [first(method, segments, "exact")];
    if (!allLowerCase || segments.some((segment) => /[^a-z\d_-]/.test(segment))) {
      const lowered = segments.map((segment) => segment.toLowerCase());
      found.push(first(method, lowered, "caseless"), first(method, loosely(segments), "caseless"));
    }
    return found.filter((grants) => grants !== undefined);
  };
}
