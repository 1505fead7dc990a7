import { OPEN_ACTIONS } from "../../engine/model/actions.js";
import type { FieldMeta, RelationMeta, ResourceMeta } from "../../engine/model/meta.js";
import { onlyMarksArchive } from "../archive/archived.js";
import type { ChildTable } from "../form/child-edits.js";
import type { Widget } from "../widgets/widget.js";

/** A value that a record carries: a field, or the ids of a many-to-many relation. */
export interface Member extends FieldMeta {
  /** The relation behind `ownerId` or `roleIds`, where the user may see it. */
  readonly link?: RelationMeta;
  /** The path of a field's resource. */
  readonly resource?: string;
  /** The name of the action whose input it is. */
  readonly action?: string;
  /** For the child rows of a form, which are an input but no field. */
  readonly children?: ChildTable;
  /** On a tree's own id, in a filter: how it names a record of the tree. */
  readonly asRecord?: Pick<Member, "label" | "link">;
  readonly own?: Widget;
}

export function relationMember(link: RelationMeta): Member {
  return {
    name: link.key,
    label: link.label,
    type: "references",
    widget: "references",
    rules: {},
    required: false,
    hasDefault: false,
    unique: false,
    readable: true,
    writable: link.writable ? "always" : "never",
    sortable: false,
    operators: [],
    aggregates: [],
    indexed: false,
    link,
  };
}

/**
 * Whether a composite relation's picker fills the field, so that an input of its own could only disagree with it. A
 * relation that may be empty leaves a field its input where that has a use without it.
 */
function isSetByPicker(field: FieldMeta, fields: readonly FieldMeta[]): boolean {
  const standsAlone = field.required || field.relation !== undefined;
  return fields.some(
    ({ sets, writable, required }) => writable !== "never" && sets?.includes(field.name) && (required || !standsAlone),
  );
}

/** Where roles are typed, and not picked. */
function givableHint({ givable, rules }: FieldMeta): string | undefined {
  return givable?.length && !rules.values ? `You may give ${givable.join(", ")}.` : undefined;
}

export function membersOf(resource: ResourceMeta): Member[] {
  const { path, title, fields, relations } = resource;
  return [
    ...fields
      .filter(({ name, implied }) => !implied || title.includes(name))
      .map((field) => ({
        ...field,
        description: field.description ?? givableHint(field),
        writable: isSetByPicker(field, fields) || onlyMarksArchive(resource, field) ? "never" : field.writable,
        resource: path,
        link: relations.find(({ name }) => name === field.relation),
      })),
    ...relations
      .filter(({ kind }) => kind === "manyToMany")
      .map((link) => ({ ...relationMember(link), resource: path })),
  ];
}

/** The `fields` that bring these members, and the titles of the records that they point to, in one request. */
export function fieldsToRead(resource: ResourceMeta, members: readonly Member[]): string[] {
  const readable = members.filter((member) => member.readable);
  const titles = readable.flatMap(({ link }) =>
    link?.title.length ? ["id", ...link.title].map((name) => `${link.name}.${name}`) : [],
  );
  const hasActions = resource.actions?.some(({ on }) => on !== "resource");
  const guards = [
    resource.limited.length > 0 ? "_can" : [],
    hasActions ? OPEN_ACTIONS : [],
    resource.can.update || resource.can.delete || hasActions ? "version" : [],
  ].flat();
  return [...new Set(["id", ...guards, ...resource.title, ...readable.map(({ name }) => name), ...titles])];
}
