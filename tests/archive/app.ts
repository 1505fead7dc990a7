import { beforeAll } from "@jest/globals";
import {
  anyone,
  BelongsTo,
  Bool,
  DateOnly,
  defineApp,
  Enum,
  HasMany,
  Id,
  Integer,
  ManyToMany,
  Password,
  Resource,
  rows,
  signedIn,
  Text,
  Username,
} from "haricot";
import { useApi } from "../support/api.js";
import type { Target } from "../support/databases.js";

const OPEN = { read: "CLERK", write: "CLERK", delete: "MANAGER" };

@Resource({ access: { read: "ADMIN" } })
export class Role {
  @Id() id!: number;
  @Text({ max: 40, unique: true }) name!: string;
}

@Resource({ archive: true, access: { read: "ADMIN", write: "ADMIN", delete: "ADMIN" } })
export class User {
  @Id() id!: number;
  @Username() username!: string;
  @Password() password!: string;
  @Bool({ default: true }) enabled!: boolean;
  @ManyToMany(() => Role) roles?: Role[];
}

@Resource({
  archive: true,
  access: { ...OPEN, read: [rows<Customer>("CLERK", { isSecret: { eq: false } }), "MANAGER"] },
  preview: { fields: ["name"], to: rows<Customer>("VISITOR", { isSecret: { eq: false } }) },
})
export class Customer {
  @Id() id!: number;
  @Text({ search: true }) name!: string;
  @Text({ max: 20, unique: true, optional: true }) code?: string;
  @Bool({ default: false }) isSecret!: boolean;
  @HasMany(() => Invoice, "customer") invoices?: Invoice[];
}

/** A flag that is true while the record is in use. */
@Resource({ archive: { field: "active", archived: false, active: true }, access: OPEN })
export class Tag {
  @Id() id!: number;
  @Text() name!: string;
  @Bool({ optional: true }) active?: boolean;
  @ManyToMany(() => Invoice, { inverse: "tags" }) invoices?: Invoice[];
}

/** A status that has other values too. */
@Resource({
  archive: { field: "status", archived: "closed", active: "draft" },
  access: {
    ...OPEN,
    read: signedIn,
    archive: [rows<Invoice>("CLERK", { amount: { lt: 100 } }), "MANAGER"],
  },
})
export class Invoice {
  @Id() id!: number;
  @Integer({ default: 0 }) amount!: number;
  @Enum(["draft", "sent", "closed"]) status!: string;
  @BelongsTo(() => Customer, { optional: true }) customer?: Customer;
  @ManyToMany(() => Tag) tags?: Tag[];
}

@Resource({ archive: "endedOn", unique: [["site", "number"]], access: { read: anyone, write: "CLERK" } })
export class Desk {
  @Id({ type: "text", max: 10 }) id!: string;
  @Text({ max: 10, optional: true }) site?: string;
  @Integer({ optional: true }) number?: number;
  @DateOnly({ optional: true }) endedOn?: string;
}

/** Has no archive. A clerk sees the notes of customers with a large invoice. */
@Resource({
  access: { ...OPEN, read: [rows<Note>("CLERK", { customer: { invoices: { amount: { gte: 1000 } } } }), "MANAGER"] },
})
export class Note {
  @Id() id!: number;
  @BelongsTo(() => Customer, { allowArchived: true, optional: true }) customer?: Customer;
  @BelongsTo(() => Desk, { optional: true }) desk?: Desk;
}

export const app = defineApp({
  resources: [Role, User, Customer, Tag, Invoice, Desk, Note],
  roles: { MANAGER: ["CLERK"], CLERK: [], VISITOR: [] },
  accounts: { resource: User },
});

export function useOffice(target: Target) {
  const api = useApi(target, app);
  const office = {
    api,
    /** Gives the new record's id. */
    async add(path: string, data: object = {}): Promise<any> {
      const { status, body, text } = await api.admin.post(`/api/${path}`, data);
      if (status !== 201) throw new Error(text);
      return body.id;
    },
    async archive(path: string, id: unknown): Promise<void> {
      const { status, text } = await api.admin.post(`/api/${path}/${String(id)}/archive`);
      if (status !== 200) throw new Error(text);
    },
    async addArchived(path: string, data: object = {}): Promise<any> {
      const id = await office.add(path, data);
      await office.archive(path, id);
      return id;
    },
    clerk: api.admin,
    manager: api.admin,
  };
  beforeAll(async () => {
    office.clerk = await api.addUser("clerk", "CLERK");
    office.manager = await api.addUser("manager", "MANAGER");
  });
  return office;
}
