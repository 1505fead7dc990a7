import { isObject } from "../is-object.js";
import type { BelongsToRelation, ResourceModel } from "../model.js";
import { suggestionOrChoices } from "../suggest.js";
import { isTreeMember } from "../tree.js";
import { ANY, isText, type Shape, soundOptions, TEXT } from "./shapes.js";
import type { Build, UnfinishedResource } from "./unfinished.js";

export const TREE_OPTION: Shape = {
  fits: (tree) => isText(tree) || (isObject(tree) && isText(tree.parent)),
  wanted: 'the name of the relation to the parent, like "parent"',
};

function findParent({ report }: Build, resource: ResourceModel, name: string): BelongsToRelation | undefined {
  const member = resource.members.get(name);
  if (member?.kind === "belongsTo" && member.target === resource) return member;
  const own = resource.relations.filter(({ kind, target }) => kind === "belongsTo" && target === resource);
  const names = own.map((relation) => relation.name);
  const fix =
    own.length > 0
      ? suggestionOrChoices(name, names).text
      : `Declare one with @BelongsTo(() => ${resource.name}, { optional: true }).`;
  const what = member?.kind === "belongsTo" ? `points to ${member.target.name}` : "is no belongs-to relation";
  report(`${resource.name}.${name}`, `${what}, but tree needs a relation to the class itself. ${fix}`);
  return undefined;
}

export function addTree(build: Build, { resource, options: { tree }, declarations }: UnfinishedResource): void {
  if (tree === undefined) return;
  const { report } = build;
  const options = typeof tree === "string" ? { parent: tree } : tree;
  soundOptions(report, `${resource.name}'s tree`, options, { parent: TEXT, rootParent: ANY });
  const parent = findParent(build, resource, options.parent);
  if (!parent) return;
  const subject = `${resource.name}.${parent.name}`;
  // In another application's table, a root may point to itself or to no record.
  const mayHaveRoots = resource.view || (resource.existing && options.rootParent === undefined);
  if (parent.field.required && !mayHaveRoots)
    report(subject, "is required, so the tree could have no root. Add optional: true.");
  if (resource.numbered || resource.key.has(parent.field))
    report(subject, "cannot lead to a parent, since the records have no key of their own. Declare one without it.");
  const rootParent = options.rootParent === undefined ? undefined : resource.key.parse(options.rootParent);
  if (options.rootParent !== undefined && (rootParent === undefined || resource.key.format))
    report(resource.name, "has a rootParent that its parent's column cannot hold. Give one like 0, or remove it.");
  if (rootParent !== undefined && !resource.existing)
    report(resource.name, "has a rootParent, which its foreign key would refuse. Remove it, or add existing: true.");
  if (rootParent !== undefined && parent.onDelete === "clear")
    report(subject, 'is cleared on delete, which stores null and not rootParent. Use "refuse" or "cascade".');

  const { name, label, access } = parent;
  const children = { name, label, access, source: resource, target: resource, inverse: parent };
  resource.tree = { parent, children: { ...children, kind: "hasMany" }, rootParent };
  for (const taken of declarations.filter((member) => isTreeMember(resource, member.name)))
    report(
      `${resource.name}.${taken.name}`,
      "has a name that a tree uses. Rename it, and keep its column with { column }.",
    );
}
