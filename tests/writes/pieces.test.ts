// Writes that reach more than is read at once.
import { expect, test } from "@jest/globals";
import { anyone, BelongsTo, defineApp, Id, Integer, LongText, ManyToMany, Resource } from "haricot";
import type { Executor } from "../../engine/db/database.js";
import { Records } from "../../engine/records/client.js";
import { type Context, systemContext } from "../../engine/records/context.js";
import { revertRecord } from "../../engine/records/history/go-back.js";
import { inTransaction } from "../../engine/records/transaction.js";
import { Held, HELD_BYTES } from "../../engine/records/write/changes/held.js";
import { PIECE_BYTES } from "../../engine/records/write/changes/pieces.js";
import { useApi } from "../support/api.js";
import { describeOn, TARGETS } from "../support/databases.js";
import { gate } from "./support/meet.js";

const access = { read: anyone, write: anyone, delete: anyone };
const told: string[] = [];

@Resource({ access })
class Shelf {
  @Id() id!: number;
}

@Resource({ access })
class Tag {
  @Id() id!: number;
  @ManyToMany(() => Paper, { inverse: "tags" }) papers?: { id: number }[];
}

@Resource({
  access,
  hooks: { afterCommit: ({ action, previous }) => told.push(`${action} ${previous?.body?.length}`) },
})
class Paper {
  @Id() id!: number;
  @Integer({ optional: true }) pages?: number;
  @LongText({ optional: true }) body?: string;
  @BelongsTo(() => Shelf, { optional: true, onDelete: "cascade" }) shelf?: Shelf;
  @BelongsTo(() => Shelf, { optional: true, onDelete: "clear" }) lentFrom?: Shelf;
  @BelongsTo(() => Shelf, { optional: true, onDelete: "clear" }) lentTo?: Shelf;
  @ManyToMany(() => Tag, { onDelete: "clear" }) tags?: Tag[];
}

@Resource({ history: false })
class Crumb {
  @Id() id!: number;
  @BelongsTo(() => Shelf, { onDelete: "cascade" }) shelf?: Shelf;
}

const app = defineApp({ resources: [Shelf, Tag, Paper, Crumb] });
const [COUNT, LENGTH] = [24, 200_000];

describeOn(
  TARGETS.filter(({ driver }) => driver === "tcp"),
  "a write that reaches more than one piece",
  (target) => {
    const api = useApi(target, app);
    const make = async (type: any): Promise<number> => (await api.records.create<any>(type, {})).id;
    const column = async (select: string) => ((await api.run(select)) as string[][]).map(([text]) => text!);

    async function papers(columns: Record<string, number> = {}) {
      await api.run("delete from paper");
      await api.run("delete from haricot_change");
      const all = { ...columns, body: `repeat('x', ${LENGTH})` };
      const rows = Array(COUNT).fill(`(${Object.values(all).join()})`);
      await api.run(`insert into paper (${Object.keys(all).join()}) values ${rows.join()}`);
      return (await column("select concat(id) as c0 from paper order by id")).map(Number);
    }

    /** Runs the write, and holds each of its statements to the size of a piece. */
    async function inPieces(write: (records: Records, context: Context) => Promise<unknown>) {
      const sizes: number[] = [];
      told.length = 0;
      await inTransaction(systemContext(api.runtime), (outer) => {
        const query: Executor["query"] = async (statement) => {
          const rows = await outer.db.query(statement);
          sizes.push(rows.flat().reduce((sum, text) => sum + (text?.length ?? 0), 0));
          return rows;
        };
        const context = { ...outer, db: { ...outer.db, query } };
        return write(new Records(context), context);
      });
      expect(sizes.reduce((sum, size) => sum + size)).toBeGreaterThan(PIECE_BYTES);
      expect(Math.max(...sizes)).toBeLessThanOrEqual(PIECE_BYTES);
    }

    async function expectOnceEach(action: string, ids: number[]) {
      const logged = await column(
        `select record_id as c0 from haricot_change where table_name = 'paper' and action = '${action}' order by id`,
      );
      expect([logged.map(Number), told]).toEqual([ids, Array(COUNT).fill(`${action} ${LENGTH}`)]);
    }

    test("cascades, with whole records in the history", async () => {
      const shelf = await make(Shelf);
      const ids = await papers({ shelf_id: shelf, lent_to_id: shelf });
      await inPieces((records) => records.delete(Shelf, shelf));
      await expectOnceEach("delete", ids);
      const { body } = await api.guest.post(`/api/papers/${ids.at(-1)}/restore`, { shelfId: null, lentToId: null });
      expect([body.body.length, await api.records.count(Paper)]).toEqual([LENGTH, 1]);
    });

    test("clears two references as one change", async () => {
      const shelf = await make(Shelf);
      const ids = await papers({ lent_from_id: shelf, lent_to_id: shelf });
      await inPieces((records) => records.delete(Shelf, shelf));
      await expectOnceEach("update", ids);
      expect(await api.records.count<any>(Paper, { lentFromId: { isNull: true }, lentToId: { isNull: true } })).toBe(
        COUNT,
      );
    });

    test("links from the other side, and unlinks by a delete", async () => {
      const [tag, ids] = [await make(Tag), await papers()];
      await inPieces((records) => records.update<any>(Tag, tag, { paperIds: ids }));
      await expectOnceEach("update", ids);
      await inPieces((records) => records.delete(Tag, tag));
      await expectOnceEach("update", [...ids, ...ids]);
    });

    test("updates many, and gives each back whole", async () => {
      const ids = await papers();
      const changes = ids.map((id) => ({ id, data: { pages: id } }));
      let results: Paper[] = [];
      await inPieces(async (records) => (results = await records.updateMany(Paper, changes)));
      await expectOnceEach("update", ids);
      expect(results.map(({ pages, body }) => [pages, body?.length])).toEqual(ids.map((id) => [id, LENGTH]));
    });

    test("writes no piece if the last is refused", async () => {
      const ids = await papers();
      const operations = [...ids, 0].map((id) => ({ op: "update", resource: "papers", id, data: { pages: 1 } }));
      expect((await api.guest.post("/api/batch", { operations })).body).toMatchObject({
        status: 404,
        operation: COUNT,
      });
      expect(await api.records.count(Paper, { pages: { eq: 1 } })).toBe(0);
    });

    test("reverts past many large changes", async () => {
      await api.run("delete from haricot_change");
      const id = await make(Paper);
      await api.records.update(Paper, id, { pages: 1 });
      for (const digit of "0123456789AB") await api.records.update(Paper, id, { body: digit.repeat(LENGTH) });
      const [, change] = await column("select concat(id) as c0 from haricot_change order by id");
      const resource = app.model.byClass.get(Paper)!;
      await inPieces((_, context) => revertRecord(context, resource, id, change!));
      expect(await api.records.get(Paper, id)).toMatchObject({ pages: 1, body: null });
    });

    test("finds more children than one page of ids holds", async () => {
      const [shelf, other] = [await make(Shelf), await make(Shelf)];
      await api.run(`insert into crumb (shelf_id) values ${Array(10_050).fill(`(${shelf})`).join()}, (${other})`);
      const statements = await api.statementsOf(() => api.records.delete(Shelf, shelf));
      // The table's own key would take the rest along unseen.
      expect(statements.filter((text) => /^delete from .crumb/.test(text))).toHaveLength(11);
      expect(await api.records.count(Crumb)).toBe(1);
    });
  },
);

describeOn(
  TARGETS.filter(({ name }) => name === "postgres"),
  "what transactions hold in memory",
  (target) => {
    const api = useApi(target, app);
    const hold = (share: number, then?: (context: Context) => unknown) =>
      inTransaction(systemContext(api.runtime), async (context) => {
        new Held(context).add(HELD_BYTES * share);
        await then?.(context);
      });

    test("has a limit for one", async () => {
      await expect(hold(1.01)).rejects.toMatchObject({ code: "TOO_LARGE" });
      await expect(hold(1)).resolves.toBeUndefined();
    });

    test.each(["open", "telling its hooks"])("counts one that is %s against the others", async (moment) => {
      const [reached, finish] = [gate(), gate()];
      const wait = () => (reached.open(), finish.opened);
      const first = hold(1, ({ transaction }) => (moment === "open" ? wait() : transaction!.afterCommit.push(wait)));
      await reached.opened;
      await expect(hold(0.5)).rejects.toMatchObject({ code: "UNAVAILABLE" });
      expect((await api.guest.post("/api/papers", {})).status).toBe(201);
      finish.open();
      await first;
      await expect(hold(0.5)).resolves.toBeUndefined();
    });
  },
);
