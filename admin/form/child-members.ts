import type { ResourceMeta } from "../../engine/model/meta.js";
import { takesChildren } from "../archive/archived.js";
import { type Member, membersOf, relationMember } from "../model/members.js";
import type { Row } from "../model/row.js";
import { fitsCell } from "../rows/row-edits.js";
import { type Children, childrenOf } from "../show/child-lists.js";
import { widgetOf } from "../widgets/registry.js";
import type { Widget } from "../widgets/widget.js";
import { type ChildTable, childWrites, readChildEdits } from "./child-edits.js";
import { ChildRows } from "./child-rows.js";
import { isRequired } from "./drafts.js";

const childRows: Widget = {
  Display: () => null,
  Input: ChildRows,
  fromDraft: (draft, { children }) => (children ? childWrites(readChildEdits(draft), children) : []),
  wide: true,
};

const tenantFields = ({ fields }: ResourceMeta): string[] =>
  fields.flatMap(({ name, stamp }) => (stamp === "tenant" ? name : []));

function tableOf(parent: ResourceMeta, { target, backKey }: Children, row: Row | undefined): ChildTable {
  const tenant = tenantFields(parent).length > 0 ? tenantFields(target) : [];
  const fromParent = [backKey.name, ...(backKey.sets ?? []), ...tenant];
  const open = membersOf(target).filter(({ name, writable }) => writable !== "never" && !fromParent.includes(name));
  const needed = open.filter((member) => isRequired(member, undefined));
  const cells = open.filter(
    (member) => member.name !== "id" && fitsCell(member) && (!widgetOf(member).bulky || needed.includes(member)),
  );
  const canBeFilled = needed.every((member) => member.hasDefault || cells.includes(member));
  const mayAdd = target.can.create && canBeFilled && (!row || takesChildren(row, target, backKey.name));
  const derived = membersOf(target).filter((member) => member.derived && !widgetOf(member).bulky);
  return { target, backKey: backKey.name, cells, derived, mayAdd };
}

/** The has-many relations that this user can write with their parent, each as one more input of its form. A new parent has no `row`. */
export function childMembersOf(resource: ResourceMeta, resources: readonly ResourceMeta[], row?: Row): Member[] {
  return childrenOf(resource, resources).flatMap((children) => {
    const { relation, target, backKey } = children;
    const table = tableOf(resource, children, row);
    // A child whose whole key is its parent is no row in a list: there is at most one.
    const takesRows = backKey.writable === "always" || (backKey.writable === "onCreate" && !backKey.unique);
    const isOpen = takesRows && table.cells.length > 0 && (table.mayAdd || (row !== undefined && target.can.update));
    if (!isOpen) return [];
    return {
      ...relationMember(relation),
      name: relation.name,
      writable: "always",
      link: undefined,
      own: childRows,
      children: table,
    };
  });
}
