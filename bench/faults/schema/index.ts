// The sample, with resources whose deletes reach other records, and jobs.
import { BelongsTo, defineApp, Id, ManyToMany, Resource, Text } from "haricot";
import { Book } from "../../../schema/book.js";
import { Item } from "../../../schema/item.js";
import { OrderLine } from "../../../schema/order-line.js";
import { Order } from "../../../schema/order.js";
import { Person } from "../../../schema/person.js";
import { Role } from "../../../schema/role.js";
import { OrderService } from "../../../schema/shop/order-service.js";
import { placeOrder } from "../../../schema/shop/place-order-route.js";
import { ShopSettings } from "../../../schema/shop/shop-settings.js";
import { User } from "../../../schema/user.js";
import { JOBS, Stamp, Ticket } from "./jobs.js";

const access = { read: "ADMIN", write: "ADMIN", delete: "ADMIN" };

@Resource({ access })
class Project {
  @Id() id!: number;
  @Text() name!: string;
}

@Resource({ access })
class Label {
  @Id() id!: number;
  @Text() name!: string;
  @ManyToMany(() => Task, { inverse: "labels" }) tasks?: { id: number }[];
}

@Resource({ access })
class Task {
  @Id() id!: number;
  @Text() name!: string;
  @BelongsTo(() => Project, { onDelete: "cascade" }) project?: Project;
  @ManyToMany(() => Label, { onDelete: "clear" }) labels?: Label[];
}

@Resource({ access })
class Note {
  @Id() id!: number;
  @Text() name!: string;
  @BelongsTo(() => Task, { onDelete: "cascade" }) task?: Task;
}

@Resource({ access })
class Pin {
  @Id() id!: number;
  @BelongsTo(() => Task, { optional: true, onDelete: "clear" }) task?: Task;
}

export default defineApp({
  resources: [Person, Item, Book, Order, OrderLine, User, Role, Project, Label, Task, Note, Pin, Ticket, Stamp],
  jobs: JOBS,
  roles: { SUPERVISOR: ["TELLER"], TELLER: ["USER"], USER: [] },
  accounts: { resource: User },
  services: [ShopSettings, OrderService],
  routes: [placeOrder],
  resolvers: async () => [(await import("../../../schema/shop/order-resolver.js")).OrderResolver],
});
