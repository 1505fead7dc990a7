import { beforeAll, expect, test } from "@jest/globals";
import * as haricot from "haricot";
import type { Page } from "playwright-core";
import { Role } from "../../schema/role.js";
import { User } from "../../schema/user.js";
import {
  button,
  eventually,
  expectAccessible,
  expectNoSidewaysScroll,
  input,
  link,
  PHONE,
  see,
  useBrowser,
} from "../admin/browser.js";
import { describeInBrowserInRelease } from "../support/browser-suite.js";

const { anyone, BelongsTo, DateOnly, Decimal, Id, Resource, rows, Text, Timestamp } = haricot;
const access = { read: anyone, write: "ADMIN" };

@Resource({ access })
class Region {
  @Id() id!: number;
  @Text() name!: string;
}

@Resource({
  access: { read: ["ADMIN", rows(anyone, { country: { eq: "DE" } })], write: "ADMIN" },
  preview: { fields: ["name", "since"], to: anyone },
})
class Customer {
  @Id() id!: number;
  @Text() name!: string;
  @Text({ optional: true }) country?: string;
  @Timestamp({ optional: true }) since?: Date;
  @BelongsTo(() => Region, { optional: true }) region?: Region;
}

@Resource({ access })
class Invoice {
  @Id() id!: number;
  @Text() number!: string;
  @DateOnly() issuedOn!: string;
  @Timestamp({ optional: true }) paidAt?: Date;
  @BelongsTo(() => Customer, { optional: true }) customer?: Customer;
  @Decimal() total!: string;
}

const app = haricot.defineApp({ resources: [Region, Customer, Invoice, User, Role], accounts: { resource: User } });

const expectHeadings = (page: Page, ...texts: string[]) =>
  eventually(async () =>
    expect((await page.locator("th[scope=rowgroup]").allInnerTexts()).map((text) => text.replace(/\s+/g, " "))).toEqual(
      texts,
    ),
  );
const expectNumbers = (page: Page, ...numbers: string[]) =>
  eventually(async () => expect(await page.getByRole("link", { name: /^N\d+$/ }).allInnerTexts()).toEqual(numbers));

async function groupBy(page: Page, ...names: string[]) {
  await page.getByRole("button", { name: /^Group/ }).click();
  for (const name of names) await page.getByRole("menuitem", { name, exact: true }).click();
}

describeInBrowserInRelease("reports in the panel", () => {
  const { open, api, password } = useBrowser(app);

  beforeAll(async () => {
    await api("POST", "regions", { name: "Europe" });
    await api("POST", "customers", { name: "Acme", country: "DE", since: "2019-12-31T23:30Z", regionId: 1 });
    await api("POST", "customers", { name: "Zeta", country: "CH", regionId: 1 });
    const invoices = [
      ["2026-02-28", "2026-02-28T23:30Z", 1, "10.00"],
      ["2026-03-01", "2026-03-31T21:59Z", 1, "20.00"],
      ["2026-04-01", "2026-03-31T22:00Z", 2, "40.00"],
      ["9999-12-31", null, null, "80.00"],
    ];
    for (const [place, [issuedOn, paidAt, customerId, total]] of invoices.entries())
      await api("POST", "invoices", { number: `N${place + 1}`, issuedOn, paidAt, customerId, total });
  });

  test("groups timestamps in the viewer's zone, and a group opens on its records", async () => {
    const page = await open("/admin/invoices", { timezoneId: "Europe/Berlin" });
    await groupBy(page, "Paid at", "Month");
    await expectHeadings(page, "March 2026 2 invoices", "April 2026 1 invoice", "No date 1 invoice");
    await page.getByRole("row", { name: "Subtotal 30.00", exact: true }).waitFor();
    expect(new URL(page.url()).searchParams.get("group")).toBe("paidAt:month");
    await expectAccessible(page);
    await link(page, "2 invoices").click();
    await expectNumbers(page, "N1", "N2");
    await see(page, /Paid at is before Apr 1, 2026, 12:00/);
    await page.goBack();
    await button(page, "Grouped by paid at (month)").waitFor();

    const west = await open("/admin/invoices?group=paidAt:month", { timezoneId: "America/New_York" });
    await expectHeadings(west, "February 2026 1 invoice", "March 2026 2 invoices", "No date 1 invoice");
  });

  test("a date is in the same period everywhere, and a view keeps the grouping", async () => {
    const page = await open("/admin/invoices?group=issuedOn:week", { timezoneId: "Pacific/Honolulu" });
    await expectHeadings(
      page,
      "Week of Feb 23, 2026 2 invoices",
      "Week of Mar 30, 2026 1 invoice",
      "Week of Dec 27, 9999 1 invoice",
    );
    await groupBy(page, "Issued on", "Quarter");
    await button(page, "Views").click();
    await input(page, "Name this view").fill("Quarters");
    await button(page, "Save the view").click();
    await groupBy(page, "No groups");
    await expectHeadings(page);
    await button(page, "Views").click();
    await link(page, "Quarters").click();
    await expectHeadings(page, "Q1 2026 2 invoices", "Q2 2026 1 invoice", "Q4 9999 1 invoice");
  });

  test("totals cover a group that starts on another page, and an open group keeps the list's filter", async () => {
    const filter = encodeURIComponent('{"issuedOn":{"gte":"2026-03-01"}}');
    const page = await open(`/admin/invoices?group=issuedOn:year&perPage=1&page=2&filter=${filter}`);
    await expectHeadings(page, "2026 2 invoices, 1 on this page");
    await page.goto(page.url().replace("perPage=1&", "").replace("page=2", "page=1"));
    await link(page, "2 invoices").click();
    await expectNumbers(page, "N2", "N3");
  });

  test("groups by a related record's field, two relations deep, by keyboard too", async () => {
    const page = await open("/admin/invoices", { colorScheme: "dark", timezoneId: "Europe/Berlin" });
    await groupBy(page);
    await page.getByRole("menuitem", { name: "Fields of customer" }).press("ArrowRight");
    await page.getByRole("menu", { name: "Customer" }).waitFor();
    await expectAccessible(page);
    for (const key of ["ArrowDown", "ArrowDown", "Enter"]) await page.keyboard.press(key);
    await expectHeadings(page, "CH 1 invoice", "DE 2 invoices", "No country 1 invoice");
    await link(page, "2 invoices").click();
    await expectNumbers(page, "N1", "N2");
    await button(page, "Remove: Customer › Country is DE").click();

    await groupBy(page, "Fields of customer", "Region");
    await expectHeadings(page, "Europe 3 invoices", "No region 1 invoice");
    await groupBy(page, "Fields of customer", "Fields of region", "Name");
    await expectHeadings(page, "Europe 3 invoices", "No name 1 invoice");
    await link(page, "1 invoice").click();
    await expectNumbers(page, "N4");
    await see(page, "Customer › Region › Name is empty");
  });

  test("offers only what a preview shows, and fits a phone", async () => {
    await api("POST", "users", { username: "clerk", password: password() });
    const options = { as: "clerk", viewport: PHONE, timezoneId: "Europe/Berlin" };
    const page = await open("/admin/invoices?group=customer.country", options);
    await expectNumbers(page, "N1", "N2", "N3", "N4");
    await groupBy(page, "Fields of customer");
    await eventually(async () =>
      expect(await page.getByRole("menuitem").allInnerTexts()).toEqual(["Customer", "Name", "Since"]),
    );
    for (const name of ["Since", "Year"]) await page.getByRole("menuitem", { name, exact: true }).click();
    await expectHeadings(page, "2020 2 invoices", "No date 2 invoices");
    await expectNoSidewaysScroll(page);
  });

  test("an empty text is a group that opens too", async () => {
    await api("PATCH", "customers/2", { country: "" });
    const page = await open("/admin/invoices?group=customer.country");
    await expectHeadings(page, "— 1 invoice", "DE 2 invoices", "No country 1 invoice");
    await link(page, "1 invoice").first().click();
    await expectNumbers(page, "N3");
  });
});
