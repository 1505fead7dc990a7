import { BelongsTo, Decimal, defineApp, Enum, HasMany, Id, Integer, Resource, rows, Text } from "../../engine/index.js";
import { Role } from "../../schema/role.js";
import { User } from "../../schema/user.js";

const access = { read: "ADMIN" };
const graded = rows<Item>("CLERK", { grade: { eq: 3 } });

@Resource({ access, plural: "persons" })
class Person {
  @Id() id!: number;
  @Text() name!: string;
  @HasMany(() => Item, "owner") items?: Item[];
}

@Resource({ access: { read: [graded, "ADMIN"] }, searchIndex: true, indexes: [["status", "price"]] })
class Item {
  @Id() id!: number;
  @Text({ max: 40, search: true }) name!: string;
  @Text({ max: 40, search: true, unique: true, ignoreCase: true }) code!: string;
  @Text({ max: 40, access: { read: "ADMIN" } }) note!: string;
  @Decimal({ index: true }) price!: string;
  @Integer() qty!: number;
  @Enum(["new", "used", "sold"]) status!: string;
  @Integer({ index: true }) grade!: number;
  @BelongsTo(() => Person, { optional: true }) owner?: Person;
}

export const app = defineApp({
  resources: [Person, Item, User, Role],
  roles: { CLERK: [] },
  accounts: { resource: User },
});
