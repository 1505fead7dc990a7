import { BelongsTo, CreatedAt, Decimal, Enum, HasMany, Id, Resource, rows, type Rule, Text } from "haricot";
import { OrderLine } from "./order-line.js";
import { returnStock } from "./shop/return-stock.js";
import { User } from "./user.js";

const ownOrTeller: Rule<Order> = [rows("USER", (user) => ({ customerId: { eq: user.id } })), "TELLER"];

// With no rule for writing, an order comes from OrderService alone, and changes by its actions alone.
@Resource({
  table: "orders",
  title: "id",
  access: { read: ownOrTeller, delete: "SUPERVISOR", restore: "SUPERVISOR" },
  actions: {
    cancel: {
      access: ownOrTeller,
      when: { status: { eq: "placed" } },
      set: { status: "cancelled" },
      // A buyer may not change the stock, so this acts as the system.
      run: ({ record }, { records }) => returnStock(records.asSystem(), record.id),
      label: "Cancel order",
      confirm: "Cancel this order, and put its goods back in stock?",
      danger: true,
      bulk: false,
    },
  },
})
export class Order {
  @Id() id!: number;
  @BelongsTo(() => User, { stamp: "creator" }) customer?: User;
  @Enum(["placed", "cancelled"], { default: "placed", readOnly: true }) status!: "placed" | "cancelled";
  @Text({ min: 3, max: 3 }) currency!: string;
  @Decimal({ precision: 18, scale: 2, min: 0 }) total!: string;
  @CreatedAt() placedAt!: Date;
  @HasMany(() => OrderLine, "order") lines?: OrderLine[];
}
