import { expect, test } from "@jest/globals";
import type { Page } from "playwright-core";
import { png } from "../../files/samples.js";
import { describeInBrowserInRelease } from "../../support/browser-suite.js";
import { results } from "../actions/steps.js";
import {
  button,
  eventually,
  expectAccessible,
  expectNoSidewaysScroll,
  heading,
  input,
  link,
  PHONE,
  see,
  useBrowser,
} from "../browser.js";
import { toolHire } from "./app.js";

const listOf = (filter: object) => `/admin/tools?filter=${encodeURIComponent(JSON.stringify(filter))}`;
const tick = (page: Page, name: string) => page.getByRole("checkbox", { name: `Select ${name}`, exact: true });
const bar = (page: Page) => page.getByRole("region", { name: "Selection" });

describeInBrowserInRelease("a panel whose classes have actions, an archive, a tree, totals and files at once", () => {
  const { open, api, address } = useBrowser(toolHire);
  const create = async (path: string, data: object): Promise<number> => (await api("POST", path, data)).id;
  async function createTools(prefix: string, count: number): Promise<number[]> {
    const operations = Array.from({ length: count }, (_, at) => ({
      op: "create",
      resource: "tools",
      data: { name: `${prefix}${at + 1}` },
    }));
    await api("POST", "batch", { operations });
    return (await api("GET", `tools?q=${prefix}&sort=id&limit=100`)).data.map(({ id }: any) => id);
  }

  test.each([{ width: 1200, height: 700 }, PHONE])(
    "a tick moves no row, and its buttons are in view, at $width px",
    async (viewport) => {
      const prefix = `Tick${viewport.width}-`;
      await createTools(prefix, 30);
      const page = await open(listOf({ q: prefix }), { viewport });
      await see(page, "30 tools");
      const before = await tick(page, `${prefix}2`).boundingBox();
      await tick(page, `${prefix}1`).check();
      await button(bar(page), "Select all 30 that match").waitFor();
      await button(bar(page), "Delete 1 tool").focus();
      expect(await tick(page, `${prefix}2`).boundingBox()).toEqual(before);
      const { y, height } = (await bar(page).boundingBox())!;
      expect(y + height).toBeCloseTo(viewport.height, 0);
      await expectNoSidewaysScroll(page);
      await expectAccessible(page);
      await button(page, "Clear the selection").click();
      await bar(page).waitFor({ state: "detached" });
    },
  );

  test("with all selected, the actions that suit the rows come first, and many skips are folded", async () => {
    const ids = await createTools("Lent-", 30);
    await api("POST", "tools/actions/lend", { ids: ids.slice(0, 25) });
    const page = await open(listOf({ q: "Lent-" }));
    await tick(page, "Lent-1").check();
    await button(page, "Select all 30 that match").click();
    await button(bar(page), "Take back").click();
    await button(page.getByRole("dialog"), "Take back").click();
    await see(results(page), "25 done, 5 skipped.");
    expect(await results(page).getByRole("link").count()).toBe(0);
    await results(page).getByText("Why they were skipped").click();
    await link(results(page), "Lent-26").waitFor();
  });

  test("no button that says only Cancel runs an action", async () => {
    const id = await create("tools", { name: "Reserved" });
    await api("POST", `tools/${id}/actions/reserve`, {});
    const page = await open(`/admin/tools/${id}`);
    await button(page, "Cancel tool").click();
    await button(page.getByRole("dialog"), "Cancel tool").waitFor();
    expect(await page.locator("button", { hasText: /^Cancel$/ }).count()).toBe(0);
    await page.goto(address(listOf({ q: "Reserved" })));
    await tick(page, "Reserved").check();
    await button(bar(page), "Cancel 1 tool").waitFor();
  });

  test("the arrow keys stop at an archived row, whose first button is Unarchive", async () => {
    const [, second] = await createTools("Key-", 3);
    await api("POST", `tools/${second}/archive`, {});
    const page = await open(listOf({ q: "Key-", _archived: "all" }));
    await button(page, "Unarchive: Key-2").waitFor();
    await link(page, "Key-1").focus();
    for (const next of ["Key-2", "Key-3"]) {
      await page.keyboard.press("ArrowDown");
      expect(await page.evaluate("document.activeElement.textContent")).toBe(next);
    }
  });

  test("a record under an archived parent has its path among the roots, in the list and the picker", async () => {
    const garden = await create("categories", { name: "Garden" });
    const cutting = await create("categories", { name: "Cutting", parentId: garden });
    await create("categories", { name: "Mowers", parentId: cutting });
    await api("POST", `categories/${cutting}/archive`, {});
    const page = await open("/admin/categories");
    await see(page.getByRole("row").filter({ hasText: "Mowers" }), "Garden › Cutting (archived)");
    await page.goto(address("/admin/tools/create"));
    await input(page, "Category").click();
    await see(page.getByRole("option", { name: "Mowers", exact: true }), "Garden › Cutting (archived)");
  });

  test("a form adds a child whose files default to none, until its parent is archived", async () => {
    const id = await create("categories", { name: "Ladders" });
    await create("tools", { name: "Step", categoryId: id });
    const page = await open(`/admin/categories/${id}`);
    await button(page, "Add tool").click();
    expect(await page.getByText("Archived at").count()).toBe(0);
    await page.keyboard.type("Loft");
    await button(page, "Save").click();
    await heading(page, "Ladders");
    expect((await api("GET", `categories/${id}`)).toolsCount).toBe(2);

    await api("POST", `categories/${id}/archive`, {});
    await page.goto(address(`/admin/categories/${id}`));
    await see(page, "Archived at");
    await page.locator("input[value=Loft]").waitFor();
    expect(await button(page, "Add tool").count()).toBe(0);
  });

  test("a revert names what it leaves alone, and is not offered where that is all", async () => {
    const id = await create("tools", { name: "Old" });
    await api("PATCH", `tools/${id}`, { name: "New" });
    await api("POST", `tools/${id}/actions/lend`, {});
    const page = await open(`/admin/tools/${id}/history`);
    await button(page, "Revert to this").first().waitFor();
    expect(await button(page, "Revert to this").count()).toBe(1);
    await button(page, "Revert to this").click();
    await see(page, "What you cannot edit stays as it is now: state.");
    await button(page, "Revert").click();
    await heading(page, "Old");
    expect((await api("GET", `tools/${id}`)).state).toBe("lent");
  });

  test("a full table shows three pictures and the number of the rest, and the API's example keeps them", async () => {
    const photos = [1, 2, 3, 4, 5].map((number) => address(`/picture-${number}.png`));
    await create("tools", { name: `Pictured ${"with a long name ".repeat(5)}`, photos });
    const page = await open("/admin/categories", { viewport: { width: 700, height: 700 } });
    await page.route("**/picture-*.png", (route) => route.fulfill({ body: png(160, 120) }));
    await page.goto(address(listOf({ q: "Pictured" })));
    const cell = page.getByRole("cell").filter({ hasText: "+2" });
    await eventually(async () => {
      expect(await cell.locator("img").evaluateAll((all: any[]) => all.map((one) => one.naturalWidth))).toEqual([
        160, 160, 160,
      ]);
    });
    const [outer, rest] = [(await cell.boundingBox())!, (await cell.getByText("+2").boundingBox())!];
    expect(rest.x + rest.width).toBeLessThan(outer.x + outer.width);

    await button(page, "API").click();
    await see(page.getByRole("tabpanel"), "-X PATCH");
    expect(await page.getByRole("tabpanel").innerText()).not.toContain("photos");
  });
});
