import type { DeclaredAction } from "../actions.js";
import type { ArchiveOption } from "../archive.js";
import type { CrudAction, OnDelete, ResourceModel } from "../model.js";
import type { RoleRule, Rule } from "../rules.js";

interface MemberOptions {
  /** What the panel calls it. */
  readonly label?: string;
  /** Narrows the resource's rules for this member alone. */
  readonly access?: { readonly read?: RoleRule; readonly write?: RoleRule };
}

export interface ColumnOptions extends MemberOptions {
  readonly description?: string;
  /** The column's name; snake_case by default. */
  readonly column?: string;
  /** The field's or column's earlier name, so that a migration keeps its data. */
  readonly renamedFrom?: string;
  /** Allows null. Fields are required otherwise. */
  readonly optional?: boolean;
  /** "tenant" makes it unique within each tenant. */
  readonly unique?: boolean | "tenant";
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
  /** It is stored as it is sent, and never read, filtered, sorted on, exported or kept in history. */
  readonly secret?: boolean;
  /** It holds the id of the record's tenant: a create fills it in, and each caller is confined to their own. */
  readonly stamp?: "tenant";
}

/** No member uses the parameters, so that any decorator can still stand in the place of any other. */
interface Declares<_Value, _IsOptional> {}

/**
 * What `Text()` and the other field types return. Its parameters type a declared input. As a plain function type, the
 * compiler would put off reading it until after the handler beside it.
 */
export type FieldDecorator<Value = unknown, IsOptional = boolean> = PropertyDecorator & Declares<Value, IsOptional>;

/** The value of a `BelongsTo` in an action's input. It arrives as an id, under its name with "Id" added. */
export interface Picked<Id> {
  readonly picked: Id;
}

/** Tells the compiler whether a field was declared optional. */
export interface Optional<O extends boolean> {
  readonly optional?: O;
}

/** The value of a field that this decorator declares. */
export type ValueOf<Decorator> =
  Decorator extends FieldDecorator<infer V, infer O> ? (true extends O ? V | null : V) : unknown;

/** The options of a field of whatever type. */
export interface AnyFieldOptions extends ColumnOptions {
  readonly default?: unknown;
  readonly validate?: (value: never) => string | undefined;
  readonly search?: boolean;
  readonly secret?: boolean;
  readonly additive?: boolean;
  readonly stamp?: "tenant";
}

export interface BelongsToOptions extends ColumnOptions {
  /** The columns that point to a composite key, in that key's order. Other fields and relations may have them too. */
  readonly columns?: readonly string[];
  /** What happens to this record when the one it points to is deleted; "refuse" by default. */
  readonly onDelete?: OnDelete;
  /** Set to the account that creates the record, or to its tenant. "tenant" also confines each caller to their own. */
  readonly stamp?: "creator" | "tenant";
  /** Lets a write point it to an archived record, as a note or a late payment may. */
  readonly allowArchived?: boolean;
}

export type HasManyOptions = MemberOptions;

export interface ManyToManyOptions extends MemberOptions {
  /** Makes this the other side of the target's relation of that name, which declares the rest. */
  readonly inverse?: string;
  readonly table?: string;
  /** The join table's schema; that of this class by default, and the connection's own for null. */
  readonly schema?: string | null;
  /** Another application made the join table, so it is never created. True by default between two existing classes. */
  readonly existing?: boolean;
  /** The join table's column that points to this resource. */
  readonly column?: string;
  readonly targetColumn?: string;
  /** In place of those two, for a side with a composite key, in that key's order. */
  readonly columns?: readonly string[];
  readonly targetColumns?: readonly string[];
  /** The join table's earlier name. */
  readonly renamedFrom?: string;
  /** What happens to a link when its target is deleted; "refuse" by default. */
  readonly onDelete?: "refuse" | "clear";
}

/** `ResourceOptions` as the model reads them. Those name the hooks' context, which the model may not import. */
export interface DeclaredOptions extends Partial<
  Pick<
    ResourceModel,
    "label" | "description" | "plural" | "view" | "existing" | "keyless" | "menu" | "history" | "requireVersion"
  >
> {
  readonly access?: { readonly [A in CrudAction | "write" | "history" | "restore" | "archive"]?: Rule };
  readonly preview?: { readonly fields: readonly string[]; readonly to: Rule };
  readonly tenant?: string | false;
  readonly archive?: ArchiveOption;
  readonly tree?: string | { readonly parent: string; readonly rootParent?: number | string };
  readonly key?: readonly string[];
  readonly title?: string | readonly string[];
  readonly table?: string;
  readonly schema?: string;
  readonly renamedFrom?: string;
  readonly unique?: readonly (readonly string[])[];
  readonly indexes?: readonly (readonly string[])[];
  readonly searchIndex?: boolean;
  readonly constraints?: Readonly<Record<string, string>>;
  readonly triggerMessages?: boolean;
  readonly validate?: (record: never) => object | string | undefined;
  readonly hooks?: ResourceModel["hooks"];
  /** @internal */
  readonly actions?: Readonly<Record<string, DeclaredAction>>;
}

export interface DerivedOptions extends Pick<FieldOptions<unknown>, "label" | "description" | "additive"> {
  /** Narrows it further. Whoever may not read what it is made from may not read it in any case. */
  readonly access?: { readonly read?: Rule };
  readonly filter?: object;
  /** Which of the related records count, where they have an archive: the active ones, the archived ones, or "all". */
  readonly archived?: boolean | "all";
}

export interface ComputedOptions extends Pick<ColumnOptions, "label" | "description"> {
  /** The fields that the getter reads. Whoever may not read one of them may not read the result. */
  readonly from: readonly string[];
  readonly access?: { readonly read?: RoleRule };
}
