import {
  BelongsTo,
  BigInteger,
  Bool,
  Count,
  DateOnly,
  Decimal,
  defineApp,
  Formula,
  HasMany,
  Id,
  Integer,
  ManyToMany,
  Max,
  Min,
  Resource,
  rows,
  type Rule,
  signedIn,
  Sum,
  Text,
} from "haricot";
import { Role } from "../../schema/role.js";
import { User } from "../../schema/user.js";

const OPEN = { read: signedIn, write: signedIn, delete: signedIn };

// A clerk sees the lines that are public or their own, and no cost.
const visibleLines: Rule<Line> = [
  "MANAGER",
  rows(signedIn, (user) => ({ or: [{ keeper: { isNull: true } }, { keeper: { eq: user.username } }] })),
];

@Resource({ access: { ...OPEN, read: ["MANAGER", rows(signedIn, { name: { ne: "Hidden" } })] } })
export class Customer {
  @Id() id!: number;
  @Text() name!: string;
  @HasMany(() => Invoice, "customer") invoices?: Invoice[];
  @Sum("invoices", "total") revenue!: string;
  @Count("invoices", { filter: { due: { gt: "0" } } }) unpaid!: number;
  @Max("invoices", "issuedOn") lastIssuedOn!: string | null;
}

@Resource({ access: OPEN })
export class Tag {
  @Id() id!: number;
  @Text() name!: string;
  @BigInteger({ default: "0" }) weight!: string;
  @ManyToMany(() => Invoice, { inverse: "tags" }) invoices?: Invoice[];
  @Sum("invoices", "total") total!: string;
}

@Resource({ access: OPEN })
export class Invoice {
  @Id() id!: number;
  @Text() name!: string;
  @Sum("lines", "amount", { label: "Net total", description: "Before tax." }) total!: string;
  @Decimal({ default: "0" }) paid!: string;
  @DateOnly({ optional: true }) issuedOn?: string;
  @BelongsTo(() => Customer, { optional: true }) customer?: Customer;
  @HasMany(() => Line, "invoice") lines?: Line[];
  @ManyToMany(() => Tag) tags?: Tag[];
  @Count("lines") linesCount!: number;
  @Count("lines", { filter: { shipped: { eq: false } } }) unshipped!: number;
  @Count("tags", { filter: { name: { ne: "draft" } } }) tagsCount!: number;
  @Sum("lines", "qty") units!: number;
  @Sum("tags", "weight") weight!: string;
  @Min("lines", "price") cheapest!: string | null;
  @Formula(Decimal(), "total - paid") due!: string;
  @Formula(Decimal(), "total / linesCount") average!: string | null;
  @Sum("lines", "cost") cost!: string;
  @Count("lines", { filter: { cost: { gt: "5" } } }) costly!: number;
  @Formula(Decimal(), "total - cost") margin!: string;
  @Max("lines", "price", { access: { read: "MANAGER" } }) dearest!: string | null;
}

@Resource({ archive: true, access: { ...OPEN, read: visibleLines } })
export class Line {
  @Id() id!: number;
  @BelongsTo(() => Invoice, { onDelete: "cascade" }) invoice?: Invoice;
  @Integer({ default: 1 }) qty!: number;
  @Decimal({ scale: 3 }) price!: string;
  @Decimal({ default: "0", access: { read: "MANAGER" } }) cost!: string;
  @Bool({ default: false }) shipped!: boolean;
  @Text({ optional: true }) keeper?: string;
  @Formula(Decimal(), "qty * price") amount!: string;
}

export const BILLING = defineApp({
  resources: [Customer, Invoice, Line, Tag, User, Role],
  roles: { MANAGER: ["USER"], EDITOR: ["USER"], USER: [] },
  accounts: { resource: User },
});

export const CUSTOMERS = { type: "Customer", plural: "customers" };
export const INVOICES = { type: "Invoice", plural: "invoices" };
export const LINES = { type: "Line", plural: "lines" };
