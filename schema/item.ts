import { BelongsTo, Decimal, Id, Integer, Resource, Text, UpdatedAt } from "haricot";
import { Person } from "./person.js";

export const MOST_IN_STOCK = 999;

@Resource({
  title: ["name", "model"],
  // An order lowers the stock in its buyer's name, so the history says who bought what.
  access: { read: "USER", write: "TELLER", delete: "SUPERVISOR", history: "TELLER" },
})
export class Item {
  @Id() id!: number;
  @Text({ max: 120, search: true }) name!: string;
  @Text({ max: 120, search: true }) model!: string;
  @Decimal({ precision: 12, scale: 2, min: 0, index: true }) price!: string;
  @Integer({ min: 0, max: MOST_IN_STOCK, label: "Quantity" }) qty!: number;
  @UpdatedAt({ label: "Last changed" }) datemod!: Date;
  @BelongsTo(() => Person, { optional: true }) owner?: Person;
}
