import type { GroupBy, GroupOf, GroupOptions, GroupParts, Ordered, Summable } from "../model/group-types.js";
import type { ChosenRecords } from "../model/action-runs.js";
import type { ActionRun } from "../model/actions.js";
import { resourceOfClass } from "../model/lookups.js";
import type { ResourceModel } from "../model/model.js";
import type { Data, Filter, Id, ResourceClass, Stored } from "../model/record-types.js";
import { ANCESTORS } from "../model/tree.js";
import { asDeclared } from "./as-declared.js";
import { checkClientOptions } from "./client-options.js";
import type {
  Acted,
  ActOptions,
  CountOptions,
  ListOptions,
  Read,
  ReadOptions,
  UpsertKey,
  Versioned,
  VersionOption,
} from "./client-types.js";
import { asSystem, type Context } from "./context.js";
import { getRecord } from "./get.js";
import { groupRecords } from "./groups.js";
import { insideTenant } from "./inside-tenant.js";
import { countRecords, listRecords } from "./list.js";
import { requireScope } from "./plan/access.js";
import type { SqlRows, SqlValue } from "./plain-sql/fragment.js";
import { startSql } from "./plain-sql/start-sql.js";
import { planSelection } from "./plan/plan-selection.js";
import { readLocked } from "./read-by-ids.js";
import { NewRecord, type SelectRequest, type WriteRequest } from "./requests.js";
import { selectByPaths } from "./select-by-paths.js";
import { inOpenEndedTransaction, joinShared, sharingTransaction } from "./transaction.js";
import { deleteRecord, runWrite, runWrites } from "./write/run.js";

function loadActions({ name, actions }: ResourceModel): Promise<typeof import("./actions/run-action.js")> {
  // A bundle for an application with no actions lacks their code.
  if (actions.size === 0) throw new TypeError(`${name} has no actions. Declare them in its @Resource.`);
  return import("./actions/run-action.js");
}

const loadUpsert = (): Promise<typeof import("./write/upsert/upsert.js")> => import("./write/upsert/upsert.js");
const namesOf = (by: string | readonly string[]): string[] => [by].flat().map(String);
const selectOf = ({ include }: ReadOptions = {}): SelectRequest => selectByPaths({ include, fields: ["*", "version"] });
const versionsOf = ({ version }: VersionOption): string[] | undefined =>
  version === undefined ? undefined : [version];

/**
 * Reads and writes from custom code, through the same rules and validation as the APIs.
 *
 * @example const { data } = await records.list(Item, { filter: { qty: { eq: 0 } }, include: ["owner"] });
 */
export class Records {
  readonly #own: Context;

  /** @internal */
  constructor(context: Context) {
    // Only the response to the request itself has to fit its transport, and custom code may read on without end.
    const db = context.transaction || !context.limits ? context.db : context.limits.passingDb;
    this.#own = { ...context, db, responseBytes: undefined, usage: undefined };
  }

  /** The same client with no access rules, and with every tenant's records. Validation still applies. */
  asSystem(): Records {
    return new Records(asSystem(this.#own));
  }

  /**
   * The same client inside one tenant: it reaches only that tenant's records, and new ones get that tenant.
   *
   * @example await records.inTenant(input.companyId).create(Invoice, { number });
   */
  inTenant(tenant: Id): Records {
    return new Records(insideTenant(this.#own, tenant));
  }

  /** All of `work`'s writes happen, or none. After a deadlock `work` runs again, so keep other effects out of it. */
  transaction<R>(work: (records: Records) => Promise<R>): Promise<R> {
    return inOpenEndedTransaction(this.#context, (context) =>
      sharingTransaction(context, () => work(new Records(context))),
    );
  }

  async get<T extends object>(type: ResourceClass<T>, id: Id, options?: ReadOptions): Promise<Versioned<T> | null> {
    checkClientOptions("get", options);
    const resource = this.#resourceOf(type);
    const record = await getRecord(this.#context, resource, id, selectOf(options));
    return record && (asDeclared(resource, record) as Versioned<T>);
  }

  async list<T extends object>(
    type: ResourceClass<T>,
    options: NoInfer<ListOptions<T>> = {},
  ): Promise<{ data: Read<T>[]; next: string | null }> {
    checkClientOptions("list", options);
    const resource = this.#resourceOf(type);
    const select = selectByPaths(options);
    const { data, end, more } = await listRecords(this.#context, resource, { ...options, select });
    return { data: data.map((record) => asDeclared<T>(resource, record)), next: more ? end : null };
  }

  async count<T extends object>(
    type: ResourceClass<T>,
    filter?: NoInfer<Filter<T>>,
    options: CountOptions = {},
  ): Promise<number> {
    checkClientOptions("count", options);
    return countRecords(this.#context, this.#resourceOf(type), { ...options, filter });
  }

  /**
   * Counts and adds up records in groups.
   *
   * @example await records.groups(Invoice, { by: ["issuedOn:month", "customer.country"], sum: ["total"] });
   */
  async groups<
    T extends object,
    const By extends GroupBy<T> = never,
    const Sum extends Summable<T> = never,
    const Avg extends Summable<T> = never,
    const Min extends Ordered<T> = never,
    const Max extends Ordered<T> = never,
  >(
    type: ResourceClass<T>,
    options: GroupParts<By, Sum, Avg, Min, Max> & NoInfer<GroupOptions<T>> = {},
  ): Promise<GroupOf<T, By, Sum, Avg, Min, Max>[]> {
    checkClientOptions("groups", options);
    const request = { ...options, withFilter: true, asDeclared: true };
    return (await groupRecords(this.#context, this.#resourceOf(type), request)) as GroupOf<T, By, Sum, Avg, Min, Max>[];
  }

  /** In a tree: the records above this one, from its root down. Null where there is no such record. */
  async ancestors<T extends object>(type: ResourceClass<T>, id: Id): Promise<Stored<T>[] | null> {
    const record = await this.get(type, id, { include: [ANCESTORS] });
    return record && (Reflect.get(record, ANCESTORS) as Stored<T>[]);
  }

  /** Reads records, and keeps others from changing them until the transaction ends. Unknown ids are left out. */
  async lock<T extends object>(type: ResourceClass<T>, ids: readonly Id[]): Promise<Versioned<T>[]> {
    const [context, resource] = [this.#context, this.#resourceOf(type)];
    if (!context.transaction) throw new Error("A lock lasts as long as its transaction. Call it inside transaction().");
    const scope = requireScope(context.caller, resource);
    const keys = ids.map((id) => resource.key.parse(id)).filter((key) => key !== undefined);
    const selection = planSelection(scope, selectOf());
    const records = await readLocked(context, selection, keys, context.db.dialect.lockForChange, scope.rows);
    return records.map((record) => asDeclared(resource, record) as Versioned<T>);
  }

  async create<T extends object>(
    type: ResourceClass<T>,
    data: NoInfer<Data<T>>,
    options?: ReadOptions,
  ): Promise<Versioned<T>> {
    checkClientOptions("create", options);
    return this.#write({ action: "create", resource: this.#resourceOf(type), data }, options);
  }

  async update<T extends object>(
    type: ResourceClass<T>,
    id: Id,
    data: NoInfer<Data<T>>,
    options: ReadOptions & VersionOption = {},
  ): Promise<Versioned<T>> {
    checkClientOptions("update", options);
    const resource = this.#resourceOf(type);
    return this.#write({ action: "update", resource, id, data, versions: versionsOf(options) }, options);
  }

  /**
   * Updates the record that has the data's values for a unique key, or else creates it.
   *
   * @example await records.upsert(Item, "sku", { sku: "A-1", name: "Anvil" });
   */
  async upsert<T extends object>(
    type: ResourceClass<T>,
    by: NoInfer<UpsertKey<T>>,
    data: NoInfer<Data<T>>,
    options: ReadOptions & VersionOption = {},
  ): Promise<Versioned<T>> {
    checkClientOptions("upsert", options);
    const [context, resource] = [this.#context, this.#resourceOf(type)];
    const request = { action: "create", resource, data, upsert: namesOf(by), versions: versionsOf(options) } as const;
    const { record } = await (await loadUpsert()).runUpsert(context, request, selectOf(options));
    return asDeclared(resource, record) as Versioned<T>;
  }

  /**
   * Runs one of a class's actions on a record, under the action's own rule and `when`.
   *
   * @example await records.act(Invoice, id, "refund", { input: { amount: "10.00" } });
   */
  async act<T extends object>(
    type: ResourceClass<T>,
    id: Id,
    name: string,
    options: ActOptions = {},
  ): Promise<Acted<T>> {
    checkClientOptions("act", options);
    if (typeof name !== "string")
      throw new TypeError('records.act takes the id first: records.act(Order, 7, "cancel").');
    const [context, resource] = [this.#context, this.#resourceOf(type)];
    const { actionNamed, runAction } = await loadActions(resource);
    const [action, target] = [actionNamed(context, resource, name), { id, versions: versionsOf(options) }];
    return asDeclared(resource, await runAction(context, action, target, options.input, selectOf(options))) as Acted<T>;
  }

  async delete(type: ResourceClass, id: Id, options: VersionOption = {}): Promise<void> {
    checkClientOptions("delete", options);
    await deleteRecord(this.#context, this.#resourceOf(type), id, { versions: versionsOf(options) });
  }

  /** All or nothing, in few statements. */
  async createMany<T extends object>(
    type: ResourceClass<T>,
    all: readonly NoInfer<Data<T>>[],
  ): Promise<Versioned<T>[]> {
    const requests = all.map((data) => ({ action: "create" as const, data }));
    return this.#writeMany(type, requests);
  }

  /** All or nothing, in few statements. */
  async updateMany<T extends object>(
    type: ResourceClass<T>,
    all: readonly ({ readonly id: Id; readonly data: NoInfer<Data<T>> } & VersionOption)[],
  ): Promise<Versioned<T>[]> {
    return this.#writeMany(
      type,
      all.map((one) => ({ action: "update", id: one.id, data: one.data, versions: versionsOf(one) })),
    );
  }

  /** All or nothing, in few statements. */
  async upsertMany<T extends object>(
    type: ResourceClass<T>,
    by: NoInfer<UpsertKey<T>>,
    all: readonly NoInfer<Data<T>>[],
  ): Promise<Versioned<T>[]> {
    const [context, resource, upsert] = [this.#context, this.#resourceOf(type), namesOf(by)];
    const requests = all.map((data, position): WriteRequest => {
      return { action: "create", resource, data, upsert, path: String(position), creates: new NewRecord(resource) };
    });
    const { runWithUpserts } = await loadUpsert();
    const { results } = await runWithUpserts(context, requests, Number.POSITIVE_INFINITY, { select: selectOf() });
    return results.map((record) => asDeclared(resource, record) as Versioned<T>);
  }

  /**
   * Runs an action on many records: on each of them, or once with all if it is `on: "many"`. A large one goes on as a
   * job. So does an action on each inside a transaction, once that has committed.
   *
   * @example const { done, skipped } = await records.actOnMany(Invoice, "confirm", { ids: [7, 8] });
   */
  async actOnMany<T extends object>(
    type: ResourceClass<T>,
    action: string,
    options: NoInfer<ChosenRecords<T>> & { readonly input?: object },
  ): Promise<ActionRun> {
    const runs = await this.#own.engine.outbox.actionRuns();
    return runs.start(this.#context, this.#resourceOf(type), action, { ...options });
  }

  /** Runs an action that is `on: "resource"`. */
  actOnResource(type: ResourceClass, action: string, options: { readonly input?: object } = {}): Promise<ActionRun> {
    return this.actOnMany(type, action, options as ChosenRecords<object>);
  }

  /** How far a run that goes on as a job has come. It has its `file` once it is done, if that is small enough. */
  async actionRun(id: string): Promise<ActionRun> {
    return (await this.#own.engine.outbox.actionRuns()).read(this.#context, id);
  }

  async stopActionRun(id: string): Promise<ActionRun> {
    return (await this.#own.engine.outbox.actionRuns()).stop(this.#context, id);
  }

  /**
   * Runs one SQL statement, in the open transaction if there is one, and gives its rows by column name. It passes by
   * rules, hooks and history, so it is for the system alone.
   *
   * @example const rows = await records.asSystem().sql<{ n: number }>`select count(*) as n from item where qty > ${0}`;
   */
  sql<Row extends object = Record<string, unknown>>(
    strings: TemplateStringsArray,
    ...values: readonly SqlValue[]
  ): Promise<SqlRows<Row>> {
    return startSql(this.#context, strings, values) as Promise<SqlRows<Row>>;
  }

  get #context(): Context {
    return joinShared(this.#own);
  }

  async #write<T>(request: WriteRequest, options?: ReadOptions): Promise<Versioned<T>> {
    return asDeclared(request.resource, await runWrite(this.#context, request, selectOf(options))) as Versioned<T>;
  }

  async #writeMany<T>(type: ResourceClass, all: readonly Omit<WriteRequest, "resource">[]): Promise<Versioned<T>[]> {
    const resource = this.#resourceOf(type);
    const requests = all.map((request, position) => ({ ...request, resource, path: String(position) }));
    const records = await runWrites(this.#context, requests, Number.POSITIVE_INFINITY, { select: selectOf() });
    return records.map((record) => asDeclared(resource, record) as Versioned<T>);
  }

  #resourceOf(type: ResourceClass): ResourceModel {
    if (typeof type !== "function") throw new TypeError("records takes a resource's class first: records.list(Item).");
    return resourceOfClass(this.#own.engine.model, type);
  }
}
