import { expect, test } from "@jest/globals";
import {
  BelongsTo,
  Computed,
  Count,
  Decimal,
  defineApp,
  Formula,
  HasMany,
  Id,
  Integer,
  Json,
  Max,
  Resource,
  Sum,
  Text,
} from "haricot";

/** Declares these members on an invoice. */
function declare(members: Record<string, any>) {
  @Resource()
  class Invoice {
    @Id() id!: number;
    @Decimal({ renamedFrom: "netto" }) net!: string;
    @Text({ secret: true, column: "pin_code" }) pin!: string;
    @HasMany(() => Line, "invoice") lines?: Line[];
  }
  @Resource()
  class Line {
    @Id() id!: number;
    @BelongsTo(() => Invoice) invoice?: Invoice;
    @Integer() qty!: number;
    @Text() name!: string;
    @Computed(Integer(), { from: ["qty"] }) get twice(): number {
      return this.qty * 2;
    }
  }
  for (const [name, decorator] of Object.entries(members)) decorator(Invoice.prototype, name);
  return defineApp({ resources: [Invoice, Line] });
}

const formula = (sql: any, options?: any) => Formula(Decimal(), sql, options);

test.each<[any, string]>([
  [
    Sum("line", "qty"),
    'is a sum over "line", which is no has-many or many-to-many relation of its class. Did you mean "lines"?',
  ],
  [Count((() => 1) as any), "is a count over something that is not the name of a has-many"],
  [Sum("lines", "qtty"), 'reads Line.qtty, which is no field. Did you mean "qty"?'],
  [Sum("lines", "name"), "reads Line.name, which has no sum. Use one of: qty."],
  [Sum("lines", "twice"), "reads Line.twice, which a getter computes"],
  [Sum("lines", undefined as any), "must name a field of Line after the relation."],
  [Count("lines", { where: {} } as any), 'has no option "where". Did you mean "filter"?'],
  [Count("lines", { filter: "qty > 1" } as any), 'cannot use its option "filter"'],
  [
    Count("lines", { filter: { qtty: { gt: 1 } } }),
    'has a filter that does not fit Line. filter: Line has no field "qtty"',
  ],
  [
    Count("lines", { filter: { qty: { gt: "many" } } }),
    "has a filter that does not fit Line. filter.qty.gt: Must be a whole number.",
  ],
  [Count("lines", { filter: { qty: { gt: 1, lt: undefined } } }), "has a filter with undefined in its qty."],
  [Count("lines", { filter: { invoice: { x: { gt: 1 } } } }), "depends on itself: Invoice.x reads Invoice.x."],
  [Count("lines", { access: { read: "CLERK" } }), "has a rule for the role CLERK, which is not declared."],
  [Count("lines", { access: { write: "ADMIN" } as any }), "cannot be written."],
  [Max("lines", "name", { additive: true }), "is marked additive, but is not a number."],
  [formula("nett * 2"), 'reads nett, which is no field of Invoice. Did you mean "net"?'],
  [formula("netto * 2"), "reads netto, which has been renamed. Write net."],
  [
    formula('concat(net, "EUR")'),
    'reads "EUR", which is no field of Invoice. Use one of: id, net, x. Text goes in single quotes.',
  ],
  [formula("length(PIN_CODE)"), "reads pin, which is a secret."],
  [formula('length(/* a */"pin")'), "reads pin, which is a secret."],
  [formula("invoice.net"), "reads invoice.net. A formula names its own fields"],
  [formula("length(cast(t0 as text))"), "reads t0, which is no field"],
  [formula("(SELECT 1)"), "has a subquery."],
  [formula("sum(net)"), "has an aggregate or a window function."],
  [formula("rank() over ()"), "has an aggregate or a window function."],
  [formula("net; drop table line"), 'has ";" in its SQL.'],
  [formula("length(2fa)"), "has 2fa in its SQL. Put a name that starts with a digit in double quotes."],
  [formula("net, 1"), 'has "," in its SQL.'],
  [formula("net) + (1"), "has brackets that do not match"],
  [formula("net * ?"), 'has "?" outside quotes'],
  [formula("net * :rate"), 'has ":" outside quotes'],
  [formula({ postgres: "net * $1" }), 'has "$1" outside quotes'],
  [formula({ mysql: "net || 1" }), 'has "||", which MySQL does not read as PostgreSQL does. Use concat().'],
  [formula({ mysql: "current_date - 1" }), "calculates with current_date, whose digits MySQL takes for a number."],
  [formula("concat('a"), "has SQL that ends inside quotes."],
  [formula(" -- nothing"), "has no SQL."],
  [formula({ sqlite: "net" }), "needs its SQL as text"],
  [formula("net", { filter: {} }), "is a formula, which has no filter."],
  [Formula(Json(), "net"), "needs the type of a number, text, flag, date or timestamp"],
  [Formula("net" as any, "net"), "needs the type of a number"],
  [
    Formula(Decimal({ access: { read: "ADMIN" } }), "net"),
    'has "access" among the options of its type, where it does nothing. Move it',
  ],
])("a wrong declaration stops start-up: %#", (x, problem) => {
  expect(() => declare({ x })).toThrow(`The schema has 1 problem:\n  - Invoice.x ${problem}`);
});

test("a cycle is named once, also where it passes through a filter", () => {
  const members = {
    a: formula("b + 1"),
    b: Count("lines", { filter: { invoice: { a: { gt: 0 } } } }),
    c: formula("a"),
  };
  expect(() => declare(members)).toThrow(
    "has 1 problem:\n  - Invoice.b depends on itself: Invoice.a reads Invoice.b reads Invoice.a.",
  );
});

test("formulas that multiply each other's SQL are refused", () => {
  const doubling = Array.from({ length: 40 }, (_, n) => [`f${n + 1}`, formula(`f${n} + f${n}`)]);
  expect(() => declare({ f0: formula("net"), ...Object.fromEntries(doubling) })).toThrow(
    "has 1 problem:\n  - Invoice.f6 is made of more than the limit of 100 totals and formulas.",
  );
});
