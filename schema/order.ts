import { BelongsTo, CreatedAt, Decimal, HasMany, Id, Resource, rows, Text } from "haricot";
import { OrderLine } from "./order-line.js";
import { User } from "./user.js";

// With no rule for writing, an order comes from OrderService alone.
@Resource({
  table: "orders",
  title: "id",
  access: {
    read: [rows("USER", (user) => ({ customerId: { eq: user.id } })), "TELLER"],
    delete: "SUPERVISOR",
    restore: "SUPERVISOR",
  },
})
export class Order {
  @Id() id!: number;
  @BelongsTo(() => User, { stamp: "creator" }) customer?: User;
  @Text({ min: 3, max: 3 }) currency!: string;
  @Decimal({ precision: 18, scale: 2, min: 0 }) total!: string;
  @CreatedAt() placedAt!: Date;
  @HasMany(() => OrderLine, "order") lines?: OrderLine[];
}
