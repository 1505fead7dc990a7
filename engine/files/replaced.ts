// A file that has been replaced or removed is left to those who could bring it back with a revert, so that taking it off
// a public record unpublishes it.
import { sql } from "../db/sql.js";
import type { Value } from "../model/field-type.js";
import { addressesIn, addressOf } from "../model/fields/file-address.js";
import type { Caller, Context } from "../records/context.js";
import { ofResource } from "../records/history/entries.js";
import { ofOwnTenant } from "../records/history/logged-tenants.js";
import { readPiece } from "../records/history/read-entries.js";
import { passesWriteRule, type Permission, permissionFor } from "../records/plan/access.js";
import { historyPermission } from "../records/plan/log-access.js";
import { tenantRows } from "../records/plan/tenant-rows.js";
import type { Place } from "./attachments.js";
import { HOLDERS } from "./file-table.js";
import { anyOf, type Files, holdsOneOf, isAt } from "./holders.js";

const MOST_ENTRIES = 100;

export function mayBringBack(
  caller: Caller,
  { resource, field }: Place,
): [read: Permission, update: Permission] | undefined {
  if (!resource.history || field.readOnly || !passesWriteRule(caller, resource, field)) return undefined;
  const [read, update] = [historyPermission(caller, resource), permissionFor(caller, resource, "update")];
  return read && update && [read, update];
}

export const isConfined = (caller: Caller, { resource }: Place): boolean => tenantRows(caller, resource) !== undefined;

/** A record that has moved here must not show the files that it lost while it was another tenant's. */
export async function lostInOwnTenant(context: Context, place: Place, files: Files): Promise<Files> {
  const { resource, field } = place;
  const holders = sql`select h.record_id from ${HOLDERS} h where ${holdsOneOf(context, files)} and ${isAt(context.db, place)}`;
  const conditions = [
    ofResource(context, resource),
    sql`record_id in (${holders})`,
    anyOf(files.map(({ id }) => sql`old_values like ${`%${id}%`}`)),
  ];
  const { entries } = await readPiece(context, conditions, "id desc", MOST_ENTRIES);
  const wanted = new Set(files.map(addressOf));
  const heldBefore = ({ before }: (typeof entries)[number]): string[] =>
    addressesIn(before[field.name] as Value | undefined)
      .map(addressOf)
      .filter((address) => wanted.has(address));
  const holding = entries.filter((entry) => heldBefore(entry).length > 0);
  const held = new Set((await ofOwnTenant(context, resource, holding)).flatMap(heldBefore));
  const lost = files.filter((file) => held.has(addressOf(file)));
  const rest = files.filter((file) => !lost.includes(file));
  // The entries of some files may have crowded out those of the others.
  return lost.length > 0 && rest.length > 0 ? [...lost, ...(await lostInOwnTenant(context, place, rest))] : lost;
}
