import { expect, test } from "@jest/globals";
import {
  button,
  eventually,
  expectAccessible,
  expectError,
  expectNoSidewaysScroll,
  input,
  link,
  pick,
  see,
  useBrowser,
} from "../admin/browser.js";
import { describeInBrowserInRelease } from "../support/browser-suite.js";
import app from "./app.js";

describeInBrowserInRelease("composite keys in the panel", () => {
  const { open, api, expectRefusals } = useBrowser(app);

  test("a record is created from its parts, edited with them locked, duplicated, and edited under its parent", async () => {
    expectRefusals("409");
    const basket = await api("POST", "baskets", { name: "Weekly" });
    for (const name of ["Tea", "Jam", "Oats"]) await api("POST", "wares", { name });
    const page = await open(`/admin/baskets/${basket.id}/show`);
    await link(page, "New line").click();
    await pick(input(page, "Ware"), "Te", "Tea");
    await button(page, "Create").click();
    await page.waitForURL(/lines\/1~1\/show$/);

    await link(page, "Edit").click();
    await input(page, "Qty").fill("4");
    expect(await input(page, "Ware").count()).toBe(0);
    await button(page, "Save").click();
    await eventually(async () => expect((await api("GET", "lines/1~1")).qty).toBe(4));

    await page.goto(page.url().replace(/admin\/.*/, "admin/lines/1~1/show"));
    await link(page, "Duplicate").click();
    await button(page, "Create").click();
    await expectError(input(page, "Ware"), "Another line has the same basket and ware");
    await pick(input(page, "Ware"), "Ja", "Jam");
    await button(page, "Create").click();
    await page.waitForURL(/lines\/1~2\/show$/);

    await page.goto(page.url().replace(/admin\/.*/, "admin/baskets/1/edit"));
    await button(page, "Add line").click();
    await pick(page.getByRole("combobox", { name: /^Ware/ }), "Oa", "Oats");
    await page.getByLabel(/^Qty/).first().fill("6");
    await expectAccessible(page);
    await button(page, "Save").click();
    await eventually(async () =>
      expect((await api("GET", "lines")).data).toMatchObject([{ qty: 6 }, { qty: 4 }, { id: "1~3", qty: 1 }]),
    );
  });

  test("a picker sets the columns that its relation shares, and a long id leaves room for the list", async () => {
    const name = "Sweep the yard, the porch and the stairs down to the cellar";
    const chore = await api("POST", "chores", { site: "North wing", name });
    const page = await open("/admin/alarms/create");
    await input(page, "Site").fill("North wing");
    await input(page, "Code").fill("a/1");
    expect(await input(page, "Chore name").count()).toBe(0);
    await pick(input(page, "Chore"), "Sweep", `North wing ${name}`);
    await button(page, "Create").click();
    await see(page, "Created");
    expect((await api("GET", "alarms")).data).toMatchObject([{ choreId: chore.id, choreName: name }]);
    await page.goto(page.url().replace(/admin\/.*/, "admin/chores"));
    await see(page, "North wing");
    await expectNoSidewaysScroll(page);
    await page.goto(page.url().replace(/admin\/.*/, `admin/chores/${chore.id}/show`));
    await see(page, "a/1");
  });
});
