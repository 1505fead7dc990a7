import { afterAll, beforeAll, expect, test } from "@jest/globals";
import type { Page } from "playwright-core";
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
import { startBucket } from "./bucket-stand-in.js";
import { listsApp } from "./lists-app.js";
import { HTML, PDF, png } from "./samples.js";

const group = (page: Page, label = "Photos") => page.getByRole("group", { name: label, exact: true });
const rowOf = (page: Page, name: string) => group(page).getByRole("listitem").filter({ hasText: name });
const picture = (name: string, at: number) => ({ name: `${name}.png`, mimeType: "", buffer: png(20 + 6 * at, 30) });
const choose = (page: Page, files: { name: string; mimeType: string; buffer: Buffer }[], label?: string) =>
  group(page, label).locator("input[type=file]").setInputFiles(files);
const arrived = (page: Page) => eventually(async () => expect(await page.getByRole("progressbar").count()).toBe(0));
const namesOf = (values: string[]) => values.map((value) => value.split("/").at(-1)!.replace(".png", ""));
describeInBrowserInRelease("lists of files in the panel", () => {
  const env = {};
  let bucket: Awaited<ReturnType<typeof startBucket>>;
  beforeAll(async () => void Object.assign(env, (bucket = await startBucket()).env));
  afterAll(() => bucket.stop());
  const { open, api, expectRefusals } = useBrowser(listsApp, env);
  const photosOf = async (id: number) => namesOf((await api("GET", `surveys/${id}`)).photos);
  const go = (page: Page, path: string) => page.goto(new URL(`/admin/surveys${path}`, page.url()).href);

  async function editing(names: string[], options?: object) {
    const { id } = await api("POST", "surveys", { surveyor: "ann" });
    const page = await open(`/admin/surveys/${id}/edit`, options);
    await choose(page, names.map(picture));
    await rowOf(page, "a.png").waitFor();
    await page.keyboard.press("Control+s");
    await eventually(async () => expect(await photosOf(id)).toEqual(names));
    await eventually(async () => expect(await page.getByText("Unsaved changes").count()).toBe(0));
    return { id, page };
  }

  test("several are sent at once and put in order, the save waits for them, and they are shown", async () => {
    const page = await open("/admin/surveys/create");
    await input(page, "Surveyor").fill("ann");
    const held = bucket.hold();
    await choose(page, [
      ...["a", "b", "c", "d", "e", "f"].map(picture),
      { name: "bill.pdf", mimeType: "", buffer: PDF },
    ]);
    await see(group(page), '"bill.pdf" must be PNG');
    await see(rowOf(page, "d.png"), "Waiting");
    await button(page, "Remove f.png").click();
    await button(page, "Move a.png down").focus();
    for (const place of [2, 3]) {
      await page.keyboard.press("Enter");
      await see(group(page), `a.png is now ${place} of 5.`);
    }
    await rowOf(page, "e.png").dragTo(rowOf(page, "b.png"));
    await choose(page, ["x", "y", "z"].map(picture), "Covers");
    await see(group(page, "Covers"), "There is room for 2 in all, so the last file was left out.");
    await choose(
      page,
      ["one", "two"].map((name) => ({ name: `${name}.pdf`, mimeType: "", buffer: PDF })),
      "Notes",
    );
    await expectAccessible(page);
    await button(page, "Create").click();
    await see(page, "The form saves once the files have arrived.");
    expect((await api("GET", "surveys")).data).toEqual([]);
    held.release();

    await link(page, "two.pdf").waitFor();
    expect(await photosOf(1)).toEqual(["e", "b", "c", "a", "d"]);
    await page.reload();
    await button(page, "b.png").waitFor();

    await button(page, "b.png").click();
    await page.keyboard.press("ArrowRight");
    const viewer = page.getByRole("dialog", { name: "Photos" });
    await see(viewer, "3 of 5");
    await eventually(async () =>
      expect(await viewer.getByAltText("c.png").evaluate((img: any) => img.naturalWidth)).toBe(32),
    );
    await expectAccessible(page);
    await go(page, "");
    await see(page.getByRole("row"), "+2");
  });

  test("one that fails stops the save until it is sent again, and one that is refused is named", async () => {
    expectRefusals(404, 422);
    const { id, page } = await editing(["a"], { viewport: PHONE, colorScheme: "dark" });
    await page.route(
      "**/api/files",
      (route) => route.fulfill({ status: 422, json: { code: "VALIDATION_FAILED", detail: "Not now." } }),
      { times: 1 },
    );
    await choose(page, [
      picture("a rather long name for a picture", 1),
      { name: "page.png", mimeType: "", buffer: HTML },
    ]);
    await see(rowOf(page, "a rather"), "Not now.");
    await button(page, "Save").click();
    await see(group(page), "has not been sent. Send it again, or remove it.");
    await expectNoSidewaysScroll(page);
    await page.getByRole("button", { name: /^Send .* again$/ }).click();
    await button(page, "Save").click();
    await see(group(page), /"page.png" .* its content is HTML/);
    expect(await photosOf(id)).toEqual(["a"]);
    await button(page, "Remove page.png").click();
    await button(page, "Save").click();
    await eventually(async () => expect(await photosOf(id)).toHaveLength(2));
  });

  test("a new order uploads nothing, survives a conflict, and shows in history", async () => {
    expectRefusals(409, 412);
    const { id, page } = await editing(["a", "b", "c", "d", "e"]);
    const stored = bucket.objects.size;
    await button(page, "Move e.png up").click();
    const { photos } = await api("GET", `surveys/${id}`);
    await api("PATCH", `surveys/${id}`, { photos: photos.slice(1) });
    await button(page, "Save").click();
    const dialog = page.getByRole("dialog");
    await dialog.getByAltText("a.png").waitFor();
    await button(dialog, "Save").click();
    await eventually(async () => expect(await photosOf(id)).toEqual(["a", "b", "c", "e", "d"]));
    expect(bucket.objects.size).toBe(stored);
    await go(page, `/${id}/history`);
    await page.getByRole("list", { name: "Changes" }).getByAltText("e.png").first().waitFor();
  });

  test("a draft keeps the files that had arrived, and names one that had not", async () => {
    expectRefusals(404);
    const { id, page } = await editing(["a"]);
    await choose(page, [picture("b", 1)]);
    await rowOf(page, "b.png").waitFor();
    await arrived(page);
    const held = bucket.hold();
    await choose(page, [picture("c", 2)]);
    await page.getByRole("progressbar").waitFor();
    page.on("dialog", (dialog) => void dialog.accept().catch(() => {}));
    await page.reload();
    held.release();
    await button(page, "Restore").click();
    await see(rowOf(page, "c.png"), "It was not sent to its end. Choose it again.");
    await button(page, "Remove c.png").click();
    await button(page, "Save").click();
    await eventually(async () => expect(await photosOf(id)).toEqual(["a", "b"]));
  });
});
