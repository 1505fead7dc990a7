import type { ResourceModel } from "../../model/model.js";
import type { Context } from "../../records/context.js";
import type { LogEntry } from "../../records/history/entries.js";
import { readHead } from "../../records/history/positions.js";
import { countInPiece } from "../../records/history/read-entries.js";
import { countFitting } from "../../records/list.js";
import { everyRecord } from "../../records/plan/archived.js";
import { cursorAt, cursorOf, movedOn, readCursor } from "./cursor.js";
import { type ChangeEvent, eventsOf } from "./events.js";
import { readBatch, shortened } from "./log.js";
import { measureRecords } from "./measure-records.js";
import { planWatch, type Watch } from "./watch.js";

interface FeedChange extends Pick<ChangeEvent, "cursor" | "action" | "id" | "record"> {
  /** The resource's path. */
  readonly resource: string;
}

export interface FeedPage {
  readonly data: FeedChange[];
  readonly next: string;
  /** The log goes on past `next`, although the page may be short or empty. */
  readonly more: boolean;
}

const entriesOf = ({ scope }: Watch, entries: readonly LogEntry[]): LogEntry[] =>
  entries.filter(({ resource }) => resource === scope.resource);

/** With no cursor, an empty page whose `next` stands for now. */
export async function readChanges(
  context: Context,
  resources: readonly ResourceModel[],
  after: string | undefined,
  limit: number,
): Promise<FeedPage> {
  // A copy that is kept by this feed must not take archiving for a delete.
  const watches = resources.map((resource) => planWatch(context.caller, { resource, archived: everyRecord(resource) }));
  const head = await readHead(context.engine.db);
  const from = after === undefined ? head : readCursor(context.engine, after, head);
  const batch = await readBatch(context, { resources, from, head }, limit);
  const sizes = new Map<LogEntry, number>();
  for (const watch of watches) {
    const own = entriesOf(watch, batch.entries);
    for (const [entry, bytes] of await measureRecords(context, watch.selection, own)) sizes.set(entry, bytes);
  }
  const { entries, reached } = shortened(batch, countInPiece(batch.entries.map((entry) => sizes.get(entry) ?? 0)));
  const last = entries.at(-1);
  const next = reached < head ? movedOn(last ? cursorOf(last) : (after ?? ""), reached) : cursorAt(head, Date.now());

  const byPosition = new Map<string, FeedChange>();
  for (const watch of watches) {
    const [events = []] = await eventsOf(context, [watch], entriesOf(watch, entries));
    for (const { position, cursor, action, id, record } of events)
      byPosition.set(String(position), { cursor, resource: watch.scope.resource.path, action, id, record });
  }
  const all = entries.flatMap(({ position }) => byPosition.get(position ?? "") ?? []);
  const data = context.responseBytes === undefined ? all : all.slice(0, countFitting(all, context.responseBytes));
  return data.length < all.length
    ? { data, next: data.at(-1)?.cursor ?? next, more: true }
    : { data, next, more: reached < head };
}
