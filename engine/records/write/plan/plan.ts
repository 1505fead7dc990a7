// Every check of a write that needs no database.
import { randomUUID } from "node:crypto";
import type { Value } from "../../../model/field-type.js";
import { hashOf } from "../../../model/fields/password.js";
import { LIMITS } from "../../../model/limits.js";
import { apiError, msg } from "../../../model/message.js";
import type { Field, ManyToManyRelation, ResourceModel } from "../../../model/model.js";
import { byColumn } from "../../../model/parts.js";
import type { Caller, Context, RecordData } from "../../context.js";
import { notFound } from "../../get.js";
import { type Permission, requirePermission, scopeForWriter, writeDenied } from "../../plan/access.js";
import type { AccessScope } from "../../plan/access-scope.js";
import { seesAllTenants } from "../../plan/tenant-rows.js";
import { NewRecord, type WriteRequest } from "../../requests.js";
import { storedTextOf } from "../../stored-texts.js";
import { atErrorPath, InvalidWrites } from "../error-path.js";
import type { Stored } from "./as-read.js";
import { childRequests, tooManyWrites } from "./children.js";
import { type Input, readInput } from "./input.js";
import { seenVersionIn, versionRequired } from "./seen-version.js";

const NO_INPUT: Input = { values: new Map(), links: new Map(), forbidden: [] };

/** `Later` stands for the ids of records that the request has yet to create. */
export interface PlannedWrite<Later = NewRecord>
  extends Input<Later>, Omit<WriteRequest, "id" | "data" | "given" | "childOf"> {
  /** Absent on create. */
  readonly id?: Value | Later;
  readonly childOf?: { readonly field: Field; readonly parent: Value | Later };
  /** The stored form of each secret among the values. */
  readonly hashes: Map<Field, string>;
  /** The members whose targets the caller has not chosen, and need not be able to see. */
  readonly trusted?: ReadonlySet<Field | ManyToManyRelation>;
  /** Fields that the caller sent and cannot read. They count as changed, or the outcome would tell their values. */
  readonly unseen?: readonly Field[];
  /** Those of the values that follow from others, with which they share a column. */
  readonly implied?: ReadonlyMap<Field, Value | null>;
  /** The lock version that an update says it has seen. */
  readonly lockVersion?: Value | null;
  /** A side effect, to which no access rule applies. Guards still see the caller. */
  readonly isSideEffect?: boolean;
  /** Whose side effect it is, since its steps run as the system. */
  readonly causedBy?: Caller;
  /** The record as it stood, once it is locked. */
  readonly current?: RecordData;
  /** The links that an update removes, once `links` holds only those that it adds. */
  readonly unlinks?: ReadonlyMap<ManyToManyRelation, readonly Value[]>;
  readonly permission: Permission;
  readonly scope: AccessScope;
}

/** A write whose ids are all known. */
export type ReadyWrite = PlannedWrite<never>;

export function readId({ resource, id }: WriteRequest): Value | NewRecord {
  const known = id instanceof NewRecord ? id : resource.key.parse(id);
  if (known === undefined) throw notFound(resource, id);
  if (known instanceof NewRecord && known.resource !== resource) {
    const message = msg`ref.wrongId: The id refers to a new ${{ given: known.resource.name }}, and not to a ${{ wanted: resource.name }}.`;
    throw apiError("BAD_REQUEST", message);
  }
  return known;
}

type StoredOf = (resource: ResourceModel, id: Value, field: Field) => Stored;

function planWrite(caller: Caller, request: WriteRequest, storedOf?: StoredOf): PlannedWrite {
  const { resource, action, versions, byAction } = request;
  const permission = request.permission ?? requirePermission(caller, resource, action);
  const id = action === "create" ? undefined : readId(request);
  const lockVersion = seenVersionIn(request);
  const hasVersion = versions !== undefined || lockVersion !== undefined || byAction !== undefined;
  if (resource.requireVersion && id !== undefined && !(id instanceof NewRecord) && !hasVersion && !caller.system)
    throw versionRequired(resource);
  const needsUuid =
    action === "create" && resource.idSource.kind === "uuid" && !request.given?.has(resource.key.soleField);
  const given = needsUuid ? new Map([...(request.given ?? []), [resource.key.soleField, randomUUID()]]) : request.given;
  const isStored = storedOf && id !== undefined && !(id instanceof NewRecord);
  const ownValues = isStored ? (field: Field): Stored => storedOf(resource, id, field) : undefined;
  // An action's values are the application's choice: no field rule applies, and their targets need not be visible.
  const writer = byAction ? { ...caller, system: true, confined: !seesAllTenants(caller) } : caller;
  const input = action === "delete" ? NO_INPUT : readInput(writer, { ...request, given }, ownValues);
  const [forbidden] = input.forbidden;
  if (forbidden && action === "create") throw writeDenied(caller, resource, forbidden);
  const scope = scopeForWriter(caller, resource);
  const unseen = action === "update" ? [...input.values.keys()].filter((field) => !scope.canRead(field)) : undefined;
  const trusted = byAction && new Set([...input.values.keys(), ...input.links.keys()]);
  return {
    ...request,
    ...input,
    ...(trusted && { trusted }),
    id,
    lockVersion,
    permission,
    scope,
    unseen,
    hashes: new Map(),
  };
}

/** Each request's own write, followed by those of its children. */
export function planWrites(
  caller: Caller,
  requests: readonly WriteRequest[],
  limit: number = LIMITS.batchOperations,
  storedOf?: StoredOf,
): PlannedWrite[][] {
  const invalid = new InvalidWrites();
  let count = 0;
  const withChildren = (asked: WriteRequest): PlannedWrite[] => {
    if (++count > limit) throw tooManyWrites(limit);
    const creates = asked.action === "create" ? (asked.creates ?? new NewRecord(asked.resource)) : undefined;
    const request = { ...asked, creates };
    const write = invalid.attempt(request, () => planWrite(caller, request, storedOf));
    const parent = creates ?? write?.id;
    const children = parent === undefined ? [] : childRequests(caller, request, parent, limit).flatMap(withChildren);
    return write ? [write, ...children] : children;
  };
  const planned = requests.map(withChildren);
  invalid.throwIfAny();
  return planned;
}

export async function prepareWrite(context: Context, write: PlannedWrite): Promise<void> {
  for (const step of context.engine.writeSteps) {
    if (step.stage !== "before" || !step.prepare || !step.covers(write.resource, write.action)) continue;
    await atErrorPath(write, () => step.prepare?.(context, write));
  }
}

/** Counts the writes against the request's limit, and does their slow work. */
export async function prepareWrites(context: Context, writes: readonly PlannedWrite[]): Promise<void> {
  context.usage?.add("requestWrites", writes.length);
  for (const write of writes) await prepareWrite(context, write);
}

export function withIds(write: PlannedWrite, created: ReadonlyMap<NewRecord, Value>): ReadyWrite {
  const known = <T>(id: T | NewRecord): T | Value => {
    if (!(id instanceof NewRecord)) return id;
    const value = created.get(id);
    if (value === undefined) throw new Error(`A write ran before the ${id.resource.name} that it refers to was made.`);
    return value;
  };
  return {
    ...write,
    id: known(write.id),
    childOf: write.childOf && { ...write.childOf, parent: known(write.childOf.parent) },
    values: new Map([...write.values].map(([field, value]) => [field, known(value)])),
    links: new Map([...write.links].map(([relation, ids]) => [relation, ids.map(known)])),
  };
}

/** The values as the text that a statement binds, by column. */
export function storedValues({
  values,
  hashes,
  logged,
}: Pick<ReadyWrite, "values" | "hashes" | "logged">): Map<Field, string | null> {
  const stored = new Map<Field, string | null>();
  for (const [field, value] of values) {
    const exact = storedTextOf(logged, field.name, value);
    if (exact !== undefined) stored.set(field, exact);
    else if (value === null) stored.set(field, null);
    else stored.set(field, hashOf(field.type) ? (hashes.get(field) ?? null) : field.type.toStored(value));
  }
  return byColumn(stored);
}
