// Turns each upsert among a request's writes into the create or the update that it comes to.
import { withDigitsOf } from "../../../model/exact-json.js";
import { grouped } from "../../../model/grouped.js";
import { apiError, labelOf, msg } from "../../../model/message.js";
import type { Context, RecordData } from "../../context.js";
import { keyName, type UniqueKey } from "../../plan/unique-keys.js";
import type { NewRecord, WriteRequest } from "../../requests.js";
import { labelsOf } from "../conflicts.js";
import { InvalidWrites, withErrorPath } from "../error-path.js";
import { foundFor, mapReferences } from "../plan/map-references.js";
import { seenVersionIn } from "../plan/seen-version.js";
import { type Holder, Holders } from "./holders.js";
import { type KeyValues, readKey, readKeyValues } from "./key.js";

export interface Upsert {
  readonly request: WriteRequest;
  readonly holders: Holders;
  readonly values: KeyValues;
}

/** The record that an upsert has found, in place of the one that it would have created. */
type Found = Map<NewRecord, Holder>;

/** Checks the keys and their values. Upserts by one key of one resource share their holders. */
export function planUpserts(context: Context, requests: readonly WriteRequest[]): Upsert[] {
  const shared = new Map<string, Holders>();
  const invalid = new InvalidWrites();
  const upserts = requests.flatMap((request) => {
    const { resource, upsert: names, data } = request;
    if (!names) return [];
    const plan = (): Upsert => {
      const key = readKey(context.caller, resource, names);
      const name = `${resource.name} ${keyName(key)}`;
      const holders = shared.get(name) ?? new Holders(context, resource, key);
      shared.set(name, holders);
      return { request, holders, values: readKeyValues(context.caller, key, data) };
    };
    return invalid.attempt(request, plan) ?? [];
  });
  invalid.throwIfAny();
  return upserts;
}

const valuesWith = (found: Found, { holders, values }: Upsert): KeyValues =>
  values.map((value, place) => foundFor(found, value, holders.key[place]?.relation?.target));

/** In few statements. A key can hold what an earlier upsert finds, so it takes a round for each such level. */
async function loadHolders(upserts: readonly Upsert[]): Promise<void> {
  const found: Found = new Map();
  for (let waiting = upserts; waiting.length > 0;) {
    const open = new Set<unknown>(waiting.map(({ request }) => request.creates));
    const mustWait = ({ values }: Upsert): boolean => values.some((value) => open.has(value));
    const ready = waiting.filter((upsert) => !mustWait(upsert));
    for (const [holders, ofKey] of grouped(ready, (upsert) => upsert.holders))
      await holders.load(ofKey.map((upsert) => ({ values: valuesWith(found, upsert), place: upsert.request })));
    for (const upsert of ready) {
      const holder = upsert.holders.holderOf(valuesWith(found, upsert));
      if (upsert.request.creates && holder !== undefined) found.set(upsert.request.creates, holder);
    }
    waiting = waiting.filter(mustWait);
  }
}

/** The key only finds the record. It may be spelt otherwise than it is stored, or be closed to updates. */
function withoutKey(data: RecordData, key: UniqueKey): unknown {
  const names = key.flatMap(({ name, relation }) => (relation ? [name, relation.name] : name));
  return withDigitsOf(data, Object.fromEntries(Object.entries(data).filter(([name]) => !names.includes(name))));
}

function asItTurnsOut(request: WriteRequest, key: UniqueKey, holder: Holder | undefined): WriteRequest {
  const { resource, data, versions } = request;
  if (holder !== undefined)
    return { ...request, action: "update", id: holder, creates: undefined, data: withoutKey(data as RecordData, key) };
  const invalid = new InvalidWrites();
  const lockVersion = invalid.attempt(request, () => seenVersionIn({ ...request, action: "update" })) ?? null;
  invalid.throwIfAny();
  if (!versions && lockVersion === null) return request;
  const message = msg`upsert.gone: No ${{ label: labelOf(resource) }} has this ${{ fields: labelsOf(key) }} now. To create one, send no version.`;
  throw withErrorPath(request, apiError("STALE", message));
}

export async function resolveUpserts(
  requests: readonly WriteRequest[],
  upserts: readonly Upsert[],
): Promise<WriteRequest[]> {
  await loadHolders(upserts);
  const byRequest = new Map(upserts.map((upsert) => [upsert.request, upsert]));
  const allHolders = new Set(upserts.map(({ holders }) => holders));
  const found: Found = new Map();
  const resolved: WriteRequest[] = [];
  for (const asked of requests) {
    const { resource, creates } = asked;
    const data = mapReferences(resource, asked.data, (id, _name, target) => foundFor(found, id, target));
    let request: WriteRequest = { ...asked, id: foundFor(found, asked.id, resource), data };
    const upsert = byRequest.get(asked);
    if (upsert) {
      const { holders } = upsert;
      const values = valuesWith(found, upsert);
      // An earlier write may have led a reference to another record than it first seemed to.
      await holders.load([{ values, place: asked }]);
      const holder = holders.holderOf(values);
      if (creates && holder !== undefined) found.set(creates, holder);
      request = asItTurnsOut(request, holders.key, holder);
    }
    for (const holders of allHolders) if (holders.resource === resource) await holders.follow(request);
    resolved.push(request);
  }
  return resolved;
}
