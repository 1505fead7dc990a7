// The response of `GET /api/meta`: what one caller may see and do.
import type { ActionKind } from "./actions.js";
import type { SecondFactorStep } from "./errors.js";
import type { Aggregate, JsonValue, Operator } from "./field-type.js";
import type { CrudAction } from "./model.js";
import type { SignedInUser } from "./rules.js";
import type { SsoProviderMeta } from "./sso.js";

export interface FieldMeta {
  readonly name: string;
  readonly label: string;
  readonly description?: string;
  readonly type: string;
  readonly widget: string;
  readonly rules: Readonly<Record<string, JsonValue | undefined>>;
  /** Null is refused. */
  readonly required: boolean;
  /** A create may leave it out. */
  readonly hasDefault: boolean;
  readonly default?: JsonValue;
  readonly unique: boolean;
  readonly readable: boolean;
  /** An id that the client chooses, and a part of a key, can be written on create only. */
  readonly writable: "always" | "onCreate" | "never";
  readonly sortable: boolean;
  readonly operators: readonly Operator[];
  readonly aggregates: readonly Aggregate[];
  /** Its sum over records means something, as a quantity's does and a unit price's does not. */
  readonly additive?: boolean;
  /** Groups can take it by day, week, month, quarter or year. */
  readonly periods?: true;
  /** An index starts with it, so that sorting a large table by it is cheap. */
  readonly indexed: boolean;
  readonly stamp?: "created" | "updated" | "creator" | "version" | "tenant";
  readonly computed?: boolean;
  /** The database works it out at each read, so it is in no version and no history. */
  readonly derived?: "sum" | "count" | "min" | "max" | "formula";
  /** On those: the paths of the resources whose records can change it, other than the record itself. */
  readonly madeFrom?: readonly string[];
  /** On `ownerId`: the name of its relation. */
  readonly relation?: string;
  /** On a composite foreign key: the fields that have its columns too, and that a write of it sets. */
  readonly sets?: readonly string[];
  /** @internal On a field that holds roles: the names that `accounts.grants` lets the caller give. */
  readonly givable?: readonly (string | number)[];
  /** @internal It holds the caller's own tenant on every record, so there is no need to show it. */
  readonly implied?: boolean;
}

export interface RelationMeta {
  readonly name: string;
  readonly label: string;
  readonly kind: "belongsTo" | "hasMany" | "manyToMany";
  /** The target's path. It is missing from `resources` when the caller sees only a preview of it. */
  readonly resource: string;
  /** The target's title fields that the caller may read. */
  readonly title: readonly string[];
  /** `ownerId` on this resource (belongsTo), `ownerId` on the target (hasMany) or `roleIds` (manyToMany). */
  readonly key: string;
  readonly writable: boolean;
  /** A write may link it to an archived record. */
  readonly allowArchived?: boolean;
  /** Where the target has a preview: its fields and relations that the caller may read through this relation. */
  readonly readable?: readonly string[];
  /** @internal On a relation that gives roles: the ids that `accounts.grants` lets the caller link. */
  readonly givable?: readonly (string | number)[];
}

/** To how many of a resource's records a right applies. */
type Reach = "all" | "some" | "none";

/** An action that the caller may run on some record. `fields=*,_actions` says on which. */
export interface ActionMeta {
  readonly name: string;
  readonly label: string;
  readonly description?: string;
  readonly on: ActionKind;
  /** It can be run on ticked rows and on a whole filter. */
  readonly bulk: boolean;
  /** On many records, or on the resource, it always runs as a job. */
  readonly background?: boolean;
  /** The panel asks before it runs the action: with this question, or with one of its own. */
  readonly confirm?: string | true;
  readonly danger?: true;
  /** The name of its mutation, for an action on one record. */
  readonly graphql?: string;
  /** Its form. Absent where it takes no input. */
  readonly input?: readonly FieldMeta[];
  /** For the fields of its form that pick a record. */
  readonly relations?: readonly RelationMeta[];
}

export interface ResourceMeta {
  readonly name: string;
  readonly path: string;
  readonly label: string;
  readonly pluralLabel: string;
  readonly description?: string;
  readonly title: readonly string[];
  /** The fields that `q` searches. */
  readonly search: readonly string[];
  readonly can: Readonly<Record<CrudAction, boolean>>;
  /** Why the caller cannot create a record although the rule admits them. */
  readonly createObstacle?: string;
  /** What the caller may do to some records only. `fields=*,_can` says to which. */
  readonly limited: readonly CrudAction[];
  /** The caller may read the history of its records, or of some. */
  readonly history: boolean;
  /** The caller may subscribe to its changes. */
  readonly live?: boolean;
  /** Which of its deleted records the caller may restore. */
  readonly restore?: Reach;
  readonly requireVersion: boolean;
  /** Its records can be archived. `field` says so of each, if the caller may read that. */
  readonly archive?: { readonly field?: string };
  /** On a tree whose shape the caller may read: the field with the parent's id, and what a root has there. */
  readonly tree?: { readonly field: string; readonly rootParent?: JsonValue };
  /** False where the panel's menu leaves it out. */
  readonly menu?: boolean;
  /** @internal On the accounts: the members with the roles, where the caller cannot change those of their own account. */
  readonly ownRoles?: readonly string[];
  /** The names of its GraphQL queries. */
  readonly graphql: { readonly one: string; readonly many: string };
  readonly fields: readonly FieldMeta[];
  readonly relations: readonly RelationMeta[];
  readonly actions?: readonly ActionMeta[];
}

export interface RoleMeta {
  /** Null for a guest. */
  readonly name: string | null;
  /** By the resource's path. */
  readonly can: Readonly<Record<string, Readonly<Record<CrudAction, Reach>>>>;
  /** Whose history the role may read, and which records it may restore, by the resource's path. */
  readonly history?: Readonly<Record<string, Reach>>;
  readonly restore?: Readonly<Record<string, Reach>>;
  /** On which records the role may run each action, by the resource's path and the action's name. */
  readonly actions?: Readonly<Record<string, Readonly<Record<string, Reach>>>>;
  /** @internal The roles that `accounts.grants` lets it give. */
  readonly gives?: readonly string[];
}

/** @internal The tenant in force is `user.tenant`. */
export interface TenantsMeta {
  readonly label: string;
  readonly pluralLabel: string;
  /** The path of the tenants' class, if they have one. */
  readonly resource?: string;
  /** Where an account has its tenant. */
  readonly accounts: { readonly resource: string; readonly field: string };
  /** The caller is an administrator whose account has no tenant. */
  readonly mayChoose: boolean;
  /** Of the tenant in force. Absent where there is none, or its record is gone. */
  readonly name?: string;
}

/** The ways in, for a sign-in page. Each is absent where the application does not have it. */
export interface SignInMeta {
  /** False where passwords are switched off. */
  readonly passwords?: false;
  readonly providers?: readonly SsoProviderMeta[];
  readonly passwordReset?: true;
  readonly signUp?: true;
  readonly verifyAddress?: true;
  /** The caller may invite. */
  readonly invitations?: true;
  /** `accounts` is the path of the accounts' resource, for an administrator. */
  readonly secondFactor?: { readonly accounts?: string };
  /** The caller's session waits for this step of the second factor, and `user` is null until then. */
  readonly pending?: { readonly step: SecondFactorStep; readonly username: string };
}

export interface Meta {
  readonly name: string;
  readonly logo?: string;
  readonly color?: string;
  /** With sample data only. */
  readonly sampleAccounts?: readonly string[];
  /** Who may do what; for administrators only. */
  readonly roles?: readonly RoleMeta[];
  /** The WebSocket for GraphQL subscriptions; null where there is none, or the caller may not use it. */
  readonly subscriptionsUrl?: string | null;
  /** Ids that a path must escape, since a route of one of the resources has that name. */
  readonly routeWords?: readonly string[];
  /** @internal The features' pages that the panel offers this administrator. */
  readonly adminPages?: readonly string[];
  readonly signIn?: SignInMeta;
  /** @internal */
  readonly tenants?: TenantsMeta;
  readonly user: SignedInUser | null;
  readonly resources: readonly ResourceMeta[];
}
