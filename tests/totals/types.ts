// Compiled by tests/docs/examples.test.ts, against the types that the package ships.
import { BelongsTo, Count, Decimal, Formula, HasMany, Id, Integer, Max, type Records, Resource, Sum } from "haricot";
@Resource({ access: { read: "ADMIN" } })
class Invoice {
  @Id() id!: number;
  @HasMany(() => Line, "invoice") lines?: Line[];
  @Sum("lines", "qty", { filter: { qty: { in: [1, 2] }, invoice: { id: { gt: 0 } } }, label: "Units" }) units!: number;
  @Count("lines") linesCount!: number;
  @Formula(Decimal(), { postgres: "units", mysql: "units" }) net!: string;
  // @ts-expect-error It does not fit the classes.
  @Sum("line", "qty") a!: number;
  // @ts-expect-error It does not fit the classes.
  @Max("lines", "qtty") b!: number;
  // @ts-expect-error It does not fit the classes.
  @Count("lines", { filter: { qtty: { gt: 1 } } }) c!: number;
  // @ts-expect-error It does not fit the classes.
  @Count("lines", { filter: { qty: { gt: "1" } } }) d!: number;
  // @ts-expect-error It does not fit the classes.
  @Count("lines", { where: {} }) e!: number;
  // @ts-expect-error It does not fit the classes.
  @Formula(Decimal(), { sqlite: "1" }) f!: string;
}
@Resource()
class Line {
  @Id() id!: number;
  @BelongsTo(() => Invoice) invoice?: Invoice;
  @Integer() qty!: number;
}
export const units = async (records: Records): Promise<number | undefined> =>
  (await records.list(Invoice, { filter: { units: { gt: 1 } }, sort: ["-net"] })).data[0]?.units;
