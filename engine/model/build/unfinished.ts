import type { ActionModel } from "../actions.js";
import type { DeclaredOptions } from "../declarations/options.js";
import type { NamedDeclaration } from "../declarations/registry.js";
import type { BelongsToRelation, Field, ManyToManyRelation, Relation, ResourceModel } from "../model.js";
import type { ResourceClass } from "../record-types.js";

export type Mutable<T> = { -readonly [K in keyof T]: T[K] };

export interface MutableResource extends Mutable<ResourceModel> {
  members: Map<string, Field | Relation>;
  actions: Map<string, ActionModel>;
  idLists: Map<string, ManyToManyRelation>;
  referrers: (BelongsToRelation | ManyToManyRelation)[];
}

/** A resource while it is being built. Resources point to each other, so they are filled in over several passes. */
export interface UnfinishedResource {
  readonly resource: MutableResource;
  readonly options: DeclaredOptions;
  readonly declarations: readonly NamedDeclaration[];
}

/** `subject` is a class or `Class.field`; `problem` continues the sentence and gives the fix. */
export type Report = (subject: string, problem: string) => void;

/** What every pass shares. */
export interface Build {
  readonly byClass: ReadonlyMap<ResourceClass, UnfinishedResource>;
  readonly roles: ReadonlyMap<string, readonly string[]>;
  readonly report: Report;
}
