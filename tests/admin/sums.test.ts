import { expect, test } from "@jest/globals";
import { Decimal, defineApp, Enum, Id, Integer, Resource, Text } from "haricot";
import { namesAnAmount } from "../../engine/model/build/additive.js";
import { Role } from "../../schema/role.js";
import { User } from "../../schema/user.js";
import { describeInBrowser } from "../support/browser-suite.js";
import { see, useBrowser } from "./browser.js";

@Resource({ access: { read: "ADMIN", write: "ADMIN" } })
class Invoice {
  @Id() id!: number;
  @Integer() number!: number;
  @Enum(["open", "paid"], { index: true }) status!: string;
  @Decimal() unitPrice!: string;
  @Decimal({ additive: true }) net!: string;
  @Integer({ additive: false }) quantity!: number;
}

test.each([
  ...["total", "totalDue", "lineTotal", "amount", "tax_amount", "qty", "OrderQty"].map((name) => [name, true] as const),
  ...["number", "unitPrice", "year", "quantityPerUnit", "maxQty", "runningTotal"].map((name) => [name, false] as const),
])("by default, %s is additive: %s", (name, additive) => expect(namesAnAmount(name)).toBe(additive));

test("only a number can be additive", () => {
  @Resource()
  class Tag {
    @Id() id!: number;
    @Text({ additive: true }) name!: string;
  }
  expect(() => defineApp({ resources: [Tag] })).toThrow("Tag.name is marked additive, but is not a number.");
});

describeInBrowser("sums in the panel", () => {
  const { open, api } = useBrowser(defineApp({ resources: [Invoice, User, Role], accounts: { resource: User } }));

  test("subtotals and charts only what adds up", async () => {
    for (const number of [2026001, 2026002])
      await api("POST", "invoices", { number, status: "open", unitPrice: "7.00", net: "600.60", quantity: 3 });
    const page = await open("/admin");
    await see(page.getByRole("region", { name: "Total net by status" }), "1,201.20");
    expect(await page.getByRole("region", { name: /^Total/ }).count()).toBe(1);
    await page.goto(`${page.url()}/invoices?group=status`);
    await page.getByRole("row", { name: "Subtotal 1,201.20", exact: true }).waitFor();
  });
});
