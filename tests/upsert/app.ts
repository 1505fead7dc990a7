import {
  BelongsTo,
  Bool,
  defineApp,
  Email,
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

const open = { read: signedIn, write: signedIn, delete: signedIn };
export const heard: string[] = [];

@Resource({ access: { read: "ADMIN" } })
export class Role {
  @Id() id!: number;
  @Text({ max: 120, unique: true }) name!: string;
}

@Resource({ table: "users", access: { read: "ADMIN", write: "ADMIN" } })
export class User {
  @Id() id!: number;
  @Username() username!: string;
  @Password() password!: string;
  @Bool({ default: true }) enabled!: boolean;
  @ManyToMany(() => Role) roles?: Role[];
}

@Resource({
  access: {
    read: [rows(signedIn, { hidden: { eq: false } }), "ADMIN"],
    create: ["MAKER", "CLERK"],
    update: ["EDITOR", "CLERK"],
    delete: "CLERK",
  },
})
export class Part {
  @Id() id!: number;
  @Text({ max: 20, unique: true }) sku!: string;
  @Text() name!: string;
  @Integer({ default: 0 }) qty!: number;
  @Bool({ default: false }) hidden!: boolean;
  @Text({ max: 20, unique: true, optional: true, access: { read: "ADMIN" } }) serial?: string;
  @Text({ max: 20, unique: true, optional: true, readOnly: true }) number?: string;
}

@Resource({
  access: open,
  hooks: { afterWrite: ({ action, record }) => heard.push(`${action} ${record?.email}`) },
})
export class Client {
  @Id() id!: number;
  @Email({ unique: true, ignoreCase: true }) email!: string;
  @Text({ optional: true }) name?: string;
  @HasMany(() => Price, "client") prices?: Price[];
}

@Resource({ access: open, unique: [["client", "code"]] })
export class Price {
  @Id() id!: number;
  @BelongsTo(() => Client, { onDelete: "cascade" }) client?: Client;
  @Text({ max: 20 }) code!: string;
  @Integer() cents!: number;
}

@Resource({ access: open, requireVersion: true })
export class Setting {
  @Id({ type: "text", max: 20 }) id!: string;
  @Text() value!: string;
}

@Resource({ access: open, key: ["part", "depot"] })
export class Stock {
  id!: string;
  @BelongsTo(() => Part) part?: Part;
  @Text({ max: 20 }) depot!: string;
  @Integer() qty!: number;
}

@Resource({ access: open, unique: [["topic", "voter"]] })
export class Vote {
  @Id() id!: number;
  @Text({ max: 20 }) topic!: string;
  @BelongsTo(() => User, { stamp: "creator" }) voter?: User;
  @Integer() stars!: number;
}

export const app = defineApp({
  resources: [User, Role, Part, Client, Price, Setting, Stock, Vote],
  roles: { MAKER: [], EDITOR: [], CLERK: [] },
  accounts: { resource: User },
  urlRules: [{ pattern: "/api/prices/*", methods: ["PATCH"], access: "CLERK" }],
});
