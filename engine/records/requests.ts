// What REST, GraphQL and custom code ask of the pipeline. Nothing in here is trusted, unless it says so.
import { type ActionModel, isActionMember } from "../model/actions.js";
import { ARCHIVED, type ArchivedChoice } from "../model/archive.js";
import type { Aggregate, Value } from "../model/field-type.js";
import type { CrudAction, Field, ResourceModel } from "../model/model.js";
import { isTreeFlag } from "../model/tree.js";
import type { Permission } from "./plan/access.js";

/** Selects what the caller may do to each record: `{ update, delete }`. */
export const CAN = "_can";

/** Whether a record can carry a value of this name that its class does not declare, such as `version` or `_archived`. */
export function isBuiltInField(resource: ResourceModel, name: string): boolean {
  if (name === "version" || name === CAN) return true;
  return (
    isActionMember(resource, name) ||
    isTreeFlag(resource, name) ||
    (name === ARCHIVED && resource.archive !== undefined)
  );
}

export interface SelectRequest {
  /** Field names, `roleIds`, `itemsCount` and `version`. `*`, or no list, stands for every readable field. */
  readonly fields?: readonly string[];
  readonly relations?: readonly RelationRequest[];
  /** Leaves out what the caller may not read, instead of refusing the request. */
  readonly skipHidden?: boolean;
}

/** Which rows, in which order. */
interface PageRequest {
  readonly filter?: unknown;
  readonly archived?: ArchivedChoice;
  /** `price`, `-price` or `owner.name`. For groups: a field of `by`, `count` or `sum.qty`. */
  readonly sort?: readonly string[];
  readonly limit?: number;
  readonly offset?: number;
}

export interface RelationRequest extends PageRequest {
  readonly name: string;
  /** Where the result goes in the record; under the relation's name by default. */
  readonly key?: string;
  /** Asks for the number of related records, and not for the records. */
  readonly count?: boolean;
  readonly select?: SelectRequest;
}

export interface ListRequest extends PageRequest {
  readonly q?: string;
  readonly after?: string;
  readonly count?: boolean;
  readonly select?: SelectRequest;
}

export interface GroupsRequest extends PageRequest, Partial<Record<Aggregate, readonly string[]>> {
  /** `status`, `customer.country` or `issuedOn:month`. */
  readonly by?: readonly string[];
  readonly q?: string;
  readonly timeZone?: string;
  readonly weekStart?: string;
  /** Gives each group the filter that leads to its records. */
  readonly withFilter?: boolean;
}

/** Stands for the id of a record that an earlier write of the same request creates. */
export class NewRecord {
  constructor(readonly resource: ResourceModel) {}
}

export interface WriteRequest extends Pick<WriteOptions, "versions"> {
  readonly action: Exclude<CrudAction, "read">;
  readonly resource: ResourceModel;
  readonly id?: unknown;
  readonly data?: unknown;
  /** On a create: the fields of a unique key. If a record has the data's values for them, it is updated instead. */
  readonly upsert?: readonly string[];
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
  /** Trusted. The state from the log that it brings back: a value that is the same is written as it was stored. */
  readonly logged?: Record<string, unknown>;
  /** If it changes nothing, its lock version may be stale. So a file can be imported twice. */
  readonly mayRepeat?: boolean;
  /** Trusted. It stands for the rule of the action. */
  readonly permission?: Permission;
  /** Trusted. The update is part of this action on its record, and may write read-only fields. */
  readonly byAction?: ActionModel;
  /** Trusted. The whole record as it stands, which is locked already. */
  readonly current?: Record<string, unknown>;
}

export interface WriteOptions {
  readonly select?: SelectRequest;
  /** The write goes ahead only if the record's version is one of these. */
  readonly versions?: readonly string[];
}
