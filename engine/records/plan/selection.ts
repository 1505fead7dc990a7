import type {
  BelongsToRelation,
  ComputedField,
  Field,
  ManyToManyRelation,
  ResourceModel,
  ToManyRelation,
} from "../../model/model.js";
import type { Condition } from "./condition.js";
import type { SortKey } from "./sort.js";
import type { AccessScope } from "./access-scope.js";
import type { Window } from "./window.js";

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
