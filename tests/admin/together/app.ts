import { BelongsTo, Count, defineApp, Enum, HasMany, Id, Image, ListOf, Resource, Text } from "haricot";
import { Role } from "../../../schema/role.js";
import { User } from "../../../schema/user.js";

const access = { read: "ADMIN", write: "ADMIN", delete: "ADMIN" } as const;
const READY = { state: { eq: "ready" } } as const;

@Resource({ access, tree: "parent", archive: true })
class Category {
  @Id() id!: number;
  @Text({ search: true }) name!: string;
  @BelongsTo(() => Category, { optional: true }) parent?: Category;
  @HasMany(() => Tool, "category") tools?: Tool[];
  @Count("tools") toolsCount!: number;
}

@Resource({
  access,
  archive: true,
  actions: {
    lend: { access: "ADMIN", when: READY, set: { state: "lent" } },
    reserve: { access: "ADMIN", when: READY, set: { state: "reserved" } },
    takeBack: { access: "ADMIN", when: { state: { eq: "lent" } }, set: { state: "ready" } },
    cancel: { access: "ADMIN", when: { state: { eq: "reserved" } }, confirm: true, set: { state: "ready" } },
  },
})
class Tool {
  @Id() id!: number;
  @ListOf(Image({ allowUrl: true }), { default: [] }) photos!: string[];
  @Text({ search: true }) name!: string;
  @Enum(["ready", "reserved", "lent"], { default: "ready", readOnly: true }) state!: string;
  @BelongsTo(() => Category, { optional: true }) category?: Category;
}

export const toolHire = defineApp({ resources: [Tool, Category, User, Role], accounts: { resource: User } });
