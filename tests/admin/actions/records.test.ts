import { expect, test } from "@jest/globals";
import type { Page } from "playwright-core";
import { describeInBrowserInRelease } from "../../support/browser-suite.js";
import {
  button,
  eventually,
  expectAccessible,
  expectError,
  expectNoSidewaysScroll,
  heading,
  input,
  PHONE,
  pick,
  recordRequests,
  see,
  useBrowser,
} from "../browser.js";
import { faultyLine } from "../faulty-line.js";
import { invoicing, world } from "./app.js";
import { downloadOf, listOf, menuItem, results, stored } from "./steps.js";

describeInBrowserInRelease("the buttons of one record's actions", () => {
  const { open, api, address, expectRefusals } = useBrowser(invoicing);
  const create = async (number: string, values = {}): Promise<number> =>
    (await api("POST", "invoices", { number, ...values })).id;
  const read = (id: number) => api("GET", `invoices/${id}`);
  const timesReminded = (number: string) => world.reminded.filter((one) => one === number).length;
  const dialog = (page: Page) => page.getByRole("dialog");

  test("a row has those that would work, at no request of its own, and follows a live change", async () => {
    const [draft] = [await create("Row-1"), await create("Row-2", { status: "void" })];
    const page = await open("/admin", { as: "clerk", live: true });
    const asked = recordRequests(page);
    await page.goto(address(listOf("Row-")));
    await button(page, "Confirm: Row-1").waitFor();
    expect(await page.getByRole("button", { name: /: Row-2$/ }).count()).toBe(0);
    expect(asked.filter(({ pathname }) => /invoices\/\d/.test(pathname))).toEqual([]);
    await expectAccessible(page);

    await api("POST", `invoices/${draft}/actions/confirm`);
    await button(page, "Pay: Row-1").click();
    await see(page, "“Pay” on “Row-1” is done.");
    await see(page.getByRole("row", { name: /Row-1/ }), /paid/i);
  });

  test("a double click runs one action, and not the one that takes its place", async () => {
    const id = await create("Twice");
    const page = await open(`/admin/invoices/${id}/show`, { as: "clerk" });
    const asked = recordRequests(page);
    await button(page, "Confirm").dblclick();
    const next = button(page, "Pay");
    await eventually(async () => expect(await next.isEnabled()).toBe(true));
    await next.dispatchEvent("click", { detail: 2 });
    expect(await next.isEnabled()).toBe(true);
    await see(page, "“Confirm” on “Twice” is done.");
    expect(asked.filter(({ pathname }) => pathname.includes("/actions/")).length).toBe(1);
    expect((await read(id)).status).toBe("confirmed");
  });

  test("they stand in the pane, in groups and in child lists, and fold on a phone", async () => {
    const customer = await api("POST", "customers", { name: "Everywhere" });
    const id = await create("Place", { customerId: customer.id });
    const page = await open(`${listOf("Place")}&group=status&open=${id}`);
    await button(page, "Actions: Place").waitFor();
    await button(page.getByRole("complementary", { name: "Details" }), "Confirm").waitFor();
    await button(page, "Close the details").click();
    await button(page, "Confirm: Place").waitFor();
    await page.goto(address("/admin/customers"));
    await button(page, "Expand Everywhere").click();
    await button(page, "More actions: Place").click();
    await menuItem(page, "Cancel").click();
    await see(dialog(page), "Cancel it for good?");
    await expectAccessible(page);
    await button(dialog(page), "Close").click();
    expect(page.url()).toBe(address("/admin/customers"));
    expect((await read(id)).status).toBe("draft");

    await page.setViewportSize(PHONE);
    await page.goto(address(`/admin/customers/${customer.id}/show`));
    await button(page, "Actions: Place").click();
    await menuItem(page, "Cancel").click();
    await button(dialog(page), "Cancel invoice").click();
    await see(page, "“Cancel” on “Place” is done.");
    await expectNoSidewaysScroll(page);
    expect((await read(id)).status).toBe("void");
  });

  test("an input is a form, with defaults and the server's errors, and history names the action", async () => {
    expectRefusals(422);
    const payee = await api("POST", "customers", { name: "Payee" });
    const id = await create("Form", { status: "paid" });
    const page = await open(`/admin/invoices/${id}/show`);
    await button(page, "Refund").click();
    const [form, amount] = [dialog(page), input(dialog(page), "Amount")];
    await button(form, "Refund").click();
    await expectError(amount, "Is required.");
    await amount.fill("1,000");
    await pick(input(form, "Payee"), "Pay", "Payee");
    await form
      .locator("input[type=file]")
      .setInputFiles({ name: "a.txt", mimeType: "text/plain", buffer: Buffer.from("a") });
    await form.getByRole("button", { name: /^Remove/ }).waitFor();
    await button(form, "Refund").click();
    await expectError(amount, "Is more than was paid.");
    await expectAccessible(page);
    await amount.fill("12.5");
    await amount.press("Enter");
    await see(page, `12.50 late true ${payee.id}`);

    await page.getByRole("tab", { name: "History" }).click();
    await see(page.getByRole("list", { name: "Changes" }), /^Refund$/);
    await page.goto(address("/admin"));
    await see(page.getByRole("region", { name: "Recent changes" }), "Refund by admin");
  });

  test("a message is text, and a file is downloaded and not stored", async () => {
    const page = await open(`/admin/invoices/${await create("File")}/show`, { as: "clerk" });
    expect(await downloadOf(page, () => button(page, "Remind").click())).toEqual(["reminder.txt", "Please pay."]);
    await see(page, "Reminded of <i>File</i>.");
    expect(await stored(page)).not.toContain(btoa("Please pay."));
  });

  test("a stale row and a state that has passed each say so, and show the row as it is", async () => {
    expectRefusals(409, 412);
    const [changed, taken] = [await create("Late-1"), await create("Late-2")];
    const page = await open(listOf("Late-"), { as: "clerk" });
    await button(page, "Confirm: Late-1").waitFor();
    await api("PATCH", `invoices/${changed}`, { total: "250" });
    await button(page, "Confirm: Late-1").click();
    await see(
      page,
      /“Confirm” on “Late-1” was not done\. It has changed since you saw it: Total from “100.00” to “250.00”/,
    );
    await see(page.getByRole("table"), "250.00");
    expect((await read(changed)).status).toBe("draft");

    await page.reload();
    await button(page, "Confirm: Late-2").waitFor();
    await api("POST", `invoices/${taken}/actions/confirm`);
    await button(page, "Confirm: Late-2").click();
    await see(page, "“Confirm” on “Late-2” was not done.");
    await button(page, "Pay: Late-2").waitFor();
  });

  test("a dialog keeps its typing through a change, and ends where the action no longer applies", async () => {
    expectRefusals(409, 412);
    const id = await create("Overtaken", { status: "paid" });
    const page = await open(`/admin/invoices/${id}/show`);
    await button(page, "Refund").click();
    await input(dialog(page), "Amount").fill("5");
    await api("PATCH", `invoices/${id}`, { total: "90" });
    await button(dialog(page), "Refund").click();
    await see(dialog(page), /Total from “100.00” to “90.00”\. Try again/);
    await button(dialog(page), "Refund").click();
    await see(page, /^5\.00 late/);

    await button(page, "Refund").click();
    await input(dialog(page), "Amount").fill("6");
    await api("PATCH", `invoices/${id}`, { status: "void" });
    await button(dialog(page), "Refund").click();
    await see(dialog(page), "Not done");
    await eventually(async () => expect(await button(dialog(page), "Refund").isDisabled()).toBe(true));
  });

  test("after a lost response and a reload it has run once, and its message and file arrive", async () => {
    expectRefusals("ERR_CONNECTION_RESET");
    const page = await open(`/admin/invoices/${await create("Lost")}/show`, { as: "clerk" });
    page.on("dialog", (asking) => void asking.accept());
    const line = await faultyLine(page.context(), "responses lost");
    await button(page, "Remind").click();
    await see(page, "“Remind” on “Lost” may have been saved.");
    await page.reload();
    await see(page, "may have been saved");
    await line.mend();
    await see(results(page), "“Remind” on “Lost” is done. Reminded of <i>Lost</i>.");
    expect(await downloadOf(page, () => button(page, "Download").click())).toEqual(["reminder.txt", "Please pay."]);
    expect(timesReminded("Lost")).toBe(1);
    expect(await stored(page)).not.toContain("Lost");
  });

  test("a secret input is not stored while its write waits", async () => {
    const id = await create("Secret", { status: "confirmed" });
    const page = await open(`/admin/invoices/${id}/show`);
    const line = await faultyLine(page.context(), "responses held");
    await button(page, "Sign").click();
    await input(dialog(page), "Pin").fill("open sesame now");
    await button(dialog(page), "Sign").click();
    await eventually(async () => expect(line.held()).toBe(1));
    expect(await stored(page)).toContain("Secret");
    expect(await stored(page)).not.toContain("sesame");
    await line.mend();
    await see(page, /^signed$/);
  });

  test("on the form, typing is saved first, and the form follows the action", async () => {
    const id = await create("Edited");
    const page = await open(`/admin/invoices/${id}/edit`);
    await input(page, "Note").fill("typed");
    await button(page, "Confirm").click();
    await button(dialog(page), "Keep editing").click();
    expect(await read(id)).toMatchObject({ status: "draft", note: null });
    await dialog(page).waitFor({ state: "detached" });
    await page.keyboard.press("Control+s");
    await see(page, "Saved “Edited”.");
    await button(page, "Confirm").click();
    await button(page, "Pay").waitFor();
    await eventually(async () => expect(await input(page, "Status").inputValue()).toBe("confirmed"));
    await input(page, "Note").fill("typed again");
    await button(page, "Save").click();
    await heading(page, "Edited");

    const watched = await create("Watched");
    const watching = await open(`/admin/invoices/${watched}/edit`, { live: true });
    await button(watching, "Confirm").waitFor();
    await api("POST", `invoices/${watched}/actions/confirm`);
    await button(watching, "Pay").waitFor();

    // An editor may change drafts only.
    const editors = await open(`/admin/invoices/${await create("Closed")}/edit`, { as: "editor" });
    await button(editors, "Confirm").click();
    await heading(editors, "Closed");
  });

  test("the access page and the API examples have the actions", async () => {
    const page = await open("/admin/system/access");
    const rights = page.getByRole("row", { name: /Invoices: Refund/ });
    await rights.waitFor();
    expect(await rights.getByRole("img", { name: "May run it" }).count()).toBe(1);
    expect(
      await page
        .getByRole("row", { name: /Invoices: Pay/ })
        .getByRole("img", { name: "May run it" })
        .count(),
    ).toBe(3);
    await page.goto(address("/admin/invoices"));
    await button(page, "API").click();
    await see(dialog(page), "/api/invoices/$ID/actions/refund");
    await page.getByRole("tab", { name: "GraphQL" }).click();
    await see(dialog(page), /refundInvoice\(id: "<id>", input: \{ amount: /);
  });
});
