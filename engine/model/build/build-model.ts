import type { FieldType } from "../field-type.js";
import { Id } from "../fields/id.js";
import { membersOf, resourceOptionsOf } from "../declarations/registry.js";
import { SetupError } from "../errors.js";
import type { Model } from "../model.js";
import type { ResourceClass } from "../record-types.js";
import { type AccountsDeclaration, buildAccounts, checkCreatorStamps } from "./accounts.js";
import { addActions } from "./actions.js";
import { addArchive, checkArchivedAccess, withArchiveField } from "./archive.js";
import { addArchiveActions } from "./archive-actions.js";
import { checkClass } from "./check-class.js";
import { checkNames } from "./check-names.js";
import { checkMemberOptions, checkResourceOptions } from "./check-options.js";
import { checkRowRules } from "./check-row-rules.js";
import { addComputed } from "./computed.js";
import { addTree } from "./tree.js";
import type { Build, Report, UnfinishedResource } from "./unfinished.js";
import { addFields } from "./fields.js";
import { numberedId } from "./keyless.js";
import { addRelations } from "./relations.js";
import { finishResource, startResource } from "./resource.js";
import { buildRoles, type RoleHierarchy } from "./roles.js";
import { addTenancies } from "./tenants.js";

export interface ModelDeclaration {
  readonly resources: readonly ResourceClass[];
  /** @example { SUPERVISOR: ["TELLER"], TELLER: ["USER"], USER: [] } */
  readonly roles?: RoleHierarchy;
  readonly accounts?: AccountsDeclaration;
}

class KeyOnly {
  @Id() id!: number;
}

function startClass(
  target: ResourceClass,
  position: number,
  report: Report,
  observed: boolean,
): UnfinishedResource | undefined {
  const options = typeof target === "function" ? resourceOptionsOf(target) : undefined;
  if (!options) {
    if (typeof target !== "function") report(`resources[${position}]`, "is not a class. Check its import.");
    else if (target.prototype) report(target.name, "is registered, but is no resource. Put @Resource() on it.");
    else report(`resources[${position}]`, "is not a class. If it has @Resource, add the parentheses: @Resource().");
    return undefined;
  }
  const members = membersOf(target).map((member) => checkMemberOptions(report, target.name, member));
  const checked = checkResourceOptions(report, target.name, options);
  const declarations = withArchiveField(report, target.name, checked, members);
  const unfinished = { resource: startResource(target, checked, observed), options: checked, declarations };
  const ids = declarations.filter((member) => member.name === "id" || (member.kind === "field" && member.idSource));
  if (checked.key || checked.keyless) {
    const fix = 'Write a bare id!: string. For a column named id, use another property with { column: "id" }.';
    for (const { name } of ids)
      report(
        `${target.name}.${name}`,
        `has a decorator, but the class ${checked.key ? "has a key" : "is keyless"}. ${fix}`,
      );
    const others = declarations.filter((member) => !ids.includes(member));
    return { ...unfinished, declarations: checked.key ? others : [...numberedId(), ...others] };
  }
  if (ids.some((member) => member.kind === "field" && member.idSource)) return unfinished;
  report(target.name, "has no key. Add @Id() id!: number.");
  // With a key in place, the other passes can go on to find the remaining problems.
  return { ...unfinished, declarations: [...membersOf(KeyOnly), ...declarations.filter(({ name }) => name !== "id")] };
}

export function declarationError(problems: Iterable<string>): SetupError {
  const lines = [...new Set(problems)].map((problem) => `  - ${problem}`);
  return new SetupError(`The schema has ${lines.length} problem${lines.length > 1 ? "s" : ""}:\n${lines.join("\n")}`);
}

/** Builds the frozen model, or throws one error that lists every problem. `retype` may replace each field's type. */
export function buildModel(
  declared: ModelDeclaration & { readonly webhooks?: boolean },
  retype?: (type: FieldType) => FieldType,
): Model {
  const problems: string[] = [];
  const report: Report = (subject, problem) => void problems.push(`${subject} ${problem}`);
  const byClass = new Map<ResourceClass, UnfinishedResource>();
  const build: Build = { byClass, report, roles: buildRoles(declared.roles ?? {}, report) };

  for (const [position, target] of declared.resources.entries()) {
    const unfinished = startClass(target, position, report, declared.webhooks === true);
    if (!unfinished) continue;
    const declarations = unfinished.declarations.map((one) =>
      retype && one.kind === "field" ? { ...one, type: retype(one.type) } : one,
    );
    byClass.set(target, { ...unfinished, declarations });
  }
  for (const unfinished of byClass.values()) addFields(build, unfinished);
  addRelations(build);
  addTenancies(build, declared.accounts);
  for (const unfinished of byClass.values()) finishResource(build, unfinished);
  for (const unfinished of byClass.values()) addArchive(build, unfinished);
  for (const unfinished of byClass.values()) addTree(build, unfinished);
  for (const unfinished of byClass.values()) addComputed(build, unfinished);
  for (const { resource } of byClass.values()) resource.allFields = resource.fields;
  const members = [...byClass.values()].flatMap(({ declarations }) => declarations);
  members.find((member) => member.kind === "derived")?.addAll(build);
  for (const unfinished of byClass.values()) addActions(build, unfinished);
  for (const unfinished of byClass.values()) checkClass(build, unfinished);
  for (const unfinished of byClass.values()) checkRowRules(build, unfinished);
  checkNames(build);
  const accounts = declared.accounts && buildAccounts(build, declared.accounts);
  if (accounts || !declared.accounts) checkCreatorStamps(build, accounts);
  checkArchivedAccess(build, accounts);
  for (const unfinished of byClass.values()) addArchiveActions(build, unfinished);
  if (problems.length > 0) throw declarationError(problems);

  const resources = [...byClass.values()].map(({ resource }) => resource);
  for (const resource of resources) {
    for (const part of [resource, resource.fields, resource.relations, ...resource.members.values()])
      Object.freeze(part);
  }
  return Object.freeze({
    resources,
    byPath: new Map(resources.map((resource) => [resource.path, resource])),
    byClass: new Map(resources.map((resource) => [resource.class, resource])),
    roles: build.roles,
    accounts,
  });
}
