// Which rows are records already, and which would break a unique key.
import type { Value } from "../../model/field-type.js";
import { badRequest, messageOf, msg, sentences } from "../../model/message.js";
import type { ResourceModel } from "../../model/model.js";
import { quote } from "../../model/suggest.js";
import type { Caller } from "../../records/context.js";
import { permissionFor, scopeForWriter } from "../../records/plan/access.js";
import { archivedRows } from "../../records/plan/archived.js";
import { allOf, type Condition } from "../../records/plan/condition.js";
import { idAnd, idOnly } from "../../records/plan/selection.js";
import { tenantRows } from "../../records/plan/tenant-rows.js";
import {
  impliedTenant,
  keyByParts,
  keyName,
  keyText,
  type UniqueKey,
  uniqueKeys,
} from "../../records/plan/unique-keys.js";
import { readByIds, readLocked, RecordsById } from "../../records/read-by-ids.js";
import { heldByArchived, mayLearnHolder } from "../../records/write/archive/held-values.js";
import { duplicate, labelsOf } from "../../records/write/conflicts.js";
import { inTurns } from "../in-turns.js";
import { columnFor } from "./columns.js";
import type { Prepared } from "./prepare.js";
import type { StagedImport, ImportItem } from "./staged.js";
import { findIds, keyTextOf, valuesOf } from "./lookup.js";
import { dataName } from "./targets.js";

export function keysFor(caller: Caller, resource: ResourceModel): UniqueKey[] {
  const scope = scopeForWriter(caller, resource);
  return [
    [resource.key.idField],
    ...uniqueKeys(caller, resource).filter((key) => key.every((field) => scope.canRead(field))),
  ];
}

export function chooseKey(caller: Caller, { resource, targets, columns, options }: Prepared): UniqueKey {
  const asked = options.key;
  if (!asked) {
    // A file without ids can still name records, by the fields that their ids are made from.
    const named = keyByParts(caller, resource).filter((key) => key.every(({ name }) => columnFor(columns, name)));
    return (!columnFor(columns, "id") && named[0]) || [resource.key.idField];
  }
  const keys = keysFor(caller, resource);
  const names = asked
    .split(",")
    .map((name) => targets.find(name.trim()))
    .map((target) => target && dataName(target));
  const isNamed = (key: UniqueKey, all: readonly unknown[]): boolean =>
    key.length === all.length && key.every(({ name }) => all.includes(name));
  const tenant = impliedTenant(caller, resource);
  const withoutTenant = names.filter((name) => !tenant || name !== tenant.name);
  const key = keys.find((one) => isNamed(one, names) || isNamed(one, withoutTenant));
  if (!key) {
    const message = msg`import.badKey: ${{ key: quote(asked) }} is no unique key. Use one of: ${{ choices: keys.map(keyName).join("; ") }}.`;
    throw badRequest("key", message);
  }
  const lacking = key.find(({ name }) => !columnFor(columns, name));
  if (lacking) throw badRequest("key", msg`import.noKeyColumn: The file has no column for ${{ field: lacking.name }}.`);
  return key;
}

/** The record that holds each item's key now. An item that repeats an earlier one's is refused. */
async function holdersOf(staged: StagedImport, key: UniqueKey, rows?: Condition): Promise<Map<ImportItem, Value>> {
  const { context, resource, items } = staged;
  const first = new Map<string, ImportItem>();
  const wanted: Value[][] = [];
  await inTurns(key.every(({ name }) => columnFor(staged.columns, name)) ? items : [], (item) => {
    const values = valuesOf(resource, key, item);
    if (!values) return;
    const text = keyText(key, values);
    const earlier = first.get(text)?.row.line;
    if (earlier === undefined) {
      first.set(text, item);
      wanted.push(values);
    } else {
      const message = msg`row.duplicate: Line ${{ line: earlier }} has the same ${{ fields: labelsOf(key) }}.`;
      staged.refuse(item, key[0]?.name, message, "CONFLICT");
    }
  });
  const holders = new Map<ImportItem, Value>();
  for (const [text, id] of await findIds(context, resource, key, wanted, rows)) {
    const item = first.get(text);
    if (item) holders.set(item, id);
  }
  return holders;
}

/** The records that rows will update, as far as their keys are filled yet. It locks and refuses nothing. */
export async function expectedUpdates(staged: StagedImport): Promise<Map<ImportItem, Value>> {
  const { context, resource, items, key } = staged;
  const keyed = items.flatMap((item) => {
    const values = valuesOf(resource, key, item);
    return values ? [{ item, values }] : [];
  });
  const wanted = keyed.map(({ values }) => values);
  const ids = await findIds(context, resource, key, wanted, scopeForWriter(context.caller, resource).rows);
  return new Map(
    keyed.flatMap(({ item, values }) => {
      const id = ids.get(keyText(key, values));
      return id === undefined ? [] : [[item, id] as const];
    }),
  );
}

/** Locks the matched records, and leaves out those that have lost their key since: a row must not overwrite them. */
async function stillHolding(staged: StagedImport, holders: Map<ImportItem, Value>): Promise<[ImportItem, Value][]> {
  const { context, resource, key } = staged;
  if (resource.key.is(key)) return [...holders];
  const lock = context.db.dialect.lockForChange;
  const locked = new RecordsById(await readLocked(context, idAnd(resource, key), [...holders.values()], lock));
  return [...holders].filter(([item, id]) => {
    const record = locked.get(id);
    return record && keyTextOf(key, record) === keyText(key, valuesOf(resource, key, item) ?? []);
  });
}

/** Those of the holders that are archived, and that the caller may learn of. */
async function archivedAmong({ context, resource }: StagedImport, key: UniqueKey, ids: Value[]): Promise<RecordsById> {
  const [archived, scope] = [archivedRows(resource), scopeForWriter(context.caller, resource)];
  const isTold = archived && permissionFor(context.caller, resource, "read") && mayLearnHolder(scope, key);
  const rows = allOf(archived, scope.rows);
  return new RecordsById(isTold ? await readByIds(context, idOnly(resource), ids, { rows }) : []);
}

/** Gives each item that is an update its record's id. */
export async function matchRecords(staged: StagedImport): Promise<void> {
  const { context, resource, key } = staged;
  const { caller } = context;
  const { rows } = scopeForWriter(caller, resource);
  const holders = await holdersOf(staged, key, rows);
  for (const [item, id] of await stillHolding(staged, holders)) item.id = id;

  const updates = new Map(staged.items.flatMap((item) => (item.id === undefined ? [] : [[item.id, item] as const])));
  for (const other of [[resource.key.idField], ...uniqueKeys(caller, resource)]) {
    if (keyName(other) === keyName(key) && !rows) continue;
    // An id says the same as its parts, and more exactly.
    if (keyByParts(caller, resource).some((parts) => keyName(parts) === keyName(other)) && resource.key.is(key))
      continue;
    const isId = resource.key.is(other);
    // Where a key is unique across tenants, the write meets another tenant's value, and says no more than any write.
    const held = await holdersOf(staged, other, tenantRows(caller, resource));
    const archived = await archivedAmong(staged, other, [...held.values()]);
    for (const [item, holder] of held) {
      // An update keeps its id whatever the file says, and another row may be giving its value up.
      if (item.id === holder || (isId ? item.id !== undefined : updates.has(holder))) continue;
      const mayUpdate = item.id === undefined && keyName(other) !== keyName(key);
      const advice = mayUpdate && msg`row.setKey: To update it, set the option key to ${{ key: keyName(other) }}.`;
      const reason = archived.get(holder)
        ? heldByArchived(resource, other, holder)
        : messageOf(duplicate(resource, other));
      staged.refuse(item, other[0]?.name, sentences(reason, advice), "CONFLICT");
    }
  }
}
