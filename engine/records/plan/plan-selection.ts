// Checks what a read asks for against the caller's rights.
import { OPEN_ACTIONS } from "../../model/actions.js";
import { ARCHIVED } from "../../model/archive.js";
import { LIMITS } from "../../model/limits.js";
import { badRequest, msg } from "../../model/message.js";
import type { ResourceModel, ToManyRelation } from "../../model/model.js";
import { namesAncestors } from "../../model/tree.js";
import { CAN, type SelectRequest } from "../requests.js";
import { openActions } from "./action-rules.js";
import { archivedRows, listedTargets } from "./archived.js";
import { allOf } from "./condition.js";
import { planFilter } from "./filter.js";
import { planComputed, planFields, planKeyed } from "./plan-fields.js";
import { checkRelationCount, newReadBudget, type Place, spendOnRecords } from "./read-budget.js";
import { contentOf, type Related, type Selection, type ToManySelection } from "./selection.js";
import { planSort } from "./sort.js";
import { type AccessScope, findMember, scopeOfTarget } from "./access-scope.js";
import { checkAncestorOptions, planTreeFlags, USUAL_DEPTH } from "./tree-selection.js";
import { requireTree, seesTree } from "./tree.js";
import { planWindow } from "./window.js";

function planMark(resource: ResourceModel, { fields }: SelectRequest): Selection["archived"] {
  const rows = archivedRows(resource);
  return rows && { rows, isNamed: fields?.includes(ARCHIVED) === true };
}

function planAt(scope: AccessScope, request: SelectRequest, place: Place): Selection {
  const { resource } = scope;
  const { budget, records, depth } = place;
  const { fields: named, idLists, counts: countRequests } = planFields(scope, request);
  const fields = [...named, ...planKeyed(scope, request)];
  spendOnRecords(place, fields.length + idLists.length);
  const toOne: Selection["toOne"][number][] = [];
  const ancestors: typeof toOne = [];
  const toMany: ToManySelection[] = [];
  const counts: Related<ToManyRelation>[] = [];

  for (const asked of [...(request.relations ?? []), ...countRequests]) {
    const { name, select = {} } = asked;
    if (asked.key !== undefined && resource.derived.has(name)) continue;
    if (namesAncestors(resource, name)) {
      if (request.skipHidden && !seesTree(scope)) continue;
      checkAncestorOptions(asked);
      checkRelationCount(++budget.relations);
      const inner = planAt(scope, select, { budget, records: records * USUAL_DEPTH, depth: depth + 1 });
      ancestors.push({ key: asked.key ?? name, relation: requireTree(scope).parent, where: scope.rows, select: inner });
      continue;
    }
    const known = resource.members.get(name);
    if (request.skipHidden && known && known.kind !== "field" && !scope.through(known)) continue;
    const relation = findMember(scope, name, "include");
    if (relation.kind === "field")
      throw badRequest("include", msg`select.fieldAsRelation: ${{ name }} is a field, not a relation.`);
    checkRelationCount(++budget.relations);
    // The model's own text. A selection may be cached, and a piece of a URL keeps the whole URL in memory.
    const key = asked.key ?? relation.name;
    const target = scopeOfTarget(scope, relation);
    if (relation.kind === "belongsTo") {
      if ((asked.count ?? asked.filter ?? asked.archived ?? asked.sort ?? asked.limit ?? asked.offset) !== undefined) {
        const message = msg`select.optionsOnOne: ${{ name }} is one record, so it takes no count, filter, sort, limit or offset.`;
        throw badRequest("include", message);
      }
      toOne.push({ key, relation, where: target.rows, select: planAt(target, select, { ...place, depth: depth + 1 }) });
      continue;
    }
    const where = allOf(target.rows, planFilter(target, asked.filter, budget.filters), listedTargets(relation, asked));
    if (asked.count) {
      counts.push({ key, relation, where });
      continue;
    }
    const window = planWindow(asked, LIMITS.defaultNestedPageSize);
    const inner = planAt(target, select, { budget, records: records * window.limit, depth: depth + 1 });
    toMany.push({ key, relation, where, window, sort: planSort(target, asked.sort), select: inner });
  }
  const version = request.fields?.includes("version") ? contentOf(scope) : undefined;
  const can = request.fields?.includes(CAN)
    ? { update: scope.rowsFor("update"), delete: scope.rowsFor("delete") }
    : undefined;
  return {
    resource,
    fields,
    idLists,
    toOne,
    toMany,
    counts,
    version,
    can,
    actions: resource.actions.size > 0 && request.fields?.includes(OPEN_ACTIONS) ? openActions(scope) : undefined,
    ancestors,
    tests: planTreeFlags(scope, request),
    archived: planMark(resource, request),
    computed: planComputed(scope, request),
  };
}

export function planSelection(
  scope: AccessScope,
  request: SelectRequest = {},
  records = 1,
  budget = newReadBudget(),
): Selection {
  return planAt(scope, request, { budget, records, depth: 0 });
}
