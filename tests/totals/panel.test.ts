import { expect, test } from "@jest/globals";
import { button, expectAccessible, see, useBrowser } from "../admin/browser.js";
import { describeInBrowserInRelease } from "../support/browser-suite.js";
import { BILLING } from "./billing.js";

describeInBrowserInRelease("totals in the panel", () => {
  const { open, api } = useBrowser(BILLING);
  const add = async (path: string, data: object) => (await api("POST", path, data)).id;

  test("a list follows a change two relations away", async () => {
    const customerId = await add("customers", { name: "Acme" });
    const invoiceId = await add("invoices", { name: "First", customerId, lines: [{ qty: 2, price: "10.25" }] });
    const page = await open("/admin/customers", { live: true });
    await see(page, "20.50");
    await add("lines", { invoiceId, price: "1" });
    await see(page, "21.50");
  });

  test("a form keeps what is typed while its total follows, and shows a line's formula once it is saved", async () => {
    const invoiceId = await add("invoices", { name: "Second", lines: [{ qty: 2, price: "3" }] });
    const page = await open(`/admin/invoices/${invoiceId}/edit`, { live: true });
    const total = (text: string) =>
      page
        .locator("form div", { hasText: new RegExp(`^Net total${text}$`) })
        .first()
        .waitFor();
    const lines = page.getByRole("table", { name: "Lines" });
    await total("6.00");
    await lines.getByLabel(/Qty/).first().fill("5");
    await lines.getByText("After saving").waitFor();
    await expectAccessible(page);

    await add("lines", { invoiceId, price: "1" });
    await total("7.00");
    expect(await lines.getByLabel(/Qty/).first().inputValue()).toBe("5");
    await page.keyboard.press("Control+s");
    await total("16.00");
    await lines.getByRole("cell", { name: "15.00", exact: true }).waitFor();
    expect(await button(page, "Show the changes").count()).toBe(0);
  });
});
