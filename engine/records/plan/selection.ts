import { isActionMember, OPEN_ACTIONS } from "../../model/actions.js";
import { ARCHIVED } from "../../model/archive.js";
import { LIMITS } from "../../model/limits.js";
import { countedRelation } from "../../model/lookups.js";
import { badRequest, msg } from "../../model/message.js";
import type {
  BelongsToRelation,
  ComputedField,
  Field,
  ManyToManyRelation,
  ResourceModel,
  ToManyRelation,
} from "../../model/model.js";
import { isTreeFlag, namesAncestors } from "../../model/tree.js";
import type { RequestUsage } from "../limits/request-usage.js";
import { CAN, type RelationRequest, type SelectRequest } from "../requests.js";
import { openActions } from "./action-rules.js";
import { archivedRows, listedTargets } from "./archived.js";
import { allOf, type Condition } from "./condition.js";
import { checkDepth, type FilterBudget, newFilterBudget } from "./filter-budget.js";
import { planFilter } from "./filter.js";
import { planSort, type SortKey } from "./sort.js";
import { type AccessScope, findMember, scopeOfTarget } from "./access-scope.js";
import { checkAncestorOptions, planTreeFlags, USUAL_DEPTH } from "./tree-selection.js";
import { requireTree, seesTree } from "./tree.js";
import { planWindow, type Window } from "./window.js";

export interface Related<R> {
  readonly key: string;
  readonly relation: R;
  readonly where?: Condition;
}

export interface ToManySelection extends Related<ToManyRelation> {
  readonly sort: readonly SortKey[];
  readonly window: Window;
  readonly select: Selection;
}

/** What a record's version is computed from: all that the caller may read of the record itself. */
export interface Content {
  readonly fields: readonly Field[];
  readonly idLists: readonly Related<ManyToManyRelation>[];
}

/** What to read of each record, checked against the caller's rights. The id always comes. */
export interface Selection extends Content {
  readonly resource: ResourceModel;
  readonly toOne: readonly (Related<BelongsToRelation> & { readonly select: Selection })[];
  /** In a tree: the paths to each record from its root. */
  readonly ancestors?: Selection["toOne"];
  readonly toMany: readonly ToManySelection[];
  readonly counts: readonly Related<ToManyRelation>[];
  readonly computed?: readonly ComputedField[];
  /** Its records carry their stored texts, for the log. */
  readonly exact?: boolean;
  readonly version?: Content;
  /** Marks the archived records. If the mark is asked for by name, the others get it too, as false. */
  readonly archived?: { readonly rows: Condition; readonly isNamed: boolean };
  readonly can?: Readonly<Record<"update" | "delete", Condition>>;
  /** By name, the records on which each of the caller's actions would work. */
  readonly actions?: Readonly<Record<string, Condition>>;
  /** Conditions whose outcome, for each record, comes back as a boolean. */
  readonly tests?: Readonly<Record<string, Condition>>;
}

/** What one read has used so far. */
export interface ReadBudget {
  readonly filters: FilterBudget;
  relations: number;
  fields: number;
  rows: number;
}

export function newReadBudget(usage?: RequestUsage): ReadBudget {
  return { filters: newFilterBudget(usage), relations: 0, fields: 0, rows: 0 };
}

/** Where in the read a selection stands: how many records it may apply to, below how many relations. */
interface Place {
  readonly budget: ReadBudget;
  readonly records: number;
  readonly depth: number;
}

export function idOnly(resource: ResourceModel): Selection {
  return { resource, fields: [resource.key.idField], idLists: [], toOne: [], toMany: [], counts: [] };
}

export function idAnd(resource: ResourceModel, fields: readonly Field[]): Selection {
  return { ...idOnly(resource), fields: [...new Set([resource.key.idField, ...fields])] };
}

/** Its own fields, and those that its computed fields are made from. */
export function fieldsRead({ fields, computed = [] }: Selection): Field[] {
  return [...new Set([...fields, ...computed.flatMap(({ from }) => from)])];
}

export function contentOf(scope: AccessScope): Content {
  const idLists: Related<ManyToManyRelation>[] = [];
  for (const [key, relation] of scope.resource.idLists) {
    const target = scope.through(relation);
    if (target) idLists.push({ key, relation, where: target.rows });
  }
  return { fields: scope.resource.fields.filter((field) => scope.canRead(field)), idLists };
}

export function checkEstimatedRows(rows: number): void {
  if (rows <= LIMITS.estimatedRows) return;
  const message = msg`select.tooManyRows: Could return more than the limit of ${{ limit: LIMITS.estimatedRows }} rows. Give the lists in it smaller limits.`;
  throw badRequest("limit", message);
}

export function checkRelationCount(count: number): void {
  if (count <= LIMITS.relationsPerRead) return;
  const message = msg`select.tooManyRelations: Has more than the limit of ${{ limit: LIMITS.relationsPerRead }} relations.`;
  throw badRequest("include", message);
}

function spend({ budget, records, depth }: Place, fields: number): void {
  checkEstimatedRows((budget.rows += records));
  checkDepth("include", depth, LIMITS.relationDepth);
  if ((budget.fields += fields) > LIMITS.fieldsPerRead) {
    const message = msg`select.tooManyFields: Reads more than the limit of ${{ limit: LIMITS.fieldsPerRead }} fields. Name fewer.`;
    throw badRequest("fields", message);
  }
}

function planFields(scope: AccessScope, request: SelectRequest): Content & { counts: RelationRequest[] } {
  const { resource } = scope;
  const names = new Set(request.fields ?? ["*"]);
  const all = names.has("*") ? contentOf(scope) : undefined;
  const starred = all && resource.allFields.filter((field) => scope.canRead(field)).map((field) => scope.bind(field));
  const fields = new Map((starred ?? [resource.key.idField]).map((field) => [field.name, field]));
  const idLists = [...(all?.idLists ?? [])];
  const counts: RelationRequest[] = [];

  for (const name of names) {
    if (name === "*" || name === "version" || name === CAN || resource.computed.has(name)) continue;
    if (name === ARCHIVED && resource.archive) continue;
    if (isActionMember(resource, name)) continue;
    if (isTreeFlag(resource, name)) continue;
    if (namesAncestors(resource, name))
      throw badRequest("fields", msg`select.relationAsField: ${{ name }} is a relation. Use include=${{ name }}.`);
    const linked = resource.idLists.get(name);
    const known = resource.members.get(name) ?? resource.derived.get(name);
    const counted = known ? undefined : countedRelation(resource, name);
    if (linked) {
      if (idLists.some(({ key }) => key === name) || (request.skipHidden && !scope.through(linked))) continue;
      idLists.push({ key: linked.idsName, relation: linked, where: scopeOfTarget(scope, linked).rows });
    } else if (counted) counts.push({ name: counted.name, key: `${counted.name}Count`, count: true });
    else if (!(request.skipHidden && known && !scope.canRead(known))) {
      const field = findMember(scope, name, "fields");
      if (field.kind !== "field")
        throw badRequest("fields", msg`select.relationAsField: ${{ name }} is a relation. Use include=${{ name }}.`);
      fields.set(field.name, field);
    }
  }
  return { fields: [...fields.values()], idLists, counts };
}

/** The totals and formulas that are asked for under a key of their own, as a relation's count can be. */
function planKeyed(scope: AccessScope, { relations = [], skipHidden }: SelectRequest): Field[] {
  return relations.flatMap(({ name, key }) => {
    const field = scope.resource.derived.get(name);
    if (!field || key === undefined || (skipHidden && !scope.canRead(field))) return [];
    return { ...(findMember(scope, name, "fields") as Field), name: key };
  });
}

function planComputed(scope: AccessScope, { fields = ["*"], skipHidden }: SelectRequest): ComputedField[] {
  return [...scope.resource.computed.values()].filter((computed) => {
    const named = fields.includes(computed.name);
    if (scope.canCompute(computed)) return named || fields.includes("*");
    if (named && !skipHidden) throw scope.readDenied(computed.name);
    return false;
  });
}

function planMark(resource: ResourceModel, { fields }: SelectRequest): Selection["archived"] {
  const rows = archivedRows(resource);
  return rows && { rows, isNamed: fields?.includes(ARCHIVED) === true };
}

function planAt(scope: AccessScope, request: SelectRequest, place: Place): Selection {
  const { resource } = scope;
  const { budget, records, depth } = place;
  const { fields: named, idLists, counts: countRequests } = planFields(scope, request);
  const fields = [...named, ...planKeyed(scope, request)];
  spend(place, fields.length + idLists.length);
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
