import {
  anyone,
  ApiError,
  BelongsTo,
  Bool,
  Decimal,
  defineApp,
  Enum,
  Id,
  Integer,
  ManyToMany,
  Password,
  Resource,
  rows,
  signedIn,
  Text,
  Timestamp,
  Username,
} from "../../engine/index.js";

/** A test sets these to see, delay or fail what the actions do. */
export const probe = {
  calls: [] as any[],
  during: undefined as ((call: any, context: any) => unknown) | undefined,
};

async function observe(call: any, context: any): Promise<any> {
  probe.calls.push(call);
  return probe.during?.(call, context);
}

@Resource({ access: { read: signedIn, write: "ADMIN" } })
export class Company {
  @Id() id!: number;
  @Text() name!: string;
}

@Resource({ access: { read: "ADMIN" } })
export class Role {
  @Id() id!: number;
  @Text({ unique: true }) name!: string;
}

@Resource({ table: "users", access: { read: "ADMIN", write: "ADMIN", delete: "ADMIN" } })
export class User {
  @Id() id!: number;
  @Username() username!: string;
  @Password() password!: string;
  @Bool({ default: true }) enabled!: boolean;
  @ManyToMany(() => Role) roles?: Role[];
  @BelongsTo(() => Company, { optional: true }) company?: Company;
}

@Resource({ access: { read: "STAFF", write: "STAFF" }, history: false })
export class Entry {
  @Id() id!: number;
  @Integer() invoice!: number;
  @Text({ optional: true }) text?: string;
}

const DRAFT = { status: { eq: "draft" } } as const;

@Resource({
  archive: true,
  access: { read: rows("STAFF", { hidden: { eq: false } }), write: "STAFF", delete: "STAFF" },
  validate: ({ status, note }) =>
    status === "confirmed" && note === "invalid" ? { note: "Mend it first." } : undefined,
  actions: {
    confirm: { access: rows("STAFF", { amount: { lt: 1_000 } }), when: DRAFT, set: { status: "confirmed" } },
    // Nothing keeps it from working twice.
    raise: { access: "STAFF", set: ({ record }) => ({ amount: record.amount + 1 }) },
    number: { access: "STAFF", set: ({ record }) => ({ code: record.note }) },
    book: {
      access: "STAFF",
      when: { note: { ne: "not ready" } },
      input: { text: Text({ optional: true }), fee: Decimal({ optional: true }), at: Timestamp({ optional: true }) },
      set: ({ record }) => ({ amount: record.amount + 1 }),
      async run(call, context) {
        await context.records.create(Entry, { invoice: call.record.id, text: call.input.text });
        if (call.record.note === "refused") throw new ApiError("CONFLICT", "The ledger refuses it.");
        return observe(call, context);
      },
    },
    post: { access: "STAFF", background: true, set: ({ record }) => ({ amount: record.amount + 1 }), run: observe },
    sign: { access: "STAFF", input: { pin: Password() }, set: { status: "confirmed" }, run: observe },
    void: { access: "STAFF", bulk: false, set: { amount: 0 } },
    pay: { on: "many", access: "STAFF", when: DRAFT, set: { status: "confirmed" }, run: observe },
    bundle: { on: "many", access: "STAFF", when: DRAFT, background: true, run: observe },
    report: { on: "resource", access: "STAFF", input: { year: Integer() }, run: observe },
    rebuild: { on: "resource", access: anyone, background: true, run: observe },
  },
})
export class Invoice {
  @Id() id!: number;
  @Enum(["draft", "confirmed"], { default: "draft", readOnly: true }) status!: "draft" | "confirmed";
  @Integer({ default: 0 }) amount!: number;
  @Text({ default: "none", search: true }) note!: string;
  @Text({ optional: true, unique: true }) code?: string;
  @Bool({ default: false }) hidden!: boolean;
  @BelongsTo(() => Company, { stamp: "tenant" }) company?: Company;
}

@Resource({
  requireVersion: true,
  access: { read: "STAFF", write: "STAFF" },
  actions: { end: { access: "STAFF", set: { ended: true } } },
})
export class Contract {
  @Id() id!: number;
  @Bool({ default: false }) ended!: boolean;
}

export const APP = defineApp({
  resources: [Company, Role, User, Entry, Invoice, Contract],
  roles: { STAFF: [] },
  accounts: { resource: User, tenant: "company" },
});
