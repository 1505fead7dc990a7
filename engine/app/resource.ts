import type { ArchiveOption } from "../model/archive.js";
import type { DeclaredOptions } from "../model/declarations/options.js";
import { declareResource } from "../model/declarations/registry.js";
import type { ResourceClass, Stored } from "../model/record-types.js";
import type { Rule } from "../model/rules.js";
import type { Action } from "../records/services/action.js";
import type { Hooks } from "../records/services/hooks.js";

type Key<T> = [T] extends [never] ? string : keyof Stored<T> & string;

/** `Inputs` has the type of each action's `input`, by the action's name. */
export interface ResourceOptions<T, Inputs = Record<string, unknown>> {
  /**
   * No rule means no access. `write` stands for `create` and `update`. `history` narrows `read` for a record's history.
   * `restore` is by default open to whoever may create, and update or delete. `archive` is by default the delete rule.
   */
  readonly access?: {
    readonly [A in "read" | "write" | "create" | "update" | "delete" | "history" | "restore" | "archive"]?: Rule<T>;
  };
  /**
   * The fields and belongs-to relations that tell the records apart, in place of `@Id`. They are given on create, and
   * never change. The class has a bare `id!: string`, which is made from them.
   */
  readonly key?: readonly Key<T>[];
  /** Shows a few fields, through relations only, to callers who may not read the resource. `to` may be a row rule. */
  readonly preview?: { readonly fields: readonly Key<T>[]; readonly to: Rule<T> };
  /**
   * Confines each caller to their tenant's records. It names the field with the tenant's id, or the belongs-to relation
   * to a parent whose tenant a record shares. False says that all tenants share the records.
   */
  readonly tenant?: Key<T> | false;
  /**
   * Lets records be archived: they leave lists and take no new links, but old relations still show them. True adds the
   * timestamp `archivedAt`. A name uses that date, timestamp or flag, and any other column comes with its two values.
   *
   * @example archive: { field: "active", archived: false, active: true }
   */
  readonly archive?: ArchiveOption<Key<T>>;
  /**
   * Names the belongs-to relation to a record's parent. It refuses cycles, and gives filters the operator `within`.
   * `rootParent` is what another application's table holds for a root in place of null, such as 0.
   */
  readonly tree?: Key<T> | { readonly parent: Key<T>; readonly rootParent?: number | string };
  /** The field or fields that name a record to people; the first text field by default. */
  readonly title?: Key<T> | readonly Key<T>[];
  /** The plural in camelCase, for the path and the GraphQL query, where English rules would not give it. */
  readonly plural?: string;
  readonly label?: string;
  readonly description?: string;
  readonly table?: string;
  /** The table's schema, which on MySQL is a database. The connection's own by default. */
  readonly schema?: string;
  /** The class's or table's earlier name, so that a migration keeps its data. `archive.item` names its schema too. */
  readonly renamedFrom?: string;
  /** The table is a view: read-only, and never created or altered. */
  readonly view?: boolean;
  /** Another application made the table. It is never created: if it is missing, start-up and `migrate` stop. */
  readonly existing?: boolean;
  /** An existing table or view has no key. With `key`, those fields stand in for one. Without it, it is read-only. */
  readonly keyless?: boolean;
  /** False leaves it out of the panel's menu and Home. Its pages stay, and the panel's search finds them. */
  readonly menu?: boolean;
  /** Sets of fields that are unique together. */
  readonly unique?: readonly (readonly Key<T>[])[];
  readonly indexes?: readonly (readonly Key<T>[])[];
  /** Indexes the `search` fields for `q`, `contains` and `startsWith`. MySQL has no such index. */
  readonly searchIndex?: boolean;
  /** Sees the whole record as a write would leave it. Returns a message, or messages by field, to refuse it. */
  readonly validate?: (record: Stored<T>) => { readonly [K in Key<T>]?: string } | string | undefined;
  readonly hooks?: Hooks<T>;
  /** What can be done to a record beside editing it, by name. Each becomes a route, a mutation and a button. */
  readonly actions?: { readonly [Name in keyof Inputs]: Action<T, Inputs[Name]> };
  /** False keeps its writes out of the change log. */
  readonly history?: boolean;
  /** Refuses an update or delete that does not say which version it has seen. */
  readonly requireVersion?: boolean;
  /** What to say when one of the table's constraints refuses a write, by the constraint's name. */
  readonly constraints?: Readonly<Record<string, string>>;
  /** Shows the caller the message with which a trigger refuses a write. */
  readonly triggerMessages?: boolean;
}

/**
 * Makes a class a resource: a table, both APIs and the panel's screens.
 *
 * ```ts
 * @Resource({ access: { read: anyone, write: "TELLER" } })
 * export class Tag {
 *   @Id() id!: number;
 *   @Text({ max: 40, unique: true }) name!: string;
 * }
 * ```
 */
export function Resource<T extends object, Inputs = Record<string, unknown>>(
  options: ResourceOptions<NoInfer<T>, Inputs> = {},
): (target: ResourceClass<T>) => void {
  return (target) => declareResource(target, options as DeclaredOptions);
}
