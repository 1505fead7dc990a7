import { expect, test } from "@jest/globals";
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
import { app } from "./app.js";

describeInBrowserInRelease("an archive in the panel", () => {
  const { open, api } = useBrowser(app);
  const add = async (path: string, data: object) => (await api("POST", path, data)).id;
  const isArchived = async (id: number) => (await api("GET", `customers/${id}`))._archived === true;

  test("the switch chooses the rows, the count and the export, and Undo brings a record back", async () => {
    const id = await add("customers", { name: "Switch one" });
    await add("customers", { name: "Switch two" });
    const page = await open(`/admin/customers?filter=${JSON.stringify({ q: "switch" })}`);
    await button(page, "Archive: Switch one").click();
    await see(page, "Archived “Switch one”.");
    await see(page, "1 customer");
    await button(page, "Undo").click();
    await see(page, "2 customers");
    expect(await isArchived(id)).toBe(false);

    await api("POST", `customers/${id}/archive`);
    await button(page, "Archived").click();
    await link(page, "Switch two").waitFor({ state: "detached" });
    await page.reload();
    await page.getByRole("row", { name: /Switch one Archived/ }).waitFor();
    expect(await button(page, "Archived").getAttribute("aria-pressed")).toBe("true");
    await expectAccessible(page);
    await button(page, "Export").click();
    const exported = page.waitForRequest(/export/);
    await page.getByRole("menuitem", { name: "CSV" }).click();
    expect((await exported).url()).toContain("archived=true");
    await button(page, "All").click();
    await see(page, "2 customers");
  });

  test("an empty search offers the archived matches", async () => {
    await api("POST", `customers/${await add("customers", { name: "Lonely" })}/archive`);
    const page = await open(`/admin/customers?filter=${JSON.stringify({ q: "lonely" })}`, { viewport: PHONE });
    await see(page, "No active customers match “lonely”");
    await expectNoSidewaysScroll(page);
    await button(page, "Show 1 archived").click();
    await link(page, "Lonely").click();
    await see(page, "This customer is archived.");
    await button(page, "Unarchive").waitFor();
    expect(await link(page, "New invoice").count()).toBe(0);
  });

  test("a picker shows the present value, marked, offers no archived record, and the form still saves", async () => {
    const [customerId, tag] = [await add("customers", { name: "Picked old" }), await add("tags", { name: "Stale" })];
    await add("customers", { name: "Picked new" });
    const id = await add("invoices", { customerId, tagIds: [tag] });
    for (const path of [`customers/${customerId}`, `tags/${tag}`]) await api("POST", `${path}/archive`);
    const page = await open(`/admin/invoices/${id}/edit`);
    await eventually(async () => expect(await input(page, "Customer").inputValue()).toBe("Picked old (archived)"));
    await see(page, "Stale (archived)");
    await input(page, "Amount").fill("5");
    await button(page, "Save").click();
    await link(page, "Picked old (archived)").waitFor();

    await link(page, "Edit").first().click();
    await input(page, "Customer").fill("Picked");
    await eventually(async () =>
      expect(await page.getByRole("listbox").getByRole("option").allTextContents()).toEqual(["Picked new"]),
    );
  });

  test("a delete that references refuse offers to archive", async () => {
    const customerId = await add("customers", { name: "Referred" });
    await add("invoices", { customerId });
    const page = await open(`/admin/customers/${customerId}/show`);
    await button(page, "Delete").click();
    await button(page, "Archive it instead").click();
    await see(page, "Archived “Referred”.");
    expect(await isArchived(customerId)).toBe(true);
  });
});
