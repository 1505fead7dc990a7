import { beforeAll, expect, test } from "@jest/globals";
import { describeInBrowserInRelease } from "../support/browser-suite.js";
import { everyType } from "../support/every-type.js";
import { addFilter, button, eventually, expectError, heading, input, link, pick, see, useBrowser } from "./browser.js";

const BIG = "9007199254740993";
const TOKEN = "123e4567-e89b-42d3-a456-426614174000";

describeInBrowserInRelease("the panel, with a field of every type", () => {
  const { open, api, expectRefusals } = useBrowser(everyType);
  const named = async (path: string, name: string) => (await api("GET", `${path}?filter[name]=${name}`)).data[0];
  let shelfId: string;
  beforeAll(async () => {
    shelfId = (await api("POST", "shelves", { name: "Top" })).id;
    await api("POST", "labels", { id: BIG, name: "Rare" });
  });

  test("writes, shows and clears each value exactly, far from UTC", async () => {
    const typed = {
      Code: "AB1",
      Notes: "<b>one</b>\ntwo",
      Amount: "-1,200",
      Serial: BIG,
      Worth: "1234567890123456.789",
      Weight: "0.1",
      "Collected on": "2026-03-01",
      "Seen at": "2026-03-01T23:30:15",
      Extra: '{"a": [1, null]}',
      Contact: "ada@example.com",
      Link: "https://example.com/a",
      Token: TOKEN,
    };
    const page = await open("/admin/specimens/create", { timezoneId: "Pacific/Honolulu" });
    for (const [label, text] of Object.entries({ ...typed, Name: "Fern", Secret: "open sesame" })) {
      await input(page, label).fill(text);
    }
    await input(page, "Alive").uncheck();
    await input(page, "Stage").selectOption("PLANT");
    await input(page, "Place").selectOption("on loan");
    await pick(input(page, "Shelf"), "to", "Top");
    await pick(input(page, "Labels"), "ra", "Rare");
    await button(page, "Create").click();
    await heading(page, "Fern");

    const stored = await named("specimens", "Fern");
    expect(stored).toMatchObject({
      code: "AB1",
      notes: "<b>one</b>\ntwo",
      amount: -1200,
      serial: BIG,
      worth: "1234567890123456.7890",
      weight: 0.1,
      alive: false,
      collectedOn: "2026-03-01",
      seenAt: "2026-03-02T09:30:15.000Z",
      stage: "PLANT",
      place: "on loan",
      extra: { a: [1, null] },
      contact: "ada@example.com",
      link: "https://example.com/a",
      token: TOKEN,
      shelfId,
      labelIds: [BIG],
    });
    for (const text of ["<b>one</b>", "9,007,199,254,740,993", "1,234,567,890,123,456.7890", /^Mar 1, 2026$/]) {
      await see(page, text);
    }
    await see(page, /Mar 1, 2026.*11:30:15/);
    await link(page, "Top").waitFor();
    await link(page, "Rare").waitFor();

    await link(page, "Edit").click();
    expect(await input(page, "Secret").inputValue()).toBe("");
    for (const label of Object.keys(typed)) await input(page, label).fill("");
    await input(page, "Place").selectOption("");
    await input(page, "Shelf").fill("");
    await input(page, "Labels").press("Backspace");
    await button(page, "Save").click();
    await heading(page, "Fern");
    const left = Object.entries(await named("specimens", "Fern")).filter(([, value]) => value !== null);
    expect(Object.fromEntries(left)).toEqual({
      id: stored.id,
      name: "Fern",
      alive: false,
      stage: "PLANT",
      labelIds: [],
      createdAt: stored.createdAt,
      updatedAt: expect.any(String),
    });
  });

  test("puts the server's messages on their inputs", async () => {
    expectRefusals(409, 422);
    await api("POST", "specimens", { name: "First", code: "ZZ9" });
    const page = await open("/admin/specimens/create");
    await input(page, "Name").fill("forbidden");
    await button(page, "Create").click();
    await expectError(input(page, "Name"), "That name is kept.");

    await input(page, "Name").fill("Second");
    await input(page, "Collected on").fill("2026-03-05");
    await input(page, "Seen at").fill("2026-03-01T10:00:01");
    await button(page, "Create").click();
    await expectError(input(page, "Seen at"), "Must not be before the day of collection.");

    await input(page, "Seen at").fill("");
    await input(page, "Code").fill("ZZ9");
    await button(page, "Create").click();
    await expectError(input(page, "Code"), "Another specimen has the same code.");
    expect(await named("specimens", "Second")).toBeUndefined();
  });

  test("filters by a value of each kind", async () => {
    await api("POST", "specimens", { name: "Other", amount: 5, stage: "SEED", collectedOn: "2026-03-02" });
    const values = { amount: 0, alive: false, stage: "SPROUT", notes: "100% sure", labelIds: [BIG], shelfId };
    await api("POST", "specimens", {
      name: "Wanted",
      collectedOn: "2026-03-01",
      seenAt: "2026-03-02T09:30:00Z",
      ...values,
    });
    const page = await open("/admin/specimens", { timezoneId: "Pacific/Honolulu" });
    await addFilter(page, "Amount", "is", (value) => value.fill("0"));
    await addFilter(page, "Alive", "is", (value) => value.selectOption("No"));
    await addFilter(page, "Stage", "is any of", () => input(page, "SPROUT").check());
    await addFilter(page, "Notes", "contains", (value) => value.fill("0% S"));
    await addFilter(page, "Collected on", "is before", (value) => value.fill("2026-03-02"));
    await addFilter(page, "Seen at", "is on or after", (value) => value.fill("2026-03-01T23:29:59"));
    await addFilter(page, "Labels", "include", (value) => pick(value, "ra", "Rare"));
    await button(page, "Labels include Rare").waitFor();
    expect(JSON.parse(new URL(page.url()).searchParams.get("filter")!)).toEqual({
      amount: { eq: 0 },
      alive: { eq: false },
      stage: { in: ["SPROUT"] },
      notes: { contains: "0% S" },
      collectedOn: { lt: "2026-03-02" },
      seenAt: { gte: "2026-03-02T09:29:59.000Z" },
      labels: { id: { eq: BIG } },
    });
    await eventually(async () => expect(await page.locator("[data-row]").allTextContents()).toEqual(["Wanted"]));
    await button(page, "Amount is 0").click();
    await input(page, "Condition").selectOption("is more than");
    await button(page, "Apply").click();
    await heading(page, "No specimens match this filter");
  });

  test.each([
    { path: "shelves", values: {} },
    { path: "labels", values: { Id: "9007199254740995" } },
  ])("creates, edits and deletes $path, whose ids are text", async ({ path, values }) => {
    const page = await open(`/admin/${path}/create`);
    for (const [label, text] of Object.entries({ ...values, Name: "Before" })) await input(page, label).fill(text!);
    await button(page, "Create").click();
    await link(page, "Edit").click();
    await input(page, "Name").fill("After");
    await button(page, "Save").click();
    await heading(page, "After");
    expect((await named(path, "After")).id).toEqual(values.Id ?? expect.stringMatching(/^[\da-f-]{36}$/));
    await button(page, "Delete").click();
    await button(page.getByRole("dialog"), "Delete").click();
    await see(page, "Deleted “After”.");
    expect(await named(path, "After")).toBeUndefined();
  });
});
