import { useSyncExternalStore } from "react";
import type { Row } from "../model/row.js";
import { keepInTab, readFromTab } from "../storage/tab-storage.js";

export const FIRST_CHILDREN = 25;
/** Each open record costs a request when the list is shown. */
const MOST_OPEN = 200;

/** The ids of the open records, the latest last, each with the number of its children that are shown. */
type Open = readonly (readonly [id: string, count: number])[];

const byResource = new Map<string, Open>();
const listeners = new Set<() => void>();

const keyOf = (path: string): string => `haricot.tree.${path}`;

function openIn(path: string): Open {
  const open = byResource.get(path) ?? readFromTab<Open>(keyOf(path)) ?? [];
  byResource.set(path, open);
  return open;
}

function keep(path: string, open: Open): void {
  byResource.set(path, open);
  keepInTab(keyOf(path), open);
  for (const listener of listeners) listener();
}

function subscribe(listener: () => void): () => void {
  listeners.add(listener);
  return () => void listeners.delete(listener);
}

/** A count of 0 closes the record. */
export function showChildren(path: string, id: Row["id"], count: number): void {
  const others = openIn(path).filter(([other]) => other !== String(id));
  keep(path, count === 0 ? others : [...others, [String(id), count] as const].slice(-MOST_OPEN));
}

export function openRecord(path: string, id: Row["id"]): void {
  if (!openIn(path).some(([other]) => other === String(id))) showChildren(path, id, FIRST_CHILDREN);
}

export const closeAll = (path: string): void => keep(path, []);

/** How many of a record's children the list shows. That lasts as long as the browser's tab. */
export function useOpenRecords(path: string): (id: Row["id"]) => number {
  const counts = new Map(useSyncExternalStore(subscribe, () => openIn(path)));
  return (id) => counts.get(String(id)) ?? 0;
}
