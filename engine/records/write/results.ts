// The records that many writes leave behind.
import type { SqlText } from "../../db/sql.js";
import type { Value } from "../../model/field-type.js";
import { grouped } from "../../model/grouped.js";
import type { ResourceModel } from "../../model/model.js";
import type { Context, RecordData } from "../context.js";
import { planSelection } from "../plan/plan-selection.js";
import type { Selection } from "../plan/selection.js";
import type { AccessScope } from "../plan/access-scope.js";
import { readByIds, RecordsById } from "../read-by-ids.js";
import type { SelectRequest, WriteRequest } from "../requests.js";
import { Held, HELD_BYTES } from "./changes/held.js";
import { mayExceedPiece, measure, piecesOf } from "./changes/pieces.js";
import type { PlannedWrite } from "./plan/plan.js";

/** A response is in memory several times over: as records, as JSON and as bytes. */
const RESPONSE_BYTES = HELD_BYTES / 4;

export interface ResultOptions {
  readonly select: SelectRequest;
  /** Read in its place where the records are too large for a response. Without it, too much is refused. */
  readonly ifTooLarge?: SelectRequest;
}

/** One resource's records. */
interface Wanted {
  readonly scope: AccessScope;
  readonly selection: Selection;
  readonly lock?: SqlText;
  readonly sizes: readonly (readonly [Value, number])[];
}

/**
 * An upsert reads before it waits for its record. If it then has nothing to change, a snapshot would still show that
 * record as it was before the wait, or not at all.
 */
export const lockForResult = ({ db }: Context, { upsert }: Pick<WriteRequest, "upsert">): SqlText | undefined =>
  (upsert && db.dialect.lockForLatest) || undefined;

const planResult = (scope: AccessScope, select: SelectRequest): Selection =>
  planSelection(scope, { ...select, skipHidden: true });

async function sizesOf({ db }: Context, selection: Selection, ids: Value[]): Promise<Wanted["sizes"]> {
  const stored = (id: Value): string => selection.resource.key.toText(id);
  const sizes = mayExceedPiece(selection, ids.length) ? await measure(db, selection, ids.map(stored)) : undefined;
  return ids.map((id) => [id, sizes?.get(stored(id)) ?? 0]);
}

async function readWanted(context: Context, { scope, selection, sizes, lock }: Wanted): Promise<RecordsById> {
  const pieces: RecordData[][] = [];
  for (const ids of piecesOf(sizes)) pieces.push(await readByIds(context, selection, ids, { rows: scope.rows, lock }));
  const asked = sizes.map(([id]) => id);
  return new RecordsById(pieces.flat(), asked);
}

/** Each write's record, or its id alone if it is gone or hidden. */
export async function readResults<W extends Pick<PlannedWrite, "action" | "resource" | "scope" | "upsert">>(
  context: Context,
  writes: readonly W[],
  ids: ReadonlyMap<W, Value>,
  { select, ifTooLarge }: ResultOptions,
): Promise<RecordData[]> {
  const kept = writes.filter(({ action }) => action !== "delete");
  const wanted = new Map<ResourceModel, Wanted>();
  for (const [resource, ofResource] of grouped(kept, (write) => write.resource)) {
    const [{ scope }] = ofResource;
    const own = ofResource.map((write) => ids.get(write) as Value);
    const selection = planResult(scope, select);
    const lock = ofResource.map((write) => lockForResult(context, write)).find(Boolean);
    wanted.set(resource, { scope, selection, lock, sizes: await sizesOf(context, selection, own) });
  }
  const bytes = [...wanted.values()].flatMap(({ sizes }) => sizes).reduce((sum, [, size]) => sum + size, 0);
  const instead = bytes > RESPONSE_BYTES ? ifTooLarge : undefined;
  const held = new Held(context);
  if (!instead) held.add(bytes);
  const found = new Map<ResourceModel, RecordsById>();
  for (const [resource, one] of wanted) {
    const sizes = instead ? one.sizes.map(([id]) => [id, 0] as const) : one.sizes;
    const selection = instead ? planResult(one.scope, instead) : one.selection;
    found.set(resource, await readWanted(context, { ...one, selection, sizes }));
  }
  // Custom code can go on to read more in the same transaction, and what it keeps is not counted.
  if (!ifTooLarge) held.release();
  return writes.map(
    (write) => (write.action !== "delete" && found.get(write.resource)?.get(ids.get(write))) || { id: ids.get(write) },
  );
}
