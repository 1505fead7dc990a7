// Walks from the records that are to be deleted to all that goes with them, and locks each on the way.
import { sqlText } from "../../../db/sql.js";
import type { ResourceModel } from "../../../model/model.js";
import type { Context } from "../../context.js";
import type { Held } from "../changes/held.js";
import type { Sizes } from "../changes/pieces.js";
import { referrersOf } from "./referrers.js";
import { lockReferring } from "./referring.js";

/** The stored ids of all that goes, by resource, in waves: each wave refers to an earlier one. */
export type Doomed = Map<ResourceModel, { readonly all: Sizes; readonly waves: string[][] }>;

export const isDoomed = (doomed: Doomed, resource: ResourceModel, id: string): boolean =>
  doomed.get(resource)?.all.has(id) ?? false;

/** The records with `ids` are locked already. */
export async function collectDoomed(
  { db }: Context,
  root: ResourceModel,
  ids: readonly string[],
  held: Held,
): Promise<Doomed> {
  const doomed: Doomed = new Map([[root, { all: new Map(ids.map((id) => [id, 0])), waves: [[...ids]] }]]);

  async function descend(resource: ResourceModel, parents: readonly string[]): Promise<void> {
    for (const referrer of referrersOf(resource).filter(({ onDelete }) => onDelete === "cascade")) {
      const { source } = referrer;
      const { all, waves } = doomed.get(source) ?? { all: new Map<string, number>(), waves: [] as string[][] };
      const wave: string[] = [];
      for await (const sizes of lockReferring(db, referrer, parents, sqlText`for update`, (id) => !all.has(id))) {
        held.addIds(sizes.keys());
        for (const [id, bytes] of sizes) {
          all.set(id, bytes);
          wave.push(id);
        }
      }
      if (wave.length === 0) continue;
      waves.push(wave);
      doomed.set(source, { all, waves });
      await descend(source, wave);
    }
  }

  await descend(root, ids);
  return doomed;
}

/** All but the records that the walk started from, with their sizes. */
export function* cascadedIn(doomed: Doomed, root: ResourceModel, resource: ResourceModel): Generator<[string, number]> {
  const { all, waves = [] } = doomed.get(resource) ?? {};
  for (const wave of waves.slice(resource === root ? 1 : 0)) for (const id of wave) yield [id, all?.get(id) ?? 0];
}
