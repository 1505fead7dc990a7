import { expect, jest, test } from "@jest/globals";
import { anyone, BelongsTo, defineApp, HasMany, Id, LongText, Resource } from "haricot";
import { LIMITS } from "../../engine/model/limits.js";
import { useApi } from "../support/api.js";
import { describeOn, TARGETS } from "../support/databases.js";

@Resource({ access: { read: anyone }, history: false })
class Essay {
  @Id() id!: number;
  @LongText() text!: string;
  @HasMany(() => Vote, "essay") votes?: Vote[];
}

@Resource({ access: { read: anyone }, history: false })
class Vote {
  @Id() id!: number;
  @BelongsTo(() => Essay) essay?: Essay;
}

describeOn(
  TARGETS.filter(({ driver }) => driver !== "data-api"),
  "a read that repeats one long value",
  (target) => {
    const api = useApi(target, defineApp({ resources: [Essay, Vote] }));

    test("is given up at the limit, and the next is served", async () => {
      const votes = Array.from({ length: 12 }, () => ({}));
      const { id } = await api.records.create(Essay, { text: "x".repeat(100_000), votes });
      const read = (limit: number) =>
        api.guest.get(`/api/essays/${id}?include[votes][limit]=${limit}&include[votes][include]=essay`);
      const lowered = jest.replaceProperty<any, "resultBytes">(LIMITS, "resultBytes", 1_000_000);
      const answers = [await read(12), await read(2)].map(({ body }) => body);
      lowered.restore();

      expect(answers[0]).toMatchObject({ code: "TOO_LARGE", detail: expect.stringContaining("fewer") });
      expect(answers[1].votes).toHaveLength(2);
    });
  },
);
