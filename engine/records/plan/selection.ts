import { LIMITS } from "../../model/limits.js";
import { countedRelation } from "../../model/lookups.js";
import type {
  BelongsToRelation,
  ComputedField,
  Field,
  ManyToManyRelation,
  ResourceModel,
  ToManyRelation,
} from "../../model/model.js";
import type { RequestUsage } from "../limits/request-usage.js";
import { CAN, type RelationRequest, type SelectRequest } from "../requests.js";
import { allOf, type Condition } from "./condition.js";
import { type FilterBudget, newFilterBudget, planFilter } from "./filter.js";
import { planSort, type SortKey } from "./sort.js";
import { badRequest, findMember, type View, viewOfTarget } from "./view.js";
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
  readonly toMany: readonly ToManySelection[];
  readonly counts: readonly Related<ToManyRelation>[];
  readonly computed?: readonly ComputedField[];
  readonly version?: Content;
  readonly can?: Readonly<Record<"update" | "delete", Condition>>;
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
  return { resource, fields: [resource.id], idLists: [], toOne: [], toMany: [], counts: [] };
}

/** Its own fields, and those that its computed fields are made from. */
export function fieldsRead({ fields, computed = [] }: Selection): Field[] {
  return [...new Set([...fields, ...computed.flatMap(({ from }) => from)])];
}

export function contentOf(view: View): Content {
  const idLists: Related<ManyToManyRelation>[] = [];
  for (const [key, relation] of view.resource.idLists) {
    const target = view.through(relation);
    if (target) idLists.push({ key, relation, where: target.rows });
  }
  return { fields: view.resource.fields.filter((field) => view.canRead(field)), idLists };
}

export function checkEstimatedRows(rows: number): void {
  if (rows <= LIMITS.estimatedRows) return;
  const message = `Could return more than the limit of ${LIMITS.estimatedRows} rows. Give the lists in it smaller limits.`;
  throw badRequest("limit", message);
}

function spend({ budget, records, depth }: Place, fields: number): void {
  checkEstimatedRows((budget.rows += records));
  if (depth > LIMITS.relationDepth)
    throw badRequest("include", `Is nested deeper than the limit of ${LIMITS.relationDepth}.`);
  if ((budget.fields += fields) > LIMITS.fieldsPerRead) {
    throw badRequest("fields", `Reads more than the limit of ${LIMITS.fieldsPerRead} fields. Name fewer.`);
  }
}

function planFields(view: View, request: SelectRequest): Content & { counts: RelationRequest[] } {
  const { resource } = view;
  const names = new Set(request.fields ?? ["*"]);
  const all = names.has("*") ? contentOf(view) : undefined;
  const fields = new Set(all?.fields ?? [resource.id]);
  const idLists = [...(all?.idLists ?? [])];
  const counts: RelationRequest[] = [];

  for (const name of names) {
    if (name === "*" || name === "version" || name === CAN || resource.computed.has(name)) continue;
    const linked = resource.idLists.get(name);
    const known = resource.members.get(name);
    const counted = countedRelation(resource, name);
    if (linked) {
      if (idLists.some(({ key }) => key === name) || (request.skipHidden && !view.through(linked))) continue;
      idLists.push({ key: linked.idsName, relation: linked, where: viewOfTarget(view, linked).rows });
    } else if (counted) counts.push({ name: counted.name, key: `${counted.name}Count`, count: true });
    else if (!(request.skipHidden && known && !view.canRead(known))) {
      const field = findMember(view, name, "fields");
      if (field.kind !== "field") throw badRequest("fields", `${name} is a relation. Use include=${name}.`);
      fields.add(field);
    }
  }
  return { fields: [...fields], idLists, counts };
}

function planComputed(view: View, { fields = ["*"], skipHidden }: SelectRequest): ComputedField[] {
  return [...view.resource.computed.values()].filter((computed) => {
    const named = fields.includes(computed.name);
    if (view.canCompute(computed)) return named || fields.includes("*");
    if (named && !skipHidden) throw view.refuse(`read ${view.resource.name}.${computed.name}`);
    return false;
  });
}

function planAt(view: View, request: SelectRequest, place: Place): Selection {
  const { resource } = view;
  const { budget, records, depth } = place;
  const { fields, idLists, counts: countRequests } = planFields(view, request);
  spend(place, fields.length + idLists.length);
  const toOne: Selection["toOne"][number][] = [];
  const toMany: ToManySelection[] = [];
  const counts: Related<ToManyRelation>[] = [];

  for (const asked of [...(request.relations ?? []), ...countRequests]) {
    const { name, select = {} } = asked;
    const known = resource.members.get(name);
    if (request.skipHidden && known && known.kind !== "field" && !view.through(known)) continue;
    const relation = findMember(view, name, "include");
    if (relation.kind === "field") throw badRequest("include", `${name} is a field, not a relation.`);
    if (++budget.relations > LIMITS.relationsPerRead) {
      throw badRequest("include", `Has more than the limit of ${LIMITS.relationsPerRead} relations.`);
    }
    // The model's own text. A selection may be cached, and a piece of a URL keeps the whole URL in memory.
    const key = asked.key ?? relation.name;
    const target = viewOfTarget(view, relation);
    if (relation.kind === "belongsTo") {
      if ((asked.count ?? asked.filter ?? asked.sort ?? asked.limit ?? asked.offset) !== undefined) {
        throw badRequest("include", `${name} is one record, so it takes no count, filter, sort, limit or offset.`);
      }
      toOne.push({ key, relation, where: target.rows, select: planAt(target, select, { ...place, depth: depth + 1 }) });
      continue;
    }
    const where = allOf(target.rows, planFilter(target, asked.filter, budget.filters));
    if (asked.count) {
      counts.push({ key, relation, where });
      continue;
    }
    const window = planWindow(asked, LIMITS.defaultNestedPageSize);
    const inner = planAt(target, select, { budget, records: records * window.limit, depth: depth + 1 });
    toMany.push({ key, relation, where, window, sort: planSort(target, asked.sort), select: inner });
  }
  const version = request.fields?.includes("version") ? contentOf(view) : undefined;
  const can = request.fields?.includes(CAN)
    ? { update: view.rowsFor("update"), delete: view.rowsFor("delete") }
    : undefined;
  return { resource, fields, idLists, toOne, toMany, counts, version, can, computed: planComputed(view, request) };
}

export function planSelection(
  view: View,
  request: SelectRequest = {},
  records = 1,
  budget = newReadBudget(),
): Selection {
  return planAt(view, request, { budget, records, depth: 0 });
}
