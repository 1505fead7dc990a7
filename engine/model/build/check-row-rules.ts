// A misspelt field in a row rule would otherwise show only as a 500, and only to the role that the rule is for.
import { subjectOf } from "../actions.js";
import { isObject, isPromise } from "../is-object.js";
import type { Field, ModelGrant, ResourceModel } from "../model.js";
import type { SignedInUser } from "../rules.js";
import { suggestionOrChoices } from "../suggest.js";
import { isTreeFlag, treeOf } from "../tree.js";
import { misuseOfUser } from "./try-with-user.js";
import type { Build, UnfinishedResource } from "./unfinished.js";

function unknownInSubtree(resource: ResourceModel, field: Field, comparison: unknown): string[] {
  if (!isObject(comparison) || !("within" in comparison || "withinMatching" in comparison)) return [];
  const tree = treeOf(resource, field);
  if (tree) return unknownNames(tree.parent.target, comparison.withinMatching);
  return [`${resource.name}.${field.name}, which holds no id of a tree. Declare tree on its class, or use eq.`];
}

/** Only names are checked, since the values may depend on a real account. */
function unknownNames(resource: ResourceModel, filter: unknown): string[] {
  if (Array.isArray(filter)) return filter.flatMap((part) => unknownNames(resource, part));
  if (!isObject(filter)) return [];
  return Object.entries(filter).flatMap(([name, part]) => {
    if (["and", "or", "not"].includes(name)) return unknownNames(resource, part);
    if (isTreeFlag(resource, name)) return [];
    const member = resource.members.get(name) ?? resource.derived.get(name);
    if (member)
      return member.kind === "field" ? unknownInSubtree(resource, member, part) : unknownNames(member.target, part);
    const hint = suggestionOrChoices(name, [...resource.members.keys(), ...resource.derived.keys()]);
    return `${resource.name}.${name}, which is no stored field. ${hint.text}`;
  });
}

function trialFilter({ who, rows }: ModelGrant): unknown {
  if (typeof rows !== "function") return rows;
  try {
    const filter: unknown = rows({ id: 0, username: "", tenant: 0, roles: typeof who === "string" ? [] : who });
    if (isPromise(filter)) Promise.resolve(filter).catch(() => {});
    return filter;
  } catch {
    return undefined;
  }
}

export function checkRowRules(build: Build, { resource }: UnfinishedResource): void {
  for (const { name, access, when, builtIn } of resource.actions.values()) {
    const report = (what: string, grant: ModelGrant): void => {
      const subject = subjectOf({ resource, name });
      const misuse = typeof grant.rows === "function" && misuseOfUser(grant.rows as (user: SignedInUser) => unknown);
      if (misuse) return build.report(subject, `has a ${what} that ${misuse}`);
      for (const problem of unknownNames(resource, trialFilter(grant)))
        build.report(subject, `has a ${what} on ${problem}`);
    };
    for (const grant of builtIn ? [] : access) report("row rule", grant);
    if (typeof when === "function") report("when", { who: "signedIn", rows: when });
  }
  for (const grant of new Set([...Object.values(resource.access).flat(), ...(resource.preview?.to ?? [])])) {
    for (const problem of unknownNames(resource, trialFilter(grant)))
      build.report(resource.name, `has a row rule on ${problem}`);
  }
}
