import { expect, test } from "@jest/globals";
import fc from "fast-check";
import { useApi } from "../support/api.js";
import { describeOnInRelease, TARGETS } from "../support/databases.js";
import { CYCLE, moving, trees, Unit } from "./app.js";

const SIZE = 9;
const node = fc.nat(SIZE - 1);
const move = fc.tuple(node, fc.option(node, { freq: 6 }));

type Parents = readonly (number | null)[];

/** Nearest first. It ends where `sees` does, or after going round a cycle. */
function above(parents: Parents, start: number, sees: (place: number) => boolean = () => true): number[] {
  const path: number[] = [];
  for (let at = parents[start]!; at !== null && sees(at) && !path.includes(at); at = parents[at]!) path.push(at);
  return path;
}
const hasCycle = (parents: Parents) => parents.some((_, at) => above(parents, at).includes(at));

describeOnInRelease(TARGETS, "random moves", (target) => {
  const api = useApi(target, trees);
  const isSecret = (place: number) => place % 4 === 3;

  async function plantRoots() {
    const units = Array.from({ length: SIZE }, (_, place) => ({ name: String(place), secret: isSecret(place) }));
    const ids = (await api.records.createMany(Unit, units)).map(({ id }) => id);
    const send = (moves: readonly [number, number | null][]) =>
      api.admin.post("/api/batch", {
        operations: moves.map(([one, to]) => moving(ids[one], to === null ? null : ids[to])),
      });
    const stored = async (): Promise<Parents> =>
      (await api.records.list(Unit, { filter: { id: { in: ids } } })).data.map(({ parentId }) =>
        parentId === null ? null : ids.indexOf(parentId),
      );
    return { ids, send, stored };
  }

  test("batches are refused, and the tree is read, as a model of it says", async () => {
    const { ids, send, stored } = await plantRoots();
    const clerk = await api.addUser("clerk", "CLERK");
    const sees = (place: number) => !isSecret(place);
    let parents: Parents = ids.map(() => null);
    const outcomes = new Set<number>();
    const steps = fc.sample(fc.tuple(fc.array(move, { minLength: 1, maxLength: 4 }), node), {
      seed: 21,
      numRuns: 80,
      unbiased: true,
    });
    for (const [moves, top] of steps) {
      const next = moves.reduce((state, [one, to]) => state.with(one, to), parents);
      const { status } = await send(moves);
      expect({ parents, moves, status }).toEqual({ parents, moves, status: hasCycle(next) ? 422 : 200 });
      outcomes.add(status);
      if (status === 200) parents = next;
      expect(await stored()).toEqual(parents);

      const { body } = await clerk.get(
        `/api/units?filter[id][within]=${ids[top]}&fields=_isRoot,_hasChildren,_ancestors.id`,
      );
      const expected = ids.flatMap((id, place) => {
        const path = above(parents, place, sees);
        if (!sees(place) || ![place, ...path].includes(top)) return [];
        const _hasChildren = parents.some((parent, child) => parent === place && sees(child));
        return {
          id,
          _isRoot: path.length === 0,
          _hasChildren,
          _ancestors: path.toReversed().map((at) => ({ id: ids[at] })),
        };
      });
      expect(body.data).toEqual(expected);
    }
    expect(outcomes).toEqual(new Set([200, 422]));
  });

  test("moves that are sent at once leave no cycle, and none fails for another reason", async () => {
    const { send, stored } = await plantRoots();
    const crowd = fc.array(fc.array(move, { minLength: 1, maxLength: 2 }), { minLength: 12, maxLength: 12 });
    for (const batches of fc.sample(crowd, { seed: 21, numRuns: 10, unbiased: true })) {
      const failures = (await Promise.all(batches.map(send))).filter(({ status }) => status !== 200);
      expect(failures.map(({ text }) => text).filter((text) => !CYCLE.test(text))).toEqual([]);
      expect(hasCycle(await stored())).toBe(false);
    }
  });

  test("so do actions, which lock their record first, and transactions that have read before they move", async () => {
    const { ids, stored } = await plantRoots();
    const outcomes = await Promise.all(
      ids.map(async (id, place) => {
        const to = ids[(place + 1) % SIZE];
        if (place % 2 === 0) return (await api.admin.post(`/api/units/${id}/actions/move`, { to })).body.detail;
        const moved = api.records.transaction(async (records) => {
          await records.count(Unit);
          await records.update(Unit, id, { parentId: to });
        });
        return moved.catch((error: Error) => error.message);
      }),
    );
    expect(outcomes.filter(Boolean)).toEqual([expect.stringMatching(CYCLE)]);
    expect(hasCycle(await stored())).toBe(false);
  });
});
