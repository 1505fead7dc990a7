// The rest of a statement does not see what that statement writes, so it must not read the written table.
import { readsOtherRecords } from "../../../model/derived.js";
import type { Relation, ResourceModel } from "../../../model/model.js";
import { isSameTable } from "../../../model/table-ref.js";
import { allOf, type Condition, hasPart, testsTotal } from "../../plan/condition.js";
import type { Selection } from "../../plan/selection.js";

/** A view may rest on any table. */
function leadsBack(relation: Relation, where: Condition | undefined, written: ResourceModel): boolean {
  if (relation.target.view || isSameTable(relation.target.table, written.table)) return true;
  if (relation.kind === "manyToMany" && isSameTable(relation.link.table, written.table)) return true;
  return conditionLooksBack(where, written);
}

export function conditionLooksBack(condition: Condition | undefined, written: ResourceModel): boolean {
  if (!condition) return false;
  return hasPart(condition, (part) => {
    if (part.kind === "within") return leadsBack(part.relation, allOf(part.tops, part.rows), written);
    return part.kind === "related" ? leadsBack(part.relation, part.where, written) : testsTotal(part);
  });
}

/** A list, a count or a total always does: it would also miss what was added while the statement waited. */
export function selectionLooksBack(selection: Selection, written: ResourceModel): boolean {
  const { toOne, toMany, counts, idLists, version, can, actions, tests, ancestors = [] } = selection;
  return (
    toMany.length + counts.length + ancestors.length > 0 ||
    selection.fields.some(readsOtherRecords) ||
    Object.values({ ...can, ...actions, ...tests }).some((rows) => conditionLooksBack(rows, written)) ||
    [...idLists, ...(version?.idLists ?? [])].some(
      ({ relation, where }) => where && leadsBack(relation, where, written),
    ) ||
    toOne.some(
      ({ relation, where, select }) => leadsBack(relation, where, written) || selectionLooksBack(select, written),
    )
  );
}
