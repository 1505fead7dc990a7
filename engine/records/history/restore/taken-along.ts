// Finds in the log what one record's delete took along and cleared. Only ids are kept: the values are read later.
import type { Value } from "../../../model/field-type.js";
import { grouped } from "../../../model/grouped.js";
import { foldId } from "../../../model/id-format.js";
import { keyNameOf } from "../../../model/lookups.js";
import type { BelongsToRelation, ResourceModel } from "../../../model/model.js";
import type { Context, RecordData } from "../../context.js";
import { reachedByDelete, type Referrer, referrersOf } from "../../write/cascade/referrers.js";
import type { Held } from "../../write/changes/held.js";
import { eachSideEffect, type SideEffects, sideEffectsOf } from "../delete-marks.js";
import { type LogEntry, hasAction, hasNoLater, ofResource } from "../entries.js";
import { needsSecret } from "../restorable.js";

/** A record that is to come back. */
export interface Taken {
  readonly resource: ResourceModel;
  readonly key: string;
  readonly entryId: string;
  readonly bytes: number;
  /** The key of what it points to, for each of `parentsOf` its resource. */
  readonly parents: readonly (string | undefined)[];
}

/** A reference or link that a record has lost. */
export interface Cleared {
  readonly relation: Referrer;
  readonly id: Value;
  readonly target: Value;
}

export interface Along {
  readonly taken: readonly Taken[];
  readonly cleared: readonly Cleared[];
}

export const NOTHING_ALONG: Along = { taken: [], cleared: [] };

/** Tells a record from those of all resources. */
export const keyOf = ({ name }: ResourceModel, id: unknown): string => `${name} ${String(id)}`;

export const parentsOf = ({ relations }: ResourceModel): BelongsToRelation[] =>
  relations.filter((relation) => relation.kind === "belongsTo");

/** The ids that a record has in a relation. */
export function targetsIn(record: RecordData, relation: Referrer): Value[] {
  return [record[keyNameOf(relation)] ?? []].flat() as Value[];
}

/** Skips a record that has a later entry: it has been restored separately. */
async function readTaken(context: Context, resource: ResourceModel, along: SideEffects, held: Held): Promise<Taken[]> {
  const [taken, relations] = [[] as Taken[], parentsOf(resource)];
  const conditions = [ofResource(context, resource), hasAction("delete"), hasNoLater(context, resource)];
  for await (const { id: entryId, bytes, before } of eachSideEffect(context, along, conditions)) {
    const key = keyOf(resource, before.id);
    const parents = relations.map((one) => targetsIn(before, one).map((id) => keyOf(one.target, id))[0]);
    held.addIds([key, entryId, ...parents.filter((parent) => parent !== undefined)]);
    taken.push({ resource, key, entryId, bytes, parents });
  }
  return taken;
}

/** Skips an id that has been created again since: it names another record. */
async function readCleared(
  context: Context,
  relations: Referrer[],
  along: SideEffects,
  held: Held,
): Promise<Cleared[]> {
  const cleared: Cleared[] = [];
  for (const [source, own] of grouped(relations, (relation) => relation.source)) {
    const conditions = [ofResource(context, source), hasAction("update"), hasNoLater(context, source, "create")];
    for await (const { before, after, recordId } of eachSideEffect(context, along, conditions)) {
      for (const relation of own) {
        const kept = new Set(targetsIn(after, relation));
        for (const target of targetsIn(before, relation).filter((id) => !kept.has(id))) {
          held.addIds([recordId]);
          cleared.push({ relation, id: before.id as Value, target });
        }
      }
    }
  }
  return cleared;
}

/** One delete can be of many records. An existing table's key may ignore letter case, and so does this. */
function descendantsOf(root: string, all: readonly Taken[]): Taken[] {
  const children = new Map<string, Taken[]>();
  const fold = (key: string): string => key.replace(/(?<= ).*/s, foldId);
  for (const child of all) {
    for (const [place, { onDelete }] of parentsOf(child.resource).entries()) {
      const key = onDelete === "cascade" ? child.parents[place] : undefined;
      const parent = key && fold(key);
      if (parent !== undefined && !children.get(parent)?.push(child)) children.set(parent, [child]);
    }
  }
  const found = new Set(children.get(fold(root)));
  for (const { key } of found) for (const child of children.get(fold(key)) ?? []) found.add(child);
  return [...found].filter(({ key }) => key !== root);
}

export async function findAlong(
  context: Context,
  resource: ResourceModel,
  deletion: LogEntry,
  held: Held,
): Promise<Along> {
  const reaching = reachedByDelete(resource)
    .flatMap(referrersOf)
    .filter(({ source }) => source.history);
  const cascading = reaching.filter(({ onDelete, source }) => onDelete === "cascade" && !needsSecret(source));
  const clearing = reaching.filter(({ onDelete }) => onDelete === "clear");
  const along = cascading.length + clearing.length > 0 ? await sideEffectsOf(context, deletion) : undefined;
  if (!along) return NOTHING_ALONG;
  const all: Taken[][] = [];
  for (const source of new Set(cascading.map((relation) => relation.source)))
    all.push(await readTaken(context, source, along, held));
  return {
    taken: descendantsOf(keyOf(resource, deletion.before.id), all.flat()),
    cleared: await readCleared(context, clearing, along, held),
  };
}
