import { expect, test } from "@jest/globals";
import { anyone, defineApp, Id, Integer, LongText, Resource, rows } from "haricot";
import { useApi } from "../support/api.js";
import { describeOn, TARGETS } from "../support/databases.js";

@Resource({ access: { read: rows(anyone, { text: { isNull: false } }), write: anyone } })
class Memo {
  @Id() id!: number;
  @Integer() rank!: number;
  @LongText({ optional: true }) text?: string;
}

describeOn(TARGETS, "an update that left a long value alone", (target) => {
  const api = useApi(target, defineApp({ resources: [Memo] }));

  test.each([
    ["without it", {}],
    ["with null on both sides, as 0.1.0 did on PostgreSQL", { text: null }],
  ])("is read the same when logged %s", async (_, long) => {
    const { guest, records } = api;
    const { id } = await records.create(Memo, { rank: 1, text: "kept" });
    const { next } = (await guest.get("/api/changes")).body;
    const snapshot = (rank: string) => JSON.stringify({ id: String(id), rank, ...long });
    await api.run(`insert into haricot_change (table_name, record_id, action, changed_at, old_values, new_values)
      values ('memo', '${id}', 'update', ${Date.now()}, '${snapshot("1")}', '${snapshot("2")}')`);
    await api.run(`update memo set ${api.runtime.db.dialect.quote("rank")} = 2 where id = ${id}`);
    await records.update(Memo, id, { rank: 3 });

    expect((await guest.get(`/api/changes?after=${next}`)).body.data).toMatchObject([
      { action: "update", record: { rank: 2, text: "kept" } },
      { action: "update", record: { rank: 3, text: "kept" } },
    ]);
    const [, logged] = (await guest.get(`/api/memos/${id}/history`)).body.data;
    expect(logged.changes).toEqual({ rank: { from: 1, to: 2 } });

    await records.update(Memo, id, { text: "later" });
    const { body } = await guest.post(`/api/memos/${id}/revert`, { change: logged.id });
    expect(body).toMatchObject({ rank: 2, text: "kept" });
  });
});
