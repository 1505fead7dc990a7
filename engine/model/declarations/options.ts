import type { Hooks } from "../hooks.js";
import type { OnDelete } from "../model.js";
import type { Stored } from "../record-types.js";
import type { Rule } from "../rules.js";

interface MemberOptions {
  /** What the panel calls it. */
  readonly label?: string;
  /** Narrows the resource's rules for this member alone. */
  readonly access?: { readonly read?: Rule; readonly write?: Rule };
}

export interface ColumnOptions extends MemberOptions {
  readonly description?: string;
  /** The column's name; snake_case by default. */
  readonly column?: string;
  /** The field's or column's earlier name, so that a migration keeps its data. */
  readonly renamedFrom?: string;
  /** Allows null. Fields are required otherwise. */
  readonly optional?: boolean;
  readonly unique?: boolean;
  readonly index?: boolean;
  /** Clients cannot write it; code acting as the system can. */
  readonly readOnly?: boolean;
  /** An existing column has a default of its own, so a create may leave the field out. */
  readonly databaseDefault?: boolean;
}

export interface FieldOptions<V> extends ColumnOptions {
  /** Used when a create leaves the field out. */
  readonly default?: V | (() => V);
  /** Returns a message to refuse the value. Never called with null. */
  readonly validate?: (value: V) => string | undefined;
  /** Whether a number's sum over records means something. The panel subtotals and charts only those that do. */
  readonly additive?: boolean;
}

/** The options of a field of whatever type. */
export interface AnyFieldOptions extends ColumnOptions {
  readonly default?: unknown;
  readonly validate?: (value: never) => string | undefined;
  readonly search?: boolean;
  readonly additive?: boolean;
}

export interface BelongsToOptions extends ColumnOptions {
  /** What happens to this record when the one it points to is deleted; "refuse" by default. */
  readonly onDelete?: OnDelete;
  /** Set, once, to the account that creates the record. */
  readonly stamp?: "creator";
}

export type HasManyOptions = MemberOptions;

export interface ManyToManyOptions extends MemberOptions {
  /** Makes this the other side of the target's relation of that name, which declares the rest. */
  readonly inverse?: string;
  readonly table?: string;
  /** The join table's column that points to this resource. */
  readonly column?: string;
  readonly targetColumn?: string;
  /** The join table's earlier name. */
  readonly renamedFrom?: string;
  /** What happens to a link when its target is deleted; "refuse" by default. */
  readonly onDelete?: "refuse" | "clear";
}

type Key<T> = [T] extends [never] ? string : keyof Stored<T> & string;

export interface ResourceOptions<T> {
  /**
   * No rule means no access. `write` stands for `create` and `update`. `history` narrows `read` for a record's history.
   * `restore` is by default open to whoever may create, and update or delete.
   */
  readonly access?: {
    readonly [A in "read" | "write" | "create" | "update" | "delete" | "history" | "restore"]?: Rule<T>;
  };
  /** Shows a few fields, through relations only, to callers who may not read the resource. */
  readonly preview?: { readonly fields: readonly Key<T>[]; readonly to: Rule };
  /** The field or fields that name a record to people; the first text field by default. */
  readonly title?: Key<T> | readonly Key<T>[];
  /** The plural in camelCase, for the path and the GraphQL query, where English rules would not give it. */
  readonly plural?: string;
  readonly label?: string;
  readonly description?: string;
  readonly table?: string;
  /** The class's or table's earlier name, so that a migration keeps its data. */
  readonly renamedFrom?: string;
  /** The table is a view: read-only, and never created or altered. */
  readonly view?: boolean;
  /** Sets of fields that are unique together. */
  readonly unique?: readonly (readonly Key<T>[])[];
  readonly indexes?: readonly (readonly Key<T>[])[];
  /** Indexes the `search` fields for `q`, `contains` and `startsWith`. MySQL has no such index. */
  readonly searchIndex?: boolean;
  /** Sees the whole record as a write would leave it. Returns a message, or messages by field, to refuse it. */
  readonly validate?: (record: Stored<T>) => { readonly [K in Key<T>]?: string } | string | undefined;
  readonly hooks?: Hooks<T>;
  /** False keeps its writes out of the change log. */
  readonly history?: boolean;
  /** Refuses an update or delete that does not say which version it has seen. */
  readonly requireVersion?: boolean;
}

export interface ComputedOptions extends Pick<ColumnOptions, "label" | "description"> {
  /** The fields that the getter reads. Whoever may not read one of them may not read the result. */
  readonly from: readonly string[];
  readonly access?: { readonly read?: Rule };
}
