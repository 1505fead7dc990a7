// The foreign keys through which a delete reaches past the declared relations, and all that lie behind them.
import { type IncomingKey, incomingKeysReader } from "../../../db/catalog/incoming-keys.js";
import type { Outline } from "../../../db/catalog/outline.js";
import { asInCatalog } from "../../../db/catalog/own-schema.js";
import type { ManyToManyRelation, ResourceModel } from "../../../model/model.js";
import { isSameTable, tableId, type TableRef } from "../../../model/table-ref.js";
import type { Context } from "../../context.js";
import { keysOf, referrersOf } from "../cascade/referrers.js";

export interface KeyToFollow extends IncomingKey {
  /** The class that has its table, if any. */
  readonly resource?: ResourceModel;
  /** It stands for the links that the pipeline removes itself, to which other rows refer in turn. */
  readonly isLink?: boolean;
}

export interface UndeclaredKeys {
  readonly all: readonly KeyToFollow[];
  /** When the pipeline deletes a record, it has dealt with the declared relations. These are left to the database. */
  leftBy(resource: ResourceModel): readonly KeyToFollow[];
  /** When the database deletes a row, every key acts, declared or not. */
  pointingTo(table: TableRef): readonly KeyToFollow[];
  /** The columns that decide what these keys do to a row of the table. */
  columnsOf(table: TableRef): string[];
}

interface LostLinks {
  readonly link: ManyToManyRelation["link"];
  /** Those that point to the record. */
  readonly columns: readonly string[];
}

/** The join tables that lose rows with a record. */
export function linksLostWith(resource: ResourceModel): LostLinks[] {
  const owned = [...resource.idLists.values()].filter(({ owning }) => owning);
  const cleared = referrersOf(resource)
    .filter((one) => one.kind === "manyToMany")
    .filter(({ onDelete }) => onDelete === "clear");
  return [
    ...owned.map(({ link }) => ({ link, columns: link.sourceColumns })),
    ...cleared.map(({ link }) => ({ link, columns: link.targetColumns })),
  ];
}

/** `reached` are the resources whose records the pipeline may delete. */
export async function findUndeclaredKeys(
  { db, engine }: Context,
  outline: Outline,
  reached: readonly ResourceModel[],
): Promise<UndeclaredKeys> {
  const idOf = (table: TableRef): string => outline.tableKey(tableId(asInCatalog(outline, table)));
  const listOf = (columns: readonly string[]): string => JSON.stringify(columns.map(outline.columnKey).toSorted());
  const resources = new Map(engine.model.resources.map((resource) => [idOf(resource.table), resource]));
  const readKeys = incomingKeysReader(db, outline);
  const byTarget = new Map<string, KeyToFollow[]>();
  const pointingTo = (table: TableRef): KeyToFollow[] => byTarget.get(idOf(table)) ?? [];

  async function read(tables: readonly TableRef[]): Promise<void> {
    const unread = tables.filter((table) => !byTarget.has(idOf(table))).map((table) => asInCatalog(outline, table));
    if (unread.length === 0) return;
    for (const table of unread) byTarget.set(idOf(table), []);
    for (const key of await readKeys(unread))
      pointingTo(key.target).push({ ...key, resource: resources.get(idOf(key.table)) });
  }

  function leftBy(resource: ResourceModel): KeyToFollow[] {
    const links = linksLostWith(resource).map(({ link, columns }) => ({ table: link.table, toTarget: columns }));
    const declared = [...referrersOf(resource).map(keysOf), ...links];
    const isDeclared = (key: IncomingKey): boolean =>
      declared.some(
        ({ table, toTarget }) => idOf(table) === idOf(key.table) && listOf(toTarget) === listOf(key.columns),
      );
    const toLinks = links
      .filter(({ table }) => pointingTo(table).length > 0)
      .map(({ table, toTarget }): KeyToFollow => ({
        table: asInCatalog(outline, table),
        columns: toTarget,
        target: asInCatalog(outline, resource.table),
        targetColumns: resource.key.fields.map(({ column }) => column),
        onDelete: "cascade",
        isLink: true,
      }));
    return [...pointingTo(resource.table).filter((key) => !isDeclared(key)), ...toLinks];
  }

  await read([...reached, ...reached.flatMap(linksLostWith).map(({ link }) => link)].map(({ table }) => table));
  const left = new Map(reached.map((resource) => [resource, leftBy(resource)]));
  const all = new Set<KeyToFollow>();
  for (let wave = [...left.values()].flat(); wave.length > 0;) {
    for (const key of wave) all.add(key);
    const losing = wave.filter(({ onDelete }) => onDelete === "cascade").map(({ table }) => table);
    await read(losing);
    wave = [...new Set(losing.flatMap(pointingTo))].filter((key) => !all.has(key));
  }
  const isIt = (one: TableRef, other: TableRef): boolean => isSameTable(one, other, outline.tableKey);
  return {
    all: [...all],
    leftBy: (resource) => left.get(resource) ?? [],
    pointingTo,
    columnsOf: (table) =>
      [...all].flatMap((key) => [
        ...(isIt(key.table, table) ? key.columns : []),
        ...(isIt(key.target, table) ? key.targetColumns : []),
      ]),
  };
}
