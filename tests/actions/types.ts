// Compiled against the package's types, and never run.
import {
  type Action,
  BelongsTo,
  Decimal,
  Enum,
  Id,
  Integer,
  Json,
  type Records,
  Resource,
  type ResourceOptions,
  rows,
  Text,
} from "haricot";

@Resource()
class Clerk {
  @Id() id!: number;
}

const REASON = { reason: Text() };
const reject: Action<Bill, typeof REASON> = { access: "STAFF", input: REASON, run: ({ input }) => input.reason.trim() };

@Resource({
  actions: {
    reject,
    confirm: {
      access: rows("USER", (user) => ({ id: { eq: user.id } })),
      when: { status: { eq: "draft" } },
      set: { status: "confirmed" },
    },
    add: {
      access: "STAFF",
      input: { more: Integer() },
      set: ({ record, input }) => ({ count: record.count + input.more }),
    },
    refund: {
      access: "MANAGER",
      input: {
        amount: Decimal(),
        extra: Json(),
        clerk: BelongsTo(() => Clerk),
        witness: BelongsTo(() => Clerk, { optional: true }),
      },
      async run({ record, input }, { records }) {
        const typed: [string, "draft" | "confirmed", number | string] = [input.amount, record.status, input.clerkId];
        // @ts-expect-error That would save nothing.
        record.count = 1;
        // @ts-expect-error It is optional.
        await records.get(Clerk, input.witnessId);
        // @ts-expect-error A decimal is text.
        const amount: number = input.amount;
        // @ts-expect-error It arrives as clerkId.
        await records.get(Clerk, input.clerk);
        return { message: JSON.stringify([typed, amount, input.extra]), set: { status: "draft" } };
      },
    },
    reset: { access: "STAFF", run: ({ record }, { records }) => records.update(Bill, record.id, { count: 0 }) },
    // @ts-expect-error Values go in set.
    bare: { access: "STAFF", run: () => ({ count: 0 }) },
    merge: { access: "STAFF", on: "many", run: ({ records }) => records[0]?.status },
    close: { access: "STAFF", on: "resource", input: { month: Text() }, run: ({ input }) => input.month },
    // @ts-expect-error There is no such field.
    misspelt: { access: "STAFF", set: { state: "draft" } },
    // @ts-expect-error There is no such choice.
    impossible: { access: "STAFF", when: { status: { eq: "lost" } }, set: { count: 1 } },
    // @ts-expect-error It has no rule.
    open: { set: { count: 1 } },
    // @ts-expect-error There is no such option.
    unknown: { access: "STAFF", sett: { count: 1 } },
  },
})
export class Bill {
  @Id() id!: number;
  @Enum(["draft", "confirmed"]) status!: "draft" | "confirmed";
  @Integer() count!: number;
}

export const apart: ResourceOptions<Bill> = {
  actions: { note: { access: "STAFF", input: REASON, run: ({ input }) => String(input.reason) } },
};

export async function confirm(records: Records): Promise<[string, string | undefined]> {
  const { status, _message } = await records.act(Bill, 7, "confirm");
  return [status, _message];
}
