import type { AccountsModel } from "./accounts-model.js";
import type { ActionModel } from "./actions.js";
import type { Archive } from "./archive.js";
import type { Derivation } from "./derived.js";
import type { FieldErrors } from "./errors.js";
import type { FieldType, Value } from "./field-type.js";
import type { IdFormat } from "./id-format.js";
import type { Key } from "./key.js";
import type { ResourceClass } from "./record-types.js";
import type { Grant, SignedInUser } from "./rules.js";
import type { TableRef } from "./table-ref.js";
import type { Tenancy } from "./tenancy.js";
import type { Tree } from "./tree.js";

/** What the access rules are about. A class's own actions are in `actions.ts`. */
export type CrudAction = "read" | "create" | "update" | "delete";
export const CRUD_ACTIONS: readonly CrudAction[] = ["read", "create", "update", "delete"];

/** A grant whose row filter is checked against the model, not by the compiler. */
export interface ModelGrant {
  readonly who: Grant["who"];
  readonly rows?: object | ((user: SignedInUser) => object);
}

/** What happens to a record when the one it points to is deleted. */
export type OnDelete = "refuse" | "cascade" | "clear";

/** A field's or relation's own rules. They narrow the resource's; an absent one adds nothing. */
export interface MemberAccess {
  readonly read?: readonly ModelGrant[];
  readonly write?: readonly ModelGrant[];
}

/** The rules for a resource's part of the log, and for its archive. Each is absent unless it is declared. */
interface OptionalAccess {
  readonly history?: readonly ModelGrant[];
  readonly restore?: readonly ModelGrant[];
  /** As declared. `archiveRule` gives the rules in force. */
  readonly archive?: readonly ModelGrant[];
}

/** One column, unless it has `parts` or is `derived`. A belongs-to relation brings one too: `ownerId`. */
export interface Field {
  readonly kind: "field";
  readonly name: string;
  readonly label: string;
  readonly description?: string;
  readonly table: TableRef;
  readonly column: string;
  /** Names that the column may still have in the database. */
  readonly formerColumns: readonly string[];
  readonly type: FieldType;
  /** Null is refused. */
  readonly required: boolean;
  /** A declared constant, which the column gets as its default too. */
  readonly defaultValue?: Value;
  readonly makeDefault?: () => unknown;
  /** The column has a default of its own, so a create may leave it out. */
  readonly databaseDefault: boolean;
  /** A create must give it. */
  readonly needsValue: boolean;
  /** Ignored when a client sends it. */
  readonly readOnly: boolean;
  readonly stamp?: "created" | "updated" | "creator" | "version" | "tenant";
  readonly search: boolean;
  /** Its sum over records means something. */
  readonly additive?: boolean;
  readonly validate?: (value: unknown) => string | undefined;
  readonly access: MemberAccess;
  readonly relation?: BelongsToRelation;
  /**
   * On an id that is declared with `key`, and on a composite foreign key: the fields whose columns hold it. It has no
   * column of its own, and `column` only names it in the change log.
   */
  readonly parts?: readonly Field[];
  /** How the parts make up its value. Absent where that is simply the value of the one part. */
  readonly format?: IdFormat;
  /** A composite foreign key and a field that have a column in common. A write that gives one can leave out the other. */
  readonly shared?: boolean;
  /** On a total or a formula, which has no column. */
  readonly derived?: Derivation;
}

/** A value that a getter of the class works out from the record's fields. It has no column. */
export interface ComputedField extends Pick<Field, "name" | "label" | "description" | "type" | "access"> {
  readonly from: readonly Field[];
  /** Takes the fields as both APIs carry them. */
  readonly compute: (values: Readonly<Record<string, unknown>>) => Value | null;
}

interface RelationBase {
  readonly name: string;
  readonly label: string;
  readonly source: ResourceModel;
  readonly target: ResourceModel;
  readonly access: MemberAccess;
  /** It takes new links to archived targets too. */
  readonly allowArchived?: boolean;
}

export interface BelongsToRelation extends RelationBase {
  readonly kind: "belongsTo";
  readonly field: Field;
  readonly onDelete: OnDelete;
}

export interface HasManyRelation extends RelationBase {
  readonly kind: "hasMany";
  readonly inverse: BelongsToRelation;
}

export interface ManyToManyRelation extends RelationBase {
  readonly kind: "manyToMany";
  /** `roleIds` for `roles`. */
  readonly idsName: string;
  /** The join table, seen from this side. */
  readonly link: {
    readonly table: TableRef;
    readonly sourceColumns: readonly string[];
    readonly targetColumns: readonly string[];
  };
  readonly formerTables: readonly TableRef[];
  /** Another application made the join table, so it is never created. */
  readonly existing: boolean;
  /** The side that declares the join table. Its links are part of the record, and go when it does. */
  readonly owning: boolean;
  /** What deleting a target does to its links. */
  readonly onDelete: "refuse" | "clear";
}

export type ToManyRelation = HasManyRelation | ManyToManyRelation;
export type Relation = BelongsToRelation | ToManyRelation;

export interface Index {
  readonly fields: readonly Field[];
  readonly unique: boolean;
  /** It is there for a foreign key, and no class asks for it. */
  readonly implied?: boolean;
}

/** A table's row that counts ids. */
export interface Counter {
  readonly table: string;
  readonly column: string;
  /** The values that pick the row, by column. */
  readonly where: Readonly<Record<string, string>>;
  /** No other application takes more ids at once. */
  readonly allocationSize: number;
}

/** Where a new record's id comes from. While that is unknown, none can be created. */
export type IdSource =
  | { readonly kind: "database" | "uuid" | "client" | "unknown" }
  | { readonly kind: "sequence"; readonly sequence: string }
  | { readonly kind: "counter"; readonly counter: Counter };

export interface ResourceModel {
  /** `OrderLine` */
  readonly name: string;
  /** `orderLine` and `orderLines`, the GraphQL queries. */
  readonly singular: string;
  readonly plural: string;
  /** `order-lines`, under `/api`. */
  readonly path: string;
  readonly label: string;
  readonly pluralLabel: string;
  readonly description?: string;
  readonly class: ResourceClass;
  readonly table: TableRef;
  readonly formerTables: readonly TableRef[];
  /** Read-only, and never created or altered. */
  readonly view: boolean;
  /** Another application made the table, so it is never created. */
  readonly existing: boolean;
  /** The table has no key. Either fields stand in for one, or else the rows are numbered and it counts as a view. */
  readonly keyless: boolean;
  /** Its ids are worked out as it is read, and are in no column. */
  readonly numbered: boolean;
  /** Whether the panel's menu and Home list it. */
  readonly menu: boolean;
  readonly key: Key;
  readonly idSource: IdSource;
  /** The fields that name a record to people. */
  readonly title: readonly Field[];
  /** In the order declared, the id first. */
  readonly fields: readonly Field[];
  /** One for each column: the fields without `parts`, and the columns of composite foreign keys that no field has. */
  readonly storedFields: readonly Field[];
  readonly relations: readonly Relation[];
  readonly computed: ReadonlyMap<string, ComputedField>;
  /** Its totals and formulas, which are not among `fields` or `members`. */
  readonly derived: ReadonlyMap<string, Field>;
  /** `fields` and `derived` together, in the order declared: all that a list can show, filter and sort by. */
  readonly allFields: readonly Field[];
  /** Fields and relations by name. */
  readonly members: ReadonlyMap<string, Field | Relation>;
  /** Many-to-many relations by the name of their ids. */
  readonly idLists: ReadonlyMap<string, ManyToManyRelation>;
  /** Declared ones, and one for each foreign key that no other index starts with. */
  readonly indexes: readonly Index[];
  /** The fields that get an index for finding text inside them. */
  readonly searchIndexed: readonly Field[];
  /** The relations of any resource that point here, has-many and inverse sides apart. */
  readonly referrers: readonly (BelongsToRelation | ManyToManyRelation)[];
  readonly access: Readonly<Record<CrudAction, readonly ModelGrant[]>> & OptionalAccess;
  /** Fields shown, through a relation, to callers who may not read the resource. */
  readonly preview?: { readonly fields: readonly Field[]; readonly to: readonly ModelGrant[] };
  readonly archive?: Archive;
  readonly tree?: Tree;
  /** Absent where all tenants share its records. */
  readonly tenancy?: Tenancy;
  /** It says so, with `tenant: false`. */
  readonly isShared: boolean;
  readonly validate?: (record: Readonly<Record<string, unknown>>) => FieldErrors | string | undefined;
  readonly hooks: { readonly [Name in "beforeWrite" | "afterWrite" | "afterCommit"]?: (...given: never[]) => unknown };
  /** By name, in the order declared. */
  readonly actions: ReadonlyMap<string, ActionModel>;
  /** Whether its writes are logged. */
  readonly history: boolean;
  /** A feature is told of each record that changes, with or without history. */
  readonly observed: boolean;
  readonly requireVersion: boolean;
  /** What to say when a constraint refuses a write, by its name in lower case. */
  readonly constraints: ReadonlyMap<string, string>;
  readonly triggerMessages: boolean;
  /** On the resources that hold the accounts and their roles, and on those between them. */
  readonly accounts?: AccountsModel;
}

export interface Model {
  readonly resources: readonly ResourceModel[];
  readonly byPath: ReadonlyMap<string, ResourceModel>;
  readonly byClass: ReadonlyMap<ResourceClass, ResourceModel>;
  /** Each declared role, with itself and all that it includes. */
  readonly roles: ReadonlyMap<string, readonly string[]>;
  readonly accounts?: AccountsModel;
}
