// A supplied id is kept, and the ids that are handed out afterwards are larger.
import { generatorOf } from "../../db/ids/generator-of.js";
import { Key } from "../../model/key.js";
import { apiError, labelOf, msg } from "../../model/message.js";
import { isNumberedPart } from "../../model/parts.js";
import { tenantRows } from "../../records/plan/tenant-rows.js";
import { executorForIds } from "../../records/write/steps/draw-ids.js";
import { valueOrNone } from "./lookup.js";
import type { StagedImport, ImportItem } from "./staged.js";

interface SuppliedIds {
  /** Moves their generator past them. No rollback undoes that. */
  reserve(): Promise<void>;
}

const isCounted = ({ resource }: StagedImport): boolean =>
  ["database", "sequence", "counter"].includes(resource.idSource.kind);
const suppliedIn = (staged: StagedImport): ImportItem[] =>
  isCounted(staged) && staged.resource.key.type.column.kind.match(/int/)
    ? staged.items.filter(({ id, givenId }) => id === undefined && givenId !== undefined)
    : [];
const numberOf = ({ givenId }: ImportItem): bigint => BigInt(givenId as number | string);

const TOO_LARGE = msg`cell.idTooLarge: Is so large that later records would run out of ids.`;

/** One typing mistake must not use up the remaining ids for good. */
const leavesNoRoom = (id: bigint): boolean => (id > 2_000_000_000n && id < 2n ** 31n) || id > 9n * 10n ** 18n;

/** The ids below `free` may be in a block that another application has drawn, and has not used up yet. */
function checkId(staged: StagedImport, item: ImportItem, free: bigint): void {
  const id = numberOf(item);
  if (id < 1n) staged.refuse(item, "id", msg`cell.idTooSmall: Must be at least 1. Leave it empty to have one given.`);
  else if (leavesNoRoom(id)) staged.refuse(item, "id", TOO_LARGE);
  else if (id < free) {
    const message = msg`cell.idInBlock: Another application may still give this id to a record. Leave it empty to have one given, or use ${{ free: String(free) }} or more.`;
    staged.refuse(item, "id", message);
  }
}

/** The same for a part of a composite key that the database numbers. */
function admitSuppliedParts(staged: StagedImport): SuppliedIds | undefined {
  const { context, resource, items } = staged;
  const { key } = resource;
  const part = key.fields.find(isNumberedPart);
  if (!part) return undefined;
  const numbers = items.flatMap((item) => {
    const { id, givenId, data } = item;
    const inId = givenId === undefined ? undefined : key.split(key.toText(givenId))[key.fields.indexOf(part)];
    const given = id === undefined ? (inId ?? valueOrNone(part, data[part.name])) : undefined;
    if (given === undefined) return [];
    const number = BigInt(given as number | string);
    if (leavesNoRoom(number)) staged.refuse(item, part.name, TOO_LARGE);
    return number;
  });
  if (numbers.length === 0) return undefined;
  const last = numbers.reduce((most, number) => (number > most ? number : most));
  const generator = generatorOf(context.db.dialect, {
    ...resource,
    key: new Key(part),
    idSource: { kind: "database" },
  });
  return {
    async reserve() {
      const state = await generator?.peek(context.db);
      if (state && last >= state.next) await generator?.reserve(context.db, last, last);
    },
  };
}

/**
 * All tenants draw on one supply of ids. With ids of its own choosing, one could use that up, learn which the others
 * have, or take the id of a record that another may yet restore.
 */
function refuseSuppliedIds(staged: StagedImport): void {
  const { resource, items } = staged;
  const part = resource.key.hasParts ? resource.key.fields.find(isNumberedPart) : undefined;
  if (resource.key.hasParts ? !part : resource.idSource.kind === "client") return;
  const message = msg`cell.idInTenant: There is no ${{ label: labelOf(resource) }} with this id. Leave it empty for a new one.`;
  for (const item of items.filter(({ id }) => id === undefined)) {
    if (item.givenId !== undefined) staged.refuse(item, "id", message);
    else if (part && valueOrNone(part, item.data[part.name]) !== undefined) staged.refuse(item, part.name, message);
  }
}

/** Checks the ids that the file gives its new records. Undefined where no generator has to follow them. */
export async function admitSuppliedIds(staged: StagedImport): Promise<SuppliedIds | undefined> {
  const { context, resource, items } = staged;
  if (tenantRows(context.caller, resource)) {
    refuseSuppliedIds(staged);
    return undefined;
  }
  if (resource.key.hasParts) return admitSuppliedParts(staged);
  const supplied = suppliedIn(staged);
  if (supplied.length === 0) return undefined;
  const db = executorForIds(context, resource);
  const generator = generatorOf(db.dialect, resource);
  const state = await generator?.peek(db);
  for (const item of supplied) checkId(staged, item, state?.hasBlocks ? state.next : 1n);
  if (!generator || !state) return undefined;

  const ids = supplied.map(numberOf);
  const first = ids.reduce((least, id) => (id < least ? id : least));
  let last = ids.reduce((most, id) => (id > most ? id : most));
  if (last < state.next) return undefined;
  // To draw, the generator would have to move first, and after a dry run or a failure the file would be refused.
  for (const item of state.hasBlocks && !staged.problems.any ? items : [])
    if (item.id === undefined) item.givenId ??= resource.key.fromText(String(++last));
  return {
    async reserve() {
      if ((await generator.reserve(db, first, last)) || !state.hasBlocks) return;
      const message = msg`import.idsDrawn: Some of the file's ids may have been drawn for other records during the import. Leave the ids empty, or use larger ones.`;
      throw apiError("CONFLICT", message);
    },
  };
}
