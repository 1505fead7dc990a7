import { expect, test } from "@jest/globals";
import { anyone, BelongsTo, Count, defineApp, HasMany, Id, Resource, Text } from "haricot";
import { useApi } from "../support/api.js";
import { describeOnInRelease, ONE_TARGET } from "../support/databases.js";

const access = { read: anyone, write: anyone };
const hidden = { access: { read: "ADMIN" } };

@Resource({ access, tree: "parent" })
class Topic {
  @Id() id!: number;
  @Text(hidden) code!: string;
  @BelongsTo(() => Topic, { optional: true }) parent?: Topic;
}

@Resource({ access, tree: "parent" })
class Ledger {
  @Id() id!: number;
  @BelongsTo(() => Ledger, { optional: true, ...hidden }) parent?: Ledger;
}

@Resource({ access })
class Bill {
  @Id() id!: number;
  @HasMany(() => Line, "bill") lines?: Line[];
  @Count("lines", { filter: { topicId: { within: 1 } } }) onTopic!: number;
  @Count("lines", { filter: { topicId: { withinMatching: { code: { eq: "top" } } } } }) coded!: number;
  @Count("lines", { filter: { ledgerId: { within: 1 } } }) booked!: number;
  @Count("lines", { filter: { ledger: { _isRoot: { eq: true } } } }) atRoot!: number;
}

@Resource({ access })
class Line {
  @Id() id!: number;
  @BelongsTo(() => Bill) bill?: Bill;
  @BelongsTo(() => Topic) topic?: Topic;
  @BelongsTo(() => Ledger) ledger?: Ledger;
}

describeOnInRelease(ONE_TARGET, "a total whose filter reads a tree", (target) => {
  const api = useApi(target, defineApp({ resources: [Topic, Ledger, Bill, Line] }));

  test("is hidden from whoever may not read what that uses, and the rest of its record is not", async () => {
    const { records, guest } = api;
    const top = await records.create(Topic, { code: "top" });
    const below = await records.create(Topic, { code: "below", parentId: top.id });
    const ledger = await records.create(Ledger, {});
    const bill = await records.create(Bill, { lines: [{ topicId: below.id, ledgerId: ledger.id }] });
    expect(bill).toMatchObject({ onTopic: 1, coded: 1, booked: 1, atRoot: 1 });
    expect((await guest.get("/api/bills")).body.data).toEqual([{ id: bill.id, onTopic: 1 }]);
    expect((await guest.post("/api/bills", {})).status).toBe(201);
    expect((await guest.get("/api/bills?sort=coded")).status).toBe(401);
  });
});
