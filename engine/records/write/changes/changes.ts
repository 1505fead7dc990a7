// What a write did to each record, for the history and for hooks.
import { isDeepStrictEqual } from "node:util";
import type { Value } from "../../../model/field-type.js";
import { lockVersionOf } from "../../../model/lookups.js";
import type { ManyToManyRelation, ResourceModel } from "../../../model/model.js";
import type { Context, RecordData } from "../../context.js";
import { idOnly, type Selection } from "../../plan/selection.js";
import { readByIds, RecordsById } from "../../read-by-ids.js";
import type { Held } from "./held.js";
import { piecesOf } from "./pieces.js";

export interface Change {
  readonly resource: ResourceModel;
  readonly action: "create" | "update" | "delete" | "restore";
  readonly id: Value;
  readonly before?: RecordData;
  readonly after?: RecordData;
  readonly secretChanged?: boolean;
  /** The action on the record that it is part of. */
  readonly actionName?: string;
  /** Says which delete it is part of. */
  readonly mark?: string;
  /** Once it is logged, and is kept for a hook alone. */
  readonly held?: Held;
}

export const hasHooks = ({ hooks }: ResourceModel): boolean =>
  hooks.beforeWrite !== undefined || hooks.afterWrite !== undefined || hooks.afterCommit !== undefined;

/** Whether anything takes note of the resource's changes. */
export const isWatched = (resource: ResourceModel): boolean =>
  resource.history || resource.observed || hasHooks(resource) || lockVersionOf(resource) !== undefined;

/** All of a record but its secrets, whoever asks. An inverse side's ids, which can be countless, come only if named. */
export function wholeRecord(resource: ResourceModel, inverse: ReadonlySet<ManyToManyRelation> = new Set()): Selection {
  const lists = [...resource.idLists].filter(([, relation]) => relation.owning || inverse.has(relation));
  return {
    ...idOnly(resource),
    fields: resource.fields.filter(({ type }) => !type.secret),
    idLists: lists.map(([key, relation]) => ({ key, relation })),
    exact: resource.history,
    computed: hasHooks(resource) ? [...resource.computed.values()] : [],
  };
}

/** What has to be read of a record that changes as a side effect. */
export const watchedPart = (resource: ResourceModel): Selection =>
  isWatched(resource) ? wholeRecord(resource) : idOnly(resource);

/** Reads records that this transaction has locked. A snapshot would show those that it has not written as they once were. */
export function readLatest(context: Context, selection: Selection, ids: readonly Value[]): Promise<RecordData[]> {
  return readByIds(context, selection, ids, { lock: context.db.dialect.lockForLatest || undefined });
}

/** Reads locked records whole, by their stored ids, a piece at a time. */
export async function* readPieces(
  context: Context,
  resource: ResourceModel,
  sizes: Iterable<readonly [string, number]>,
): AsyncGenerator<RecordData[]> {
  const selection = wholeRecord(resource);
  for (const piece of piecesOf(sizes)) {
    const ids = piece.map((text) => resource.key.fromText(text));
    yield await readLatest(context, selection, ids);
  }
}

/** Reads the records again, and gives the changes of those that differ. */
export async function changesSince(
  context: Context,
  resource: ResourceModel,
  records: readonly RecordData[],
): Promise<Change[]> {
  const ids = records.map(({ id }) => id as Value);
  const now = new RecordsById(await readLatest(context, wholeRecord(resource), ids));
  return records.flatMap((before): Change[] => {
    const after = now.get(before.id);
    if (!after || isDeepStrictEqual(before, after)) return [];
    return [{ resource, action: "update", id: before.id as Value, before, after }];
  });
}
