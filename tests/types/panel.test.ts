import { expect, test } from "@jest/globals";
import { defineApp } from "../../engine/app.js";
import * as h from "../../engine/index.js";
import { Role } from "../../schema/role.js";
import { User } from "../../schema/user.js";
import { addFilter, button, expectAccessible, heading, input, link, see, useBrowser } from "../admin/browser.js";
import { describeInBrowserInRelease } from "../support/browser-suite.js";

const PNG = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8BQDwAEhQGAhKmMIQAAAABJRU5ErkJggg==";

@h.Resource({ access: { read: "ADMIN", write: "ADMIN", delete: "ADMIN" } })
class Kit {
  @h.Id() id!: number;
  @h.Text() name!: string;
  @h.TimeOfDay({ optional: true }) opens?: string;
  @h.Interval({ optional: true }) lead?: string;
  @h.Numeric({ optional: true }) rate?: string;
  @h.Money({ optional: true }) fee?: string;
  @h.Bits({ length: 4, optional: true }) flags?: string;
  @h.Binary({ max: 4, optional: true }) hash?: string;
  @h.SetOf(["S", "M", "L"]) sizes!: string[];
  @h.ListOf(h.Text()) tags!: string[];
  @h.ListOf(h.Timestamp({ optional: true }), { optional: true }) visits?: (Date | null)[];
  @h.Binary({ optional: true }) photo?: string;
  @h.LongText({ optional: true }) notes?: string;
}

describeInBrowserInRelease("the panel, with times, lists and bytes", () => {
  const { open, api } = useBrowser(defineApp({ resources: [Kit, User, Role], accounts: { resource: User } }));

  test("writes, shows and filters by each", async () => {
    const page = await open("/admin/kits/create");
    const typed = {
      Name: "Tent",
      Opens: "9:30",
      Lead: "1d 90min",
      Rate: "1.50",
      Fee: "1,200",
      Flags: "0110",
      Hash: "00 FF",
    };
    for (const [label, text] of Object.entries(typed)) await input(page, label).fill(text);
    await page.getByRole("checkbox", { name: "L", exact: true }).check();
    await page.getByRole("checkbox", { name: "S", exact: true }).check();
    for (const tag of ["a, b", "c"]) {
      await button(page, "Add to Tags").click();
      await page.keyboard.type(tag);
    }
    const file = { name: "dot.png", mimeType: "image/png", buffer: Buffer.from(PNG, "base64") };
    await page.getByLabel("Choose a file for Photo").setInputFiles(file);
    await see(page, "PNG, 70 bytes");
    await expectAccessible(page);
    await button(page, "Create").click();
    await heading(page, "Tent");
    expect(await api("GET", "kits/1")).toMatchObject({
      opens: "09:30:00",
      lead: "P1DT1H30M",
      rate: "1.50",
      fee: "1200.00",
      flags: "0110",
      hash: "AP8=",
      sizes: ["S", "L"],
      tags: ["a, b", "c"],
      visits: null,
      photo: PNG,
    });
    await see(page, "1 day 1 hour 30 minutes");
    const [download] = await Promise.all([page.waitForEvent("download"), button(page, "Download").click()]);
    expect(download.suggestedFilename()).toBe("Photo.png");

    await api("POST", "kits", { name: "Stove", sizes: [], tags: [] });
    const listed = page.waitForRequest(/\/api\/kits\?/);
    await link(page, "Kits").first().click();
    expect((await listed).url()).not.toContain("photo");
    await link(page, "Stove").waitFor();
    await addFilter(page, "Tags", "includes", (value) => value.fill("c"));
    await link(page, "Stove").waitFor({ state: "detached" });
    await addFilter(page, "Sizes", "includes", (value) => value.selectOption("M"));
    await link(page, "Tent").waitFor({ state: "detached" });
  });

  test("an edit keeps the elements and the line ends that it does not touch", async () => {
    const visits = ["2026-03-01T09:30:00.123Z", null, "2026-03-02T09:30:00.000Z"];
    const { id } = await api("POST", "kits", { name: "Rope", sizes: [], tags: [], visits, notes: "a\r\nb" });
    const page = await open(`/admin/kits/${id}/edit`);
    await button(page, "Remove Visits 3").click();
    await input(page, "Notes").press("Control+Home");
    await page.keyboard.type("xy");
    await button(page, "Save").click();
    await heading(page, "Rope");
    expect(await api("GET", `kits/${id}`)).toMatchObject({ visits: visits.slice(0, 2), notes: "xya\r\nb" });
  });
});
