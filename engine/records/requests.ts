// What REST, GraphQL and custom code ask of the pipeline. Nothing in here is trusted, unless it says so.
import type { Aggregate, Value } from "../model/field-type.js";
import type { Action, Field, ResourceModel } from "../model/model.js";
import type { Permission } from "./plan/access.js";
import type { NewRecord } from "./write/plan/new-record.js";

/** Selects what the caller may do to each record: `{ update, delete }`. */
export const CAN = "_can";

export interface SelectRequest {
  /** Field names, `roleIds`, `itemsCount` and `version`. `*`, or no list, stands for every readable field. */
  readonly fields?: readonly string[];
  readonly relations?: readonly RelationRequest[];
  /** Leaves out what the caller may not read, instead of refusing the request. */
  readonly skipHidden?: boolean;
}

export interface RelationRequest {
  readonly name: string;
  /** Where the result goes in the record; under the relation's name by default. */
  readonly key?: string;
  /** Asks for the number of related records, and not for the records. */
  readonly count?: boolean;
  readonly filter?: unknown;
  readonly sort?: readonly string[];
  readonly limit?: number;
  readonly offset?: number;
  readonly select?: SelectRequest;
}

export interface ListRequest {
  readonly filter?: unknown;
  readonly q?: string;
  /** `price`, `-price` or `owner.name`. */
  readonly sort?: readonly string[];
  readonly limit?: number;
  readonly offset?: number;
  readonly after?: string;
  readonly count?: boolean;
  readonly select?: SelectRequest;
}

export interface GroupsRequest extends Partial<Record<Aggregate, readonly string[]>> {
  readonly by?: readonly string[];
  readonly filter?: unknown;
  readonly q?: string;
  /** A field of `by`, `count` or `sum.qty`, with `-` for descending. */
  readonly sort?: readonly string[];
  readonly limit?: number;
  readonly offset?: number;
}

export interface WriteRequest extends Pick<WriteOptions, "versions"> {
  readonly action: Exclude<Action, "read">;
  readonly resource: ResourceModel;
  readonly id?: unknown;
  readonly data?: unknown;
  /** Where the write stands in the request, for its errors: `operations.3`, `lines.0`. */
  readonly path?: string;
  /** The position of its operation in a batch. */
  readonly operation?: number;
  /** Stands for the record that this write creates, in the writes after it. */
  readonly creates?: NewRecord;
  /** Trusted values under `data`: the parent of a child, or all that a deleted record held. */
  readonly given?: ReadonlyMap<Field, Value | NewRecord | null>;
  /** The record must be this parent's child already. */
  readonly childOf?: { readonly field: Field; readonly parent: Value | NewRecord };
  readonly restores?: boolean;
  /** Trusted. It stands for the rule of the action. */
  readonly permission?: Permission;
}

export interface WriteOptions {
  readonly select?: SelectRequest;
  /** The write goes ahead only if the record's version is one of these. */
  readonly versions?: readonly string[];
}
