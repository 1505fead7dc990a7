import { expect, test } from "@jest/globals";
import type { Page } from "playwright-core";
import { describeInBrowserInRelease } from "../../support/browser-suite.js";
import {
  button,
  eventually,
  expectAccessible,
  expectNoSidewaysScroll,
  heading,
  input,
  link,
  PHONE,
  recordRequests,
  see,
  useBrowser,
} from "../browser.js";
import { faultyLine } from "../faulty-line.js";
import { invoicing, world } from "./app.js";
import { downloadOf, listOf, menuItem, results, stored } from "./steps.js";

describeInBrowserInRelease("the buttons of actions on many records, and on the resource", () => {
  const { open, api, expectRefusals } = useBrowser(invoicing);
  async function create(prefix: string, rows: object[]): Promise<void> {
    const operations = rows.map((values, at) => ({
      op: "create",
      resource: "invoices",
      data: { number: `${prefix}${at + 1}`, ...values },
    }));
    await api("POST", "batch", { operations });
  }
  const withStatus = async (q: string, status: string) =>
    (await api("GET", `invoices?q=${q}&filter[status]=${status}&limit=100`)).data;
  const tickPage = (page: Page) => page.getByRole("checkbox", { name: "Select this page" }).check();

  /** Holds the report up until the result is called. */
  function holdReport(): () => void {
    let release = (): void => undefined;
    world.gate = new Promise((resolve) => (release = resolve));
    return release;
  }

  test("each counts the ticked rows that allow it, and the outcome leads to the problems", async () => {
    await create("Tick-", [{}, { note: "broken" }, {}, { status: "confirmed" }]);
    const page = await open(listOf("Tick-"), { as: "clerk" });
    await tickPage(page);
    await button(page, "Pay (1)").waitFor();
    const [, , third] = await withStatus("Tick-", "draft");
    await api("PATCH", `invoices/${third.id}`, { total: "1" });
    await button(page, "Confirm (3)").click();
    await see(results(page), "“Confirm” on 3 invoices: 1 done, 1 skipped, 1 failed.");
    await see(results(page), "Its <b>address</b> is missing.");
    await button(page, "Pay: Tick-1").waitFor();
    expect(await page.getByRole("checkbox", { checked: true }).count()).toBe(0);
    await expectAccessible(page);
    await link(results(page), "Tick-2").click();
    await heading(page, "Tick-2");
    await button(results(page), "Dismiss").click();
    await results(page).waitFor({ state: "detached" });
  });

  test("all that match are counted before they are acted on, and no others", async () => {
    await create("All-", [...Array(29).fill({}), { status: "void" }]);
    await create("Other-", [{}]);
    const page = await open(listOf("All-"), { viewport: PHONE });
    await page.getByRole("checkbox", { name: "Select All-1", exact: true }).check();
    await button(page, "Select all 30 that match").click();
    await see(page, "All 30 that match are selected.");
    expect(await page.getByRole("button", { name: /^Delete/ }).count()).toBe(0);
    await expectNoSidewaysScroll(page);
    await create("All-new", [{}]);
    await button(page, "Actions").last().click();
    await menuItem(page, "Confirm").click();
    await see(page.getByRole("dialog"), "This is for 31 invoices");
    await button(page.getByRole("dialog"), "Confirm").click();
    await see(results(page), "30 done, 1 skipped.");
    expect((await withStatus("All-", "confirmed")).length).toBe(30);
    expect((await withStatus("Other-", "draft")).length).toBe(1);
  });

  test("an action on the rows together gives its message, and one on the resource takes its input", async () => {
    await create("Sum-", [{ status: "void" }, { status: "void" }]);
    const page = await open(listOf("Sum-"));
    await tickPage(page);
    await button(page, "Total (2)").click();
    await see(page, "2 were added up.");
    await button(page, "Close year").click();
    await input(page, "Year").press("Enter");
    await see(page, "2026 is closed.");
  });

  test("a run whose response was lost still reports what it skipped", async () => {
    expectRefusals("ERR_CONNECTION_RESET");
    await create("Gone-", [{}, { note: "broken" }]);
    const page = await open(listOf("Gone-"));
    page.on("dialog", (asking) => void asking.accept());
    const line = await faultyLine(page.context(), "responses lost");
    await tickPage(page);
    await button(page, "Confirm (2)").click();
    await see(page, "may have been saved");
    await page.reload();
    await line.mend();
    await see(results(page), "“Confirm” on 2 invoices: 1 done, 1 failed.");
  });

  test("a job shows its progress on any page and after a reload, and is asked after only until it ends", async () => {
    const release = holdReport();
    const page = await open("/admin/invoices");
    await button(page, "Report").click();
    await see(results(page), "“Report” is running: 1 done, 3 to go.");
    await link(page, "Customers").click();
    await page.reload();
    await results(page).getByRole("progressbar").waitFor();
    await expectAccessible(page);
    const asked = recordRequests(page);
    release();
    await see(results(page), "Here it is.");
    await eventually(async () => expect(asked.map(({ pathname }) => pathname)).toContain("/api/customers"));
    expect(await downloadOf(page, () => button(page, "Download").click())).toEqual(["report.csv", "a,b"]);

    await page.clock.install();
    await page.reload();
    await see(results(page), "Here it is.");
    asked.length = 0;
    await page.clock.runFor(30_000);
    await button(results(page), "Dismiss").click();
    expect(asked.filter(({ pathname }) => pathname.includes("action-runs"))).toEqual([]);
    expect(await stored(page)).not.toContain("Report");
  });

  test("a job is found from another browser, and stopped", async () => {
    const release = holdReport();
    const { id } = await api("POST", "invoices/actions/report");
    const page = await open("/admin/invoices");
    await button(results(page), "Stop").click();
    await see(results(page), "“Report” was stopped");
    expect((await api("GET", `-/action-runs/${id}`)).state).toBe("stopped");
    release();
  });
});
