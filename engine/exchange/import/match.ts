// Which rows are records already, and which would break a unique key.
import type { Value } from "../../model/field-type.js";
import type { ResourceModel } from "../../model/model.js";
import { quote } from "../../model/suggest.js";
import type { Caller, Context } from "../../records/context.js";
import { scopeForWriter } from "../../records/plan/access.js";
import type { Condition } from "../../records/plan/condition.js";
import { idOnly } from "../../records/plan/selection.js";
import { badRequest } from "../../records/plan/access-scope.js";
import { readLocked, RecordsById } from "../../records/read-by-ids.js";
import { chunksOf } from "../../records/sql/chunks.js";
import { duplicate } from "../../records/write/conflicts.js";
import { inTurns } from "../in-turns.js";
import type { Draft, Entry } from "./draft.js";
import { findIds, type Key, keyText, valuesOf } from "./lookup.js";
import { dataName, type Targets, uniqueKeys } from "./targets.js";

export const keyName = (key: Key): string => key.map(({ name }) => name).join(",");

export function keysFor(caller: Caller, resource: ResourceModel): Key[] {
  const scope = scopeForWriter(caller, resource);
  return [[resource.id], ...uniqueKeys(resource).filter((key) => key.every((field) => scope.canRead(field)))];
}

export function chooseKey(caller: Caller, draft: Draft, targets: Targets, asked: string | undefined): Key {
  if (!asked) return [draft.resource.id];
  const keys = keysFor(caller, draft.resource);
  const names = asked
    .split(",")
    .map((name) => targets.find(name.trim()))
    .map((target) => target && dataName(target));
  const key = keys.find((one) => one.length === names.length && one.every(({ name }) => names.includes(name)));
  if (!key) throw badRequest("key", `${quote(asked)} is no unique key. Use one of: ${keys.map(keyName).join("; ")}.`);
  const lacking = key.find(({ name }) => !draft.columnFor(name));
  if (lacking) throw badRequest("key", `The file has no column for ${lacking.name}.`);
  return key;
}

/** The record that holds each entry's key now. An entry that repeats an earlier one's is refused. */
async function holdersOf(context: Context, draft: Draft, key: Key, rows?: Condition): Promise<Map<Entry, Value>> {
  const { resource, entries } = draft;
  const first = new Map<string, Entry>();
  const wanted: Value[][] = [];
  await inTurns(key.every(({ name }) => draft.columnFor(name)) ? entries : [], (entry) => {
    const values = valuesOf(resource, key, entry);
    if (!values) return;
    const text = keyText(key, values);
    const earlier = first.get(text)?.row.line;
    if (earlier === undefined) {
      first.set(text, entry);
      wanted.push(values);
    } else {
      const what = key.map(({ label }) => label.toLowerCase()).join(" and ");
      draft.refuse(entry, key[0]?.name, `Line ${earlier} has the same ${what}.`, "CONFLICT");
    }
  });
  const holders = new Map<Entry, Value>();
  for (const [text, id] of await findIds(context, resource, key, wanted, rows)) {
    const entry = first.get(text);
    if (entry) holders.set(entry, id);
  }
  return holders;
}

/** The records that rows will update, as far as their keys are filled yet. It locks and refuses nothing. */
export async function expectedUpdates(context: Context, draft: Draft, key: Key): Promise<Map<Entry, Value>> {
  const { resource, entries } = draft;
  const keyed = entries.flatMap((entry) => {
    const values = valuesOf(resource, key, entry);
    return values ? [{ entry, values }] : [];
  });
  const wanted = keyed.map(({ values }) => values);
  const ids = await findIds(context, resource, key, wanted, scopeForWriter(context.caller, resource).rows);
  return new Map(
    keyed.flatMap(({ entry, values }) => {
      const id = ids.get(keyText(key, values));
      return id === undefined ? [] : [[entry, id] as const];
    }),
  );
}

/** Locks the matched records, and leaves out those that have lost their key since: a row must not overwrite them. */
async function stillHolding(
  context: Context,
  { resource }: Draft,
  key: Key,
  holders: ReadonlyMap<Entry, Value>,
): Promise<[Entry, Value][]> {
  if (key.length === 1 && key[0] === resource.id) return [...holders];
  const selection = { ...idOnly(resource), fields: [...new Set([resource.id, ...key])] };
  const held: [Entry, Value][][] = [];
  for (const chunk of chunksOf([...holders])) {
    const ids = chunk.map(([, id]) => id);
    const locked = new RecordsById(await readLocked(context, selection, ids, context.db.dialect.lockForChange));
    held.push(
      chunk.filter(([entry, id]) => {
        const record = locked.get(id);
        const now = record && key.map(({ name }) => record[name]);
        return now && keyText(key, now) === keyText(key, valuesOf(resource, key, entry) ?? []);
      }),
    );
  }
  return held.flat();
}

/** Gives each entry that is an update its record's id. */
export async function matchRecords(context: Context, draft: Draft, key: Key): Promise<void> {
  const { resource } = draft;
  const { rows } = scopeForWriter(context.caller, resource);
  const holders = await holdersOf(context, draft, key, rows);
  for (const [entry, id] of await stillHolding(context, draft, key, holders)) entry.id = id;

  const updates = new Map(
    draft.entries.flatMap((entry) => (entry.id === undefined ? [] : [[entry.id, entry] as const])),
  );
  for (const other of [[resource.id], ...uniqueKeys(resource)]) {
    if (keyName(other) === keyName(key) && !rows) continue;
    const isId = other[0] === resource.id && other.length === 1;
    for (const [entry, holder] of await holdersOf(context, draft, other)) {
      // An update keeps its id whatever the file says, and another row may be giving its value up.
      if (entry.id === holder || (isId ? entry.id !== undefined : updates.has(holder))) continue;
      const advice =
        entry.id === undefined && keyName(other) !== keyName(key)
          ? ` To update it, set the option key to ${keyName(other)}.`
          : "";
      draft.refuse(entry, other[0]?.name, `${duplicate(resource, other).message}${advice}`, "CONFLICT");
    }
  }
}
