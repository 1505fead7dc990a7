import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "@jest/globals";
import {
  BelongsTo,
  DateOnly,
  Decimal,
  defineApp,
  Float,
  HasMany,
  Id,
  Integer,
  ManyToMany,
  Resource,
  Text,
} from "haricot";
import type { Locator, Page } from "playwright-core";
import { Role } from "../../schema/role.js";
import { User } from "../../schema/user.js";
import { scratchFolder } from "../host/process.js";
import { describeInBrowserInRelease } from "../support/browser-suite.js";
import {
  addFilter,
  button,
  eventually,
  expectAccessible,
  expectError,
  heading,
  input,
  PHONE,
  see,
  useBrowser,
} from "./browser.js";

const access = { read: "ADMIN", write: "ADMIN", delete: "ADMIN" };

// Its search does not cover its whole title.
@Resource({ access, title: ["name", "surname"] })
class Owner {
  @Id() id!: number;
  @Text({ search: true }) name!: string;
  @Text() surname!: string;
}

@Resource({ access })
class Tag {
  @Id() id!: number;
  @Text({ search: true }) name!: string;
}

@Resource({ access })
class Kit {
  @Id() id!: number;
  @Text() name!: string;
  @HasMany(() => Part, "kit") parts?: Part[];
}

@Resource({ access })
class Part {
  @Id() id!: number;
  @Text() name!: string;
  @Decimal({ optional: true, min: 0.5 }) price?: string;
  @Float({ optional: true }) weight?: number;
  @Float({ optional: true }) length?: number;
  @DateOnly({ optional: true }) due?: string;
  @BelongsTo(() => Owner, { optional: true }) owner?: Owner;
  @BelongsTo(() => Kit, { optional: true }) kit?: Kit;
  @Integer({ optional: true }) stock?: number;
  @ManyToMany(() => Tag) tags?: Tag[];
}

const workshop = defineApp({ resources: [Part, Kit, Owner, Tag, User, Role], accounts: { resource: User } });

const PANEL = `
  import { definePanel } from "haricot/panel";
  const Input = ({ member, draft, onChange }) => (
    <input type="number" aria-label={member.label} value={draft} onChange={({ target }) => onChange(target.value)} />
  );
  const inMetres = { toDraft: (value) => value + " m", fromDraft: (draft) => parseFloat(draft) };
  export default definePanel({ widgets: { "parts.weight": { Input }, "parts.length": inMetres } });`;

describeInBrowserInRelease("what is typed in the panel", () => {
  const project = scratchFolder();
  mkdirSync(join(project, "panel"));
  writeFileSync(join(project, "panel/index.tsx"), PANEL);
  const { open, api, expectRefusals } = useBrowser(workshop, {}, project);
  const GERMAN = { locale: "de-DE" };
  const [ANN_LEE, ANN_LEEDS, BO] = [1, 2, 3];

  const create = async (resource: string, ...all: object[]) =>
    (await api("POST", "batch", { operations: all.map((data) => ({ op: "create", resource, data })) })).results;
  const read = (id: number) => api("GET", `parts/${id}`);
  const listOf = (name: string) => `/admin/parts?filter=${JSON.stringify({ name: { startsWith: name } })}`;
  const cell = (page: Page, name: string) => page.getByRole("button", { name: new RegExp(`^${name}(, changed)?:`) });
  const picker = (within: Page | Locator, name: string) => within.getByRole("combobox", { name, exact: true });
  const expectNames = (page: Page, names: string[]) =>
    eventually(async () => expect(await page.locator("[data-row]").allTextContents()).toEqual(names));

  /** So that every save comes before its search has answered. */
  const slowSearch = (page: Page) =>
    page.route(/\/api\/(owners|tags)\?/, async (route) => {
      await new Promise((resolve) => setTimeout(resolve, 400));
      await route.continue().catch(() => undefined);
    });

  async function bulkEdit(name: string, field: string) {
    const page = await open(listOf(name));
    await page.getByRole("checkbox", { name: "Select this page" }).check();
    await button(page, "Edit 2 parts").click();
    const dialog = page.getByRole("dialog");
    await dialog.getByRole("checkbox", { name: field, exact: true }).check();
    return { page, dialog };
  }

  beforeAll(async () => {
    const names = ["Ann Lee", "Ann Leeds", "Bo Berg", "Cy Twin", "Cy Twin"].map((name) => name.split(" "));
    await create("owners", ...names.map(([name, surname]) => ({ name, surname })));
    const crowd = Array.from({ length: 110 }, (_, n) => ({ name: `Dark red ${n}` }));
    await create("tags", { name: "Red" }, { name: "Blue" }, ...crowd);
  });

  test("a German form reads and shows German numbers, and custom widgets get the drafts they were written for", async () => {
    const page = await open("/admin/parts/create?name=Bolt&price=1234.5&weight=0.25", GERMAN);
    const [price, stock] = [input(page, "Price"), input(page, "Stock")];
    expect([await price.inputValue(), await input(page, "Weight").inputValue()]).toEqual(["1234,5", "0.25"]);
    for (const [field, typed, message] of [
      [price, "9.50", "Must be a number, written like 1234,50 or 1.234,50."],
      [price, "0,4", "Must be at least 0,50."],
      [price, "1,200", "written like"],
      [stock, "1,0000000000000000001", "Must be a whole number, written like 1234 or 1.234."],
    ] as const) {
      await field.fill(typed);
      await expectError(field, message);
    }
    await price.fill("1.200");
    await stock.fill("12.000");
    await input(page, "Weight").fill("1.125");
    await input(page, "Length").fill("2.5 m");
    expect(await price.inputValue()).toBe("1200");
    await button(page, "Create").click();
    await heading(page, "Bolt");
    await see(page, /^1\.200,00$/);
    const [stored] = (await api("GET", "parts?filter[name]=Bolt")).data;
    expect(stored).toMatchObject({ price: "1200.00", stock: 12_000, weight: 1.125, length: 2.5 });
  });

  test("a draft keeps its meaning when the browser's language changes", async () => {
    const [{ id }] = await create("parts", { name: "Draft" });
    const english = await open(`/admin/parts/${id}/edit`);
    await input(english, "Stock").fill("1,200");
    await input(english, "Price").fill("1.200");
    let kept: [string, string][] = [];
    await eventually(async () => {
      kept = await english.evaluate("Object.entries(localStorage)");
      expect(JSON.stringify(kept)).toContain("1.200");
    });
    const localStorage = kept.map(([name, value]) => ({ name, value }));
    const storageState = { cookies: [], origins: [{ origin: new URL(english.url()).origin, localStorage }] };
    await english.close();
    const page = await open(`/admin/parts/${id}/edit`, { ...GERMAN, storageState });
    await button(page, "Restore").click();
    await expectError(input(page, "Price"), "Type this number again");
    await input(page, "Price").fill("9,50");
    await button(page, "Save").click();
    await heading(page, "Draft");
    expect(await read(id)).toMatchObject({ stock: 1200, price: "9.50" });
  });

  test("cells take German numbers and typed names, and keep half a date from being dropped", async () => {
    const [a, b] = await create(
      "parts",
      { name: "Cell A", due: "2026-03-01" },
      { name: "Cell B" },
      { name: "Cell C", ownerId: BO },
    );
    const page = await open(listOf("Cell"), GERMAN);
    await slowSearch(page);
    await button(page, "Edit cells").click();
    await cell(page, "Price of Cell A").click();
    await page.keyboard.type("1.200,5");
    await cell(page, "Due of Cell A").click();
    await page.keyboard.press("Backspace");
    await cell(page, "Owner of Cell A").click();
    await page.keyboard.type("bo berg");
    await page.keyboard.press("Tab");
    await button(page, "Owner of Cell A, changed: Bo Berg").waitFor();
    await button(page, "Price of Cell A, changed: 1.200,50").waitFor();
    await cell(page, "Due of Cell A").click();
    await cell(page, "Owner of Cell B").click();
    await see(page, "Must be a whole date");
    await cell(page, "Due of Cell A").click();
    await page.keyboard.press("Escape");
    await cell(page, "Owner of Cell C").click();
    await page.keyboard.type("Bo");
    await cell(page, "Owner of Cell B").click();
    await page.keyboard.type("Ann Leeds");
    await page.keyboard.press("Control+s");
    await see(page, "Saved 3 parts.");
    expect(await read(a.id)).toMatchObject({ price: "1200.50", ownerId: BO, due: "2026-03-01" });
    expect(await read(b.id)).toMatchObject({ ownerId: ANN_LEEDS });
  });

  test.each(["Tab", "Enter", "Control+s", "Save"])("a whole name is taken on %s", async (key) => {
    const [{ id }] = await create("parts", { name: "Pick", ownerId: BO, tagIds: [2] });
    const page = await open(`/admin/parts/${id}/edit`);
    await slowSearch(page);
    await picker(page, "Tags").fill("Red");
    await picker(page, "Owner").fill("ann lee");
    if (key !== "Save") await page.keyboard.press(key);
    if (key === "Tab" || key === "Enter") {
      await eventually(async () => expect(await picker(page, "Owner").inputValue()).toBe("Ann Lee"));
    }
    if (key !== "Control+s") await button(page, "Save").click();
    await see(page, "Saved “Pick”.");
    expect(await read(id)).toMatchObject({ ownerId: ANN_LEE, tagIds: [1, 2] });
  });

  test("a name with no single match is an error, and stays", async () => {
    const [{ id }] = await create("parts", { name: "Unsure", ownerId: BO });
    const page = await open(`/admin/parts/${id}/edit`);
    const owner = picker(page, "Owner");
    await owner.fill("Nobody");
    await button(page, "Save").click();
    await expectError(owner, "No owners match “Nobody”.");
    await owner.fill("Cy Twin");
    await page.getByRole("option").nth(1).waitFor();
    await owner.press("Enter");
    await expectError(owner, "Several owners match “Cy Twin”. Choose one.");
    expect([await owner.inputValue(), (await read(id)).ownerId]).toEqual(["Cy Twin", BO]);
    await owner.click();
    await page.getByRole("option").nth(1).waitFor();
    for (const key of ["ArrowDown", "ArrowDown", "Enter", "Enter"]) await owner.press(key);
    await heading(page, "Unsure");
    expect((await read(id)).ownerId).toBe(5);
  });

  test("bulk edit takes a typed name, and clears only when told to", async () => {
    const [a] = await create("parts", ...["A", "B"].map((n) => ({ name: `Bulk ${n}`, ownerId: BO, tagIds: [1] })));
    const { page, dialog } = await bulkEdit("Bulk", "Owner");
    await slowSearch(page);
    await dialog.getByRole("checkbox", { name: "Tags", exact: true }).check();
    await button(dialog, "Change 2 parts").click();
    for (const name of ["Owner", "Tags"]) await expectError(picker(dialog, name), "choose to clear it");
    await expectAccessible(page);
    await dialog.getByRole("checkbox", { name: "Clear tags in 2 parts" }).check();
    await picker(dialog, "Owner").fill("Ann Lee");
    await button(dialog, "Change 2 parts").click();
    await see(page, "Changed 2 parts.");
    expect(await read(a.id)).toMatchObject({ ownerId: ANN_LEE, tagIds: [] });
  });

  test("bulk edit goes on without a row that someone else has deleted", async () => {
    expectRefusals(404, 412);
    const [a, b] = await create("parts", { name: "Gone A" }, { name: "Gone B" });
    const { page, dialog } = await bulkEdit("Gone", "Stock");
    await dialog.getByRole("textbox", { name: "Stock" }).fill("3");
    await api("DELETE", `parts/${a.id}`);
    await button(dialog, "Change 2 parts").click();
    await see(dialog, "Someone else has deleted “Gone A”.");
    await button(dialog, "Change 1 part").click();
    await see(page, "Changed 1 part.");
    expect((await read(b.id)).stock).toBe(3);
  });

  test("the restore dialog takes a typed name in place of an owner who is gone", async () => {
    expectRefusals(409, 422);
    const [owner] = await create("owners", { name: "Di", surname: "Gone" });
    const [{ id }] = await create("parts", { name: "Back", ownerId: owner.id });
    await api("DELETE", `parts/${id}`);
    await api("DELETE", `owners/${owner.id}`);
    const page = await open(`/admin/parts/${id}/history`);
    await slowSearch(page);
    await button(page, "Restore").click();
    const dialog = page.getByRole("dialog");
    await button(dialog, "Restore").click();
    await picker(dialog, "Owner").fill("Bo Berg");
    await page.keyboard.press("Escape");
    await button(dialog, "Restore").click();
    await see(page, "Restored “Back”.");
    expect((await read(id)).ownerId).toBe(BO);
  });

  test("spaces are no name, but stored ones do not block another edit", async () => {
    const [{ id }] = await create("parts", { name: " " });
    const page = await open(`/admin/parts/${id}/edit`);
    await input(page, "Name").fill("   ");
    await button(page, "Save").click();
    await expectError(input(page, "Name"), "Spaces alone do not count.");
    await input(page, "Name").fill(" ");
    await input(page, "Stock").fill("1");
    await button(page, "Save").click();
    await see(page, /^Saved/);
    expect(await read(id)).toMatchObject({ name: " ", stock: 1 });
  });

  test("two filters on one field and operator both apply, and each can be edited and removed", async () => {
    const prices = ["9.50", "1200", "3"];
    await create("parts", ...prices.map((price, n) => ({ name: `Sieve ${n}`, price, tagIds: n > 0 ? [1, 2] : [2] })));
    const page = await open(listOf("Sieve"), GERMAN);
    for (const text of ["9,50", "1.200"]) await addFilter(page, "Price", "is not", (value) => value.fill(text));
    await expectNames(page, ["Sieve 2"]);
    await button(page, "Price is not 1.200,00").click();
    await input(page, "Value").fill("3");
    await button(page, "Apply").click();
    await expectNames(page, ["Sieve 1"]);
    await button(page, "Remove: Price is not 9,50").click();
    await expectNames(page, ["Sieve 0", "Sieve 1"]);
    for (const tag of ["Red", "Blue"]) {
      await addFilter(page, "Tags", "include", (value) => value.fill(tag).then(() => value.press("Escape")));
      await button(page, `Tags include ${tag}`).waitFor();
    }
    await expectNames(page, ["Sieve 1"]);
  });

  test.each([PHONE, { width: 740, height: 340 }])(
    "on a screen of $width by $height, a child row's error is in view, and says what a colleague changed",
    async (viewport) => {
      expectRefusals(412);
      const [kit] = await create("kits", { name: "Kit" });
      const parts = await create("parts", ...Array.from("ABCDEFGH", (name) => ({ name, stock: 1, kitId: kit.id })));
      const page = await open(`/admin/kits/${kit.id}/edit`, { viewport });
      const expectUncovered = (message: string) =>
        eventually(async () => {
          const isSeen = await page.getByText(message).evaluate((element: any) => {
            const { left, top, right, bottom } = element.getBoundingClientRect();
            const at = (x: number, y: number) => element.contains(element.ownerDocument.elementFromPoint(x, y));
            return at(left + 2, top + 2) && at(right - 2, bottom - 2);
          });
          expect(isSeen).toBe(true);
        });
      await input(page, "Stock of F").fill("many");
      await picker(page, "Owner of A").fill("Bo Berg");
      await input(page, "Name").fill("Kit 2");
      await button(page, "Save").click();
      await input(page, "Stock of F").and(page.locator(":focus")).waitFor();
      await expectUncovered("Must be a whole number");

      await input(page, "Stock of F").fill("2");
      await button(page, "Delete B").click();
      await api("PATCH", `parts/${parts[1].id}`, { stock: 1500, ownerId: BO });
      await button(page, "Save").click();
      await expectUncovered("Owner from nothing to “Bo Berg”; Stock from “1” to “1,500”. Save again to delete it");
      await button(page, "Keep").and(page.locator(":focus")).waitFor();
      await button(page, "Save").click();
      await heading(page, "Kit 2");
      const { data } = await api("GET", `parts?filter[kitId]=${kit.id}`);
      expect(data.map(({ name }: any) => name).join("")).toBe("ACDEFGH");
      expect(data[0].ownerId).toBe(BO);
    },
  );
});
