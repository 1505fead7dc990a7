import { anyone, BelongsTo, Decimal, defineApp, Formula, HasMany, Id, Integer, Resource, Sum } from "haricot";

@Resource({ access: { read: anyone } })
class Invoice {
  @Id() id!: number;
  @Decimal() paid!: string;
  @HasMany(() => Line, "invoice") lines?: Line[];
  @Sum("lines", "amount") total!: string;
}

@Resource({ access: { read: anyone } })
class Line {
  @Id() id!: number;
  @BelongsTo(() => Invoice) invoice?: Invoice;
  @Integer() qty!: number;
  @Decimal() price!: string;
  @Formula(Decimal(), "qty * price") amount!: string;
}

export default defineApp({ resources: [Invoice, Line] });
