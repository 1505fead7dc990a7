import { afterAll, beforeAll, expect, test } from "@jest/globals";
import type { Route } from "haricot";
import type { Page } from "playwright-core";
import { startApi } from "../support/api.js";
import { describeInBrowserInRelease } from "../support/browser-suite.js";
import type { TestDatabase } from "../support/databases.js";
import { billing, Line } from "../writes/support/billing.js";
import {
  BROWSER_TARGET,
  button,
  expectAccessible,
  expectNoSidewaysScroll,
  heading,
  link,
  PHONE,
  see,
  useBrowser,
} from "./browser.js";

// Nobody may write lines.
const routes: Route[] = [
  {
    method: "POST",
    path: "/invoices/:id/bill",
    access: "ADMIN",
    handle: ({ params, body: { names, productId }, records }: any) =>
      records.asSystem().createMany(
        Line,
        names.map((name: string) => ({ name, productId, invoiceId: params.id })),
      ),
  },
];

describeInBrowserInRelease("deleting and getting back", () => {
  // The embedded database has one user at a time, so plain SQL comes before the server.
  const env = {};
  let database: TestDatabase;
  beforeAll(async () => {
    database = await BROWSER_TARGET.create();
    Object.assign(env, database.env);
    const { run, stop } = await startApi(database, billing);
    await run("insert into invoice (id, name) values (7000, 'July')");
    await run("insert into task (id, name, invoice_id) values (7000, 'By hand', 7000)");
    await run("alter table tag add column icon bytea");
    await run("create table tag_use (tag_id integer references tag (id) on delete cascade)");
    await run("create table tag_lock (tag_id integer references tag (id))");
    await run("insert into tag (id, name) values (7000, 'Legacy'), (7001, 'Locked')");
    await run("insert into tag_use values (7000), (7000)");
    await run("insert into tag_lock values (7001)");
    await stop();
  });
  const { open, api, password, expectRefusals } = useBrowser({ ...billing, routes }, env);
  afterAll(() => database.drop());
  const make = async (path: string, data: object): Promise<number> => (await api("POST", path, data)).id;
  const dialog = (page: Page) => page.getByRole("dialog");

  beforeAll(async () => {
    const { data: roles } = await api("GET", "roles");
    for (const role of ["MANAGER", "CLERK", "USER"]) {
      const roleIds = [roles.find(({ name }: any) => name === role).id];
      await make("users", { username: role.toLowerCase(), password: password(), roleIds });
    }
  });

  async function askToDelete(path: string, as: string) {
    const page = await open(`/admin/${path}/show`, { as });
    await button(page, "Delete").click();
    return page;
  }

  test("says what goes along and who can get it back, and brings it back", async () => {
    const invoiceId = await make("invoices", { name: "March" });
    await api("POST", `invoices/${invoiceId}/bill`, { names: ["Oak", "Ash"] });
    await make("reminders", { invoiceId });
    await make("tasks", { name: "Call", invoiceId, mentionIds: [invoiceId] });

    const clerk = await askToDelete(`invoices/${invoiceId}`, "clerk");
    await see(dialog(clerk), "You cannot restore it. Someone with other rights may be able to.");
    await see(dialog(clerk), "May delete or change records that you cannot see.");

    const page = await askToDelete(`invoices/${invoiceId}`, "manager");
    await see(dialog(page), "You can restore it from Recently deleted.");
    expect((await dialog(page).getByRole("listitem").allTextContents()).toSorted()).toEqual([
      "Clears the invoice of 1 task.",
      "Deletes 1 reminder. That cannot be undone.",
      "Deletes 2 lines.",
      "Removes 1 link from the mentions of tasks.",
    ]);
    await expectAccessible(page);
    await button(dialog(page), "Delete").click();
    await link(page, "Restore…").click();
    await button(page, "Restore").click();
    await button(dialog(page), "Restore").click();
    await see(page.getByRole("region", { name: "Lines" }), "Ash");
    expect(await page.getByRole("tab", { name: "History" }).count()).toBe(0);

    await button(dialog(clerk), "Delete").click();
    await see(clerk, "Deleted “March”.");
    await heading(clerk, "Invoices");
    expect([await link(clerk, "Restore…").count(), await link(clerk, "Recently deleted").count()]).toEqual([0, 0]);
  });

  test("says what the database loses beyond the classes", async () => {
    await make("invoices", { name: "Tagged", tagIds: [7000] });
    const page = await open("/admin/tags", { as: "admin" });
    for (const name of ["Legacy", "Locked"]) await page.getByRole("row", { name }).getByRole("checkbox").check();
    await button(page, "Delete 2 tags").click();
    await see(dialog(page), "You can restore it from Recently deleted. That brings back only part of what goes.");
    await see(dialog(page).getByRole("alert"), "1 row of the table tag_lock");
    expect(await dialog(page).getByRole("listitem").allTextContents()).toEqual([
      "Legacy",
      "Removes 1 link from the tags of invoices.",
      "Deletes 2 rows of the table tag_use. That cannot be undone.",
      "May erase values in columns that this application does not use. That cannot be undone.",
    ]);
    await button(dialog(page), "Delete the other one").click();
    await see(page, "Deleted “Legacy”. You can get only part of it back.");
  });

  test("says when a delete cannot be undone, or cannot happen at all", async () => {
    const page = await askToDelete(`reminders/${await make("reminders", {})}`, "user");
    await see(dialog(page), "This cannot be undone.");
    const [role] = (await api("GET", "roles?filter[name]=CLERK")).data;
    await see(dialog(await askToDelete(`roles/${role.id}`, "admin")), "The application declares the role CLERK");
  });

  test("names every ticked row that is refused, and lists the others as deleted, on a phone", async () => {
    const [sold, noted] = [await make("products", { name: "Sold" }), await make("products", { name: "Noted" })];
    for (const name of ["Spare", "Unused"]) await make("products", { name });
    await api("POST", `invoices/${await make("invoices", { name: "April" })}/bill`, {
      names: ["Elm"],
      productId: sold,
    });
    await make("notes", { author: "admin", productId: noted });
    const page = await open("/admin/products", { as: "manager" });
    await page.getByRole("checkbox", { name: "Select this page" }).check();
    await button(page, "Delete 4 products").click();
    await link(dialog(page), "Elm").waitFor();
    expect(await dialog(page).getByRole("alert").allTextContents()).toEqual([
      expect.stringMatching(/^Sold.*lines still refer to it\. You may not change or delete those\.1 line: Elm$/),
      expect.stringMatching(/^Noted.*notes still refer to it\. Delete those first\.1 note: admin$/),
    ]);
    await page.setViewportSize(PHONE);
    await button(page, "Delete the other 2").click();
    await see(page, "Deleted 2 products.");

    await link(page, "Recently deleted").click();
    const entries = page.getByRole("list", { name: "Changes" }).getByRole("listitem");
    await see(entries, "Spare");
    await expectAccessible(page);
    await expectNoSidewaysScroll(page);
    await button(entries.filter({ hasText: "Spare" }), "Restore").click();
    await button(dialog(page), "Restore").click();
    await dialog(page).waitFor({ state: "detached" });
    expect(await entries.allTextContents()).toEqual([expect.stringContaining("Unused")]);
  });

  test("lets the user try a delete for which a hook may clear the way", async () => {
    const folderId = await make("folders", { name: "Old" });
    const paper = await make("papers", { folderId });
    const page = await askToDelete(`folders/${folderId}`, "user");
    await see(dialog(page), "papers still refer to it");
    await button(page, "Try anyway").click();
    await see(page, "Deleted “Old”.");
    expect((await api("GET", `papers/${paper}`)).folderId).toBeNull();
  });

  test("offers to restore a record alone where its children cannot come back", async () => {
    expectRefusals(409);
    const [id, other] = [await make("invoices", { name: "May" }), await make("invoices", { name: "June" })];
    await api("POST", `invoices/${id}/bill`, { names: ["Yew"] });
    await api("DELETE", `invoices/${id}`);
    await api("POST", `invoices/${other}/bill`, { names: ["Yew"] });
    const page = await open(`/admin/invoices/${id}/history`);
    await button(page, "Restore").click();
    await button(dialog(page), "Restore").click();
    await see(dialog(page), "Its lines cannot come back as they were.");
    await button(page, "Restore it alone").click();
    await see(page, "Restored “May”.");
  });

  test("reverts the first edit of a record made by plain SQL, without its owner who is gone", async () => {
    expectRefusals(422);
    await api("PATCH", "tasks/7000", { name: "Edited", invoiceId: null });
    await api("DELETE", "invoices/7000");
    const page = await open("/admin/tasks/7000/history", { as: "user" });
    await button(page, "Revert to before this").click();
    await button(page, "Revert").click();
    await button(page, "Revert without it").click();
    await see(page, "Reverted “By hand”.");
  });
});
