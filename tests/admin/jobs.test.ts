import { expect, test } from "@jest/globals";
import { defineApp, defineJob } from "../../engine/index.js";
import { charge, managedApp, nightly, world } from "../jobs/managed-app.js";
import { describeInBrowser, describeInBrowserInRelease } from "../support/browser-suite.js";
import {
  button,
  eventually,
  expectAccessible,
  expectNoSidewaysScroll,
  heading,
  link,
  PHONE,
  recordRequests,
  see,
  useBrowser,
} from "./browser.js";

const billing = defineJob({ ...nightly, run: (_, { enqueue }) => enqueue(charge, { order: 7 }) });
const { resources, roles, accounts } = managedApp as any;
const app = defineApp({ resources, roles, accounts, jobs: [charge, billing] });

describeInBrowser("the Jobs page", () => {
  const { open } = useBrowser(app);

  test("runs a schedule, and shows and retries the job that fails", async () => {
    world.isBroken = true;
    // The application's own resource keeps the label and the address "jobs".
    const page = await open("/admin/jobs");
    await link(page, "Background jobs").click();
    await see(page, "At 02:00, on day 1 of the month, only in January");
    await see(page, "No jobs");
    await button(page, "Run now: shop.nightly").click();
    await see(page, "shop.nightly #1 is done.");
    await expectAccessible(page);

    await page.getByRole("tab", { name: /^Failed/ }).click();
    await link(page, "charge #2").click();
    const dialog = page.getByRole("dialog");
    await see(dialog, "The card was <b>declined</b>.");
    await see(dialog, '"order": 7');
    world.isBroken = false;
    await button(dialog, "Retry").click();
    await see(dialog, "charge #2 is done.");
    await button(dialog, "Close").click();
    await heading(page, "No job has failed");
    await page.getByRole("tab", { name: "Done 2" }).waitFor();
  });
});

describeInBrowserInRelease("the Jobs page's rarer cases", () => {
  const { open, api, expectRefusals } = useBrowser(app);

  async function failedJobs(count: number) {
    world.isBroken = true;
    await api("POST", "-/schedules/shop.nightly/run");
    await eventually(async () => expect((await api("GET", "-/jobs/summary")).counts.failed).toBe(count));
    return (await api("GET", "-/jobs?state=failed")).data[0].id as string;
  }

  test("is found by search, fits a phone in the dark, deletes one job and retries all", async () => {
    await failedJobs(1);
    const id = await failedJobs(2);
    const page = await open("/admin", { viewport: PHONE, colorScheme: "dark" });
    await button(page, "Search").click();
    await page.getByRole("combobox").fill("backgr");
    await page.getByRole("option", { name: "Background jobs" }).click();
    await page.getByRole("tab", { name: "Failed 2" }).click();
    await link(page, `charge #${id}`).waitFor();
    await expectNoSidewaysScroll(page);
    await expectAccessible(page);

    await link(page, `charge #${id}`).click();
    await see(page, "Last error");
    await expectAccessible(page);
    await button(page, "Delete").click();
    await button(page.getByRole("dialog", { name: /^Delete/ }), "Delete").click();
    await see(page, `Deleted charge #${id}.`);

    world.isBroken = false;
    await page.getByRole("tab", { name: "Failed 1" }).waitFor();
    await button(page, "Retry all").click();
    await button(page.getByRole("dialog"), "Retry all").click();
    await see(page, "Queued 1 job again.");
    await heading(page, "No job has failed");
  });

  test("says when another administrator was quicker", async () => {
    expectRefusals(404);
    const id = await failedJobs(1);
    const page = await open("/admin/-/jobs?state=failed");
    await link(page, `charge #${id}`).waitFor();
    await api("DELETE", `-/jobs/${id}`);
    await button(page, `Retry: charge #${id}`).click();
    await see(page, "It may have been deleted.");
    await heading(page, "No job has failed");
  });
});

describeInBrowserInRelease("the Jobs page, where no worker runs", () => {
  const { open } = useBrowser(app, { JOB_CONCURRENCY: "0" });

  test("follows a job for a minute, and then asks nothing more", async () => {
    const page = await open("/admin/-/jobs");
    await page.clock.install();
    await button(page, "Run now: shop.nightly").click();
    await see(page, "shop.nightly #1 is queued.");
    await eventually(async () => {
      await page.clock.runFor(5_000);
      expect(await page.getByText("has not started").count()).toBe(1);
    });
    await page.locator("button[aria-busy=false]").waitFor();
    const asked = recordRequests(page);
    await page.clock.runFor(3_600_000);
    await button(page, "Run now: shop.nightly").click();
    await see(page, "shop.nightly #1 is queued.");
    expect(asked.find(({ pathname }) => pathname.startsWith("/api/-/"))!.pathname).toBe(
      "/api/-/schedules/shop.nightly/run",
    );
  });
});
