import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { afterAll, beforeAll, expect, test } from "@jest/globals";
import { anyone, defineApp } from "../../engine/index.js";
import { Role } from "../../schema/role.js";
import { User } from "../../schema/user.js";
import {
  button,
  eventually,
  expectAccessible,
  expectNoSidewaysScroll,
  link,
  PHONE,
  see,
  useBrowser,
} from "../admin/browser.js";
import { png } from "../files/samples.js";
import { describeInBrowser } from "../support/browser-suite.js";
import { LEVEL } from "../support/level.js";

const LOGO = { filename: "logo.png", content: png(), cid: "logo" };
const app = defineApp({
  resources: [User, Role],
  accounts: { resource: User },
  routes: [
    {
      method: "POST",
      path: "/send",
      access: anyone,
      handle: ({ mail, body }: any) => mail.send({ to: "ada@example.test", attachments: [LOGO], ...body }),
    },
  ],
});

describeInBrowser("the mailbox's page", () => {
  const browser = useBrowser(app);
  const asked: unknown[] = [];
  const otherSite = createServer(({ url }, response) => (asked.push(url), response.end("Another site")));
  beforeAll(() => new Promise<void>((resolve) => otherSite.listen(0, "127.0.0.1", resolve)));
  afterAll(() => (otherSite.closeAllConnections(), void otherSite.close()));

  test("appears with the first mail, shows it without running or loading anything, and clears it", async () => {
    const site = `http://127.0.0.1:${(otherSite.address() as AddressInfo).port}`;
    browser.allow(new RegExp(`${site}|Blocked script execution|inline event handler violates`));
    const page = await browser.open("/admin");
    await link(page, "Change log").waitFor();
    expect(await link(page, "Mailbox").count()).toBe(0);

    const html = `<meta http-equiv="refresh" content="0; ${site}/refresh"><link rel="stylesheet" href="${site}/css">
      <body onload="document.body.remove()" style="background: url(${site}/background)">
      <script>document.body.remove()</script><iframe src="${site}/frame"></iframe>
      <img src="${site}/pixel" alt=""><img src="cid:logo" alt="Logo"><a target="_self" href="${site}/pay">Pay</a>`;
    await browser.api("POST", "send", { subject: "<b>Invoice</b>", html });
    await page.evaluate("dispatchEvent(new Event('focus'))");
    await link(page, "Mailbox").click();
    await page.getByRole("heading", { name: "<b>Invoice</b>" }).waitFor();
    const frame = page.frameLocator("iframe");
    await eventually(async () =>
      expect(await frame.getByAltText("Logo").evaluate((logo: any) => logo.naturalWidth)).toBeGreaterThan(0),
    );
    expect(asked).toEqual([]);
    const [tab] = await Promise.all([page.context().waitForEvent("page"), frame.getByText("Pay").click()]);
    await see(tab, "Another site");
    expect(await tab.evaluate("opener")).toBeNull();
    await tab.close();

    await page.getByRole("tab", { name: "Text" }).click();
    await link(page, `${site}/pay`).waitFor();
    const [download] = await Promise.all([page.waitForEvent("download"), page.getByText("logo.png").click()]);
    expect(readFileSync(await download.path()).equals(LOGO.content)).toBe(true);

    if (LEVEL === "release") {
      await expectAccessible(page);
      await page.setViewportSize(PHONE);
      await page.getByRole("list", { name: "Mail" }).getByRole("link").click();
      await link(page, "All mail").waitFor();
      await expectNoSidewaysScroll(page);
    }
    await button(page, "Clear").click();
    await button(page, "Delete all").click();
    await see(page, "No mail");
  });
});
