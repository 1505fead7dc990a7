import {
  anyone,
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
  LockVersion,
  Records,
  Resource,
  rows,
  type Rule,
  Service,
  Text,
  Timestamp,
  UpdatedAt,
} from "haricot";
import { Role } from "../../schema/role.js";
import { User } from "../../schema/user.js";
import type { Client } from "../support/api.js";

/** What the hooks of a ticket have been told. */
export const told: string[] = [];
/** What the next `run` of `script` does. */
export const script: { run?: (call: any, context: any) => unknown } = {};

const own: Rule<Invoice> = rows("USER", (user) => ({ ownerId: { eq: user.id } }));

@Resource({ access: { read: ["STAFF", rows("USER", { hidden: { eq: false } })], write: "STAFF" } })
export class Customer {
  @Id() id!: number;
  @Text() name!: string;
  @Bool({ default: false }) hidden!: boolean;
  @Bool({ default: false }) billed!: boolean;
  @HasMany(() => Invoice, "customer") invoices?: Invoice[];
}

@Service({ scope: "request", inject: [Records] })
export class Ledger {
  constructor(private readonly records: Records) {}

  async book(id: number, paid: string): Promise<void> {
    await this.records.update(Invoice, id, { paid });
  }
}

@Resource({
  access: { read: [own, "STAFF"], write: "STAFF", delete: "STAFF" },
  actions: {
    confirm: {
      access: [own, "STAFF"],
      when: { status: { eq: "draft" }, risky: { eq: false } },
      set: { status: "confirmed" },
      description: "Makes it binding.",
    },
    approve: { access: "USER", set: ({ user }) => ({ approverId: user?.id, approvedAt: new Date() }) },
    withdraw: { access: rows("USER", { number: { eq: "open to all" } }), set: { status: "draft" } },
    pay: {
      access: own,
      when: { status: { eq: "confirmed" } },
      input: {
        amount: Decimal({ min: 0 }),
        note: Text({ optional: true, label: "Remark" }),
        via: Enum(["card", "cash"], { default: "card" }),
      },
      set: { status: "paid" },
      async run({ record, previous, input }, { service }) {
        await service(Ledger).book(record.id, input.amount);
        if (input.note === "declined") throw new ApiError("CONFLICT", "The card was declined.");
        return `${previous.status} to ${record.status}, ${input.amount} by ${input.via}`;
      },
    },
    bill: {
      access: "STAFF",
      when: { customer: { billed: { eq: false } } },
      run: ({ record }, { records }) => records.update(Customer, record.customerId ?? 0, { billed: true }),
    },
    move: {
      access: own,
      input: { customer: BelongsTo(() => Customer), scan: File({ kinds: ["pdf"], optional: true }) },
      set: ({ input }) => ({ customerId: input.customerId, scan: input.scan }),
    },
    flag: {
      access: "STAFF",
      when: (user) => ({ ownerId: { ne: user.id } }),
      set: { risky: true },
      label: "Flag as risky",
    },
    print: {
      access: own,
      run: ({ record }) => ({ message: "Printed.", file: { name: "invoice.txt", content: record.number } }),
    },
    script: { access: own, run: (call, context) => script.run?.(call, context) as undefined },
  },
})
export class Invoice {
  @Id() id!: number;
  @Text({ default: "A-1" }) number!: string;
  @Enum(["draft", "confirmed", "paid"], { default: "draft", readOnly: true }) status!: "draft" | "confirmed" | "paid";
  @Decimal({ default: "0", access: { write: [] } }) paid!: string;
  @Bool({ default: false, access: { read: "STAFF" } }) risky!: boolean;
  @BelongsTo(() => User, { optional: true }) owner?: User;
  @BelongsTo(() => User, { optional: true }) approver?: User;
  @Timestamp({ optional: true, readOnly: true }) approvedAt?: Date;
  @BelongsTo(() => Customer, { optional: true }) customer?: Customer;
  @File({ optional: true, readOnly: true }) scan?: string;
  @UpdatedAt() changedAt!: Date;
}

@Resource({
  requireVersion: true,
  access: { read: "USER", create: "USER" },
  validate: ({ level }) => (level > 2 ? "There is nobody above." : undefined),
  hooks: {
    beforeWrite: ({ action, actionName }) => void told.push(`before ${action} ${actionName}`),
    afterWrite: ({ action, actionName }) => void told.push(`after ${action} ${actionName}`),
  },
  actions: { escalate: { access: "USER", set: ({ record }) => ({ level: record.level + 1 }) } },
})
export class Ticket {
  @Id() id!: number;
  @Integer({ default: 0, readOnly: true }) level!: number;
  @LockVersion() revision!: number;
}

/** Its caller may run the action, and read nothing. */
@Resource({ actions: { ring: { access: anyone, set: ({ record }) => ({ rings: record.rings + 1 }) } } })
export class Bell {
  @Id() id!: number;
  @Integer({ default: 0 }) rings!: number;
}

export const DECLARATION = {
  resources: [Customer, Invoice, Ticket, Bell, User, Role],
  roles: { STAFF: ["USER"], USER: [] },
  accounts: { resource: User },
  services: [Ledger],
};

export const app = defineApp(DECLARATION);

interface Options {
  readonly input?: object;
  readonly version?: string;
  readonly fields?: string[];
  readonly key?: string;
}

export interface Acted {
  code?: string;
  message?: string;
  errors?: Record<string, string>;
  data?: any;
}

type Act = (client: Client, type: string, id: unknown, name: string, options?: Options) => Promise<Acted>;

const keyed = (key?: string): Record<string, string> => (key ? { "idempotency-key": key } : {});

const rest: Act = async (client, type, id, name, { input, version, fields = ["id"], key } = {}) => {
  const url = `/api/${type.toLowerCase()}s/${String(id)}/actions/${name}?fields=${fields.join()}`;
  const { status, body } = await client.post(url, version ? { ...input, version } : input, keyed(key));
  return status === 200 ? { data: body } : { code: body.code, message: body.detail, errors: body.errors };
};

const graphql: Act = async (client, type, id, name, { input, version, fields = ["id"], key } = {}) => {
  const [declared, passed] = input
    ? [`, $input: ${name[0]!.toUpperCase()}${name.slice(1)}${type}Input!`, ", input: $input"]
    : ["", ""];
  const query = `mutation($id: ID!, $version: String${declared}) {
    result: ${name}${type}(id: $id, version: $version${passed}) { ${fields.join(" ")} } }`;
  const { data, errors: [error] = [] } = await client.graphql(query, { id, version, input }, keyed(key));
  return error
    ? { code: error.extensions.code, message: error.message, errors: error.extensions.errors }
    : { data: data.result };
};

export const WAYS = [
  { name: "REST", act: rest },
  { name: "GraphQL", act: graphql },
];
