// Plans writes whose values may be the records' own. Only a value in doubt costs a read.
import type { Value } from "../../../model/field-type.js";
import type { Field, ResourceModel } from "../../../model/model.js";
import { asPartOfAction } from "../../actions/running.js";
import type { Context } from "../../context.js";
import { scopeForWriter } from "../../plan/access.js";
import { idAnd } from "../../plan/selection.js";
import { readByIds, RecordsById } from "../../read-by-ids.js";
import type { WriteRequest } from "../../requests.js";
import { PENDING, type Stored } from "./as-read.js";
import { type PlannedWrite, planWrites } from "./plan.js";

/** Notes the values that it is asked for, until it has read them. It gives only what its caller could read. */
export class StoredValues {
  readonly #wanted = new Map<ResourceModel, { ids: Set<Value>; fields: Set<Field> }>();
  #found?: Map<ResourceModel, RecordsById>;

  constructor(private readonly context: Context) {}

  get isAsked(): boolean {
    return this.#wanted.size > 0;
  }

  readonly of = (resource: ResourceModel, id: Value, field: Field): Stored => {
    if (this.#found) return this.#found.get(resource)?.get(id)?.[field.name] as Stored;
    if (!scopeForWriter(this.context.caller, resource).canRead(field)) return undefined;
    const wanted = this.#wanted.get(resource) ?? { ids: new Set(), fields: new Set() };
    this.#wanted.set(resource, { ids: wanted.ids.add(id), fields: wanted.fields.add(field) });
    return PENDING;
  };

  async read(): Promise<void> {
    const found = new Map<ResourceModel, RecordsById>();
    for (const [resource, { ids, fields }] of this.#wanted) {
      const { rows } = scopeForWriter(this.context.caller, resource);
      const records = await readByIds(this.context, idAnd(resource, [...fields]), [...ids], { rows });
      found.set(resource, new RecordsById(records, [...ids]));
    }
    this.#found = found;
  }
}

/** As `planWrites`, but an update may send back what its record holds. */
export async function planOverStored(
  context: Context,
  requests: readonly WriteRequest[],
  limit?: number,
): Promise<PlannedWrite[][]> {
  const stored = new StoredValues(context);
  const marked = requests.map((request) => asPartOfAction(context, request));
  const plan = (): PlannedWrite[][] => planWrites(context.caller, marked, limit, stored.of);
  try {
    const planned = plan();
    if (!stored.isAsked) return planned;
  } catch (error) {
    // The second plan gives this error too, with those of the values in doubt.
    if (!stored.isAsked) throw error;
  }
  await stored.read();
  return plan();
}
