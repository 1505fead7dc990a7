import type { Value } from "../../../model/field-type.js";
import type { Context } from "../../context.js";
import { currentOf, lockFor } from "../steps/current.js";
import type { Group } from "../steps/step.js";
import type { ReadyWrite } from "../plan/plan.js";
import { bytesOf, mayExceedPiece, measure, piecesOf } from "../changes/pieces.js";

const bytesSent = ({ values, links }: ReadyWrite): number => bytesOf([...values.values(), ...links.values()]);

/** The size of each write's record as it stands. The records are locked, so that none grows before it is read. */
async function storedSizes({ db }: Context, group: Group): Promise<number[]> {
  const { resource, action } = group[0];
  const selection = currentOf(group);
  if (action === "create" || !mayExceedPiece(selection, group.length)) return [];
  const ids = group.map(({ id }) => resource.key.toText(id as Value));
  const sizes = await measure(db, selection, ids, { lock: lockFor(db, action) });
  // A key that ignores letter case can come back in another spelling.
  const largest = [...sizes.values()].reduce((most, bytes) => Math.max(most, bytes), 0);
  return ids.map((id) => sizes.get(id) ?? largest);
}

/** The group as smaller ones, in order, each with records that can be read at once. */
export async function splitGroup(context: Context, group: Group): Promise<Group[]> {
  if (group.length === 1) return [group];
  const stored = await storedSizes(context, group);
  return [...piecesOf(group.map((write, position) => [write, bytesSent(write) + (stored[position] ?? 0)] as const))];
}
