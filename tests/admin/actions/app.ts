import {
  ApiError,
  BelongsTo,
  Bool,
  Decimal,
  defineApp,
  Enum,
  File,
  HasMany,
  Id,
  Integer,
  Password,
  Resource,
  rows,
  Text,
} from "haricot";
import { Role } from "../../../schema/role.js";
import { User } from "../../../schema/user.js";

/** What the actions have done outside their records, and what holds the long ones up. */
export const world = { reminded: [] as string[], gate: Promise.resolve() };

const DRAFT = { status: { eq: "draft" } } as const;
const CONFIRMED = { status: { eq: "confirmed" } } as const;

@Resource({ access: { read: "CLERK", write: "ADMIN" } })
class Customer {
  @Id() id!: number;
  @Text({ search: true }) name!: string;
  @HasMany(() => Invoice, "customer") invoices?: Invoice[];
}

// A clerk may run actions, and neither update nor delete.
@Resource({
  title: "number",
  access: { read: "CLERK", create: "ADMIN", update: ["ADMIN", rows("EDITOR", () => DRAFT)], delete: "ADMIN" },
  actions: {
    confirm: {
      access: "CLERK",
      when: DRAFT,
      set: { status: "confirmed" },
      run({ record }) {
        if (record.note === "broken") throw new ApiError("CONFLICT", "Its <b>address</b> is missing.");
      },
    },
    pay: { access: "CLERK", when: CONFIRMED, set: { status: "paid" } },
    remind: {
      access: "CLERK",
      when: DRAFT,
      description: "Sends the customer a note.",
      run({ record }) {
        world.reminded.push(record.number);
        return {
          message: `Reminded of <i>${record.number}</i>.`,
          file: { name: "reminder.txt", content: "Please pay." },
        };
      },
    },
    refund: {
      access: "ADMIN",
      when: { status: { eq: "paid" } },
      input: {
        amount: Decimal({ min: 1, description: "At most what was paid." }),
        reason: Enum(["damaged", "late"], { default: "late" }),
        notify: Bool({ default: true }),
        payee: BelongsTo(() => Customer, { optional: true }),
        receipt: File({ optional: true }),
      },
      run({ record, input }) {
        if (Number(input.amount) > Number(record.total))
          throw new ApiError("VALIDATION_FAILED", "Too much.", { errors: { amount: "Is more than was paid." } });
        return { set: { note: `${input.amount} ${input.reason} ${input.notify} ${input.payeeId}` } };
      },
    },
    sign: { access: "ADMIN", when: CONFIRMED, input: { pin: Password() }, set: { note: "signed" } },
    cancel: { access: "ADMIN", when: DRAFT, set: { status: "void" }, confirm: "Cancel it for good?", danger: true },
    total: { access: "CLERK", on: "many", run: ({ records }) => `${records.length} were added up.` },
    closeYear: {
      access: "ADMIN",
      on: "resource",
      input: { year: Integer({ default: 2026 }) },
      run: ({ input }) => `${input.year} is closed.`,
    },
    report: {
      access: "ADMIN",
      on: "resource",
      background: true,
      async run({ progress, signal }) {
        progress(1, 4);
        await Promise.race([world.gate, new Promise((resolve) => signal.addEventListener("abort", resolve))]);
        return { message: "Here it is.", file: { name: "report.csv", content: "a,b" } };
      },
    },
  },
})
class Invoice {
  @Id() id!: number;
  @Text({ search: true }) number!: string;
  @Enum(["draft", "confirmed", "paid", "void"], { default: "draft" }) status!: string;
  @Decimal({ default: "100" }) total!: string;
  @Text({ optional: true }) note?: string;
  @BelongsTo(() => Customer, { optional: true }) customer?: Customer;
}

export const invoicing = defineApp({
  resources: [Invoice, Customer, User, Role],
  roles: { EDITOR: ["CLERK"], CLERK: [] },
  accounts: { resource: User },
  async seed({ records, password }) {
    for (const { id, name } of (await records.list(Role)).data) {
      const username = name.toLowerCase().replace(/^role_/, "");
      if (username !== "admin") await records.create(User, { username, password, roleIds: [id] });
    }
  },
});
