import { expect, test } from "@jest/globals";
import type { Page, Route } from "playwright-core";
import { describeInBrowserInRelease } from "../support/browser-suite.js";
import {
  button,
  eventually,
  expectAccessible,
  heading,
  input,
  link,
  recordRequests,
  see,
  useBrowser,
} from "./browser.js";
import { faultyLine } from "./faulty-line.js";

describeInBrowserInRelease("the panel, when writes or their responses go missing", () => {
  const { open, api, address, password, expectRefusals } = useBrowser();
  const notices = (page: Page) => page.getByRole("region", { name: "Pending changes" });
  const stored = (page: Page): Promise<string> => page.evaluate("JSON.stringify(localStorage)");
  const persons = async (name: string) => (await api("GET", `persons?filter[name]=${name}&include=items`)).data;
  const newItem = (name: string, model: string) => api("POST", "items", { name, model, price: "1", qty: 1 });

  async function openWith(path: string, fault: Parameters<typeof faultyLine>[1], options?: Parameters<typeof open>[1]) {
    expectRefusals("ERR_CONNECTION_RESET");
    const page = await open(path, options);
    page.context().on("dialog", (dialog) => void dialog.accept());
    return { page, line: await faultyLine(page.context(), fault) };
  }
  async function newTab(beside: Page, path: string) {
    const page = await beside.context().newPage();
    await page.goto(address(path));
    return page;
  }
  async function createPerson(page: Page, name: string, surname: string) {
    await input(page, "Name").fill(name);
    await input(page, "Surname").fill(surname);
    await button(page, "Create").click();
  }
  async function addChild(page: Page) {
    await button(page, "Add item").click();
    for (const [label, text] of Object.entries({ Name: "Loom", Model: "J-1", Price: "80", Quantity: "1" }))
      await input(page, `${label} of new item 1`).fill(text);
  }

  test("a saved child row is not offered again after a reload", async () => {
    const { id } = await api("POST", "persons", { name: "Reloaded", surname: "x" });
    const { page, line } = await openWith(`/admin/persons/${id}/edit`, "responses lost");
    await addChild(page);
    await button(page, "Save").click();
    await see(page, "Your change to “Reloaded x” may have been saved.");
    await page.reload();
    await see(notices(page), "may have been saved");
    await line.mend();
    await see(notices(page), "Your change to “Reloaded x” was saved.");
    await expectAccessible(page);
    expect(await button(page, "Restore").count()).toBe(0);
    await input(page, "Surname").fill("y");
    await button(page, "Save").click();
    await heading(page, "Reloaded y");
    expect(await persons("Reloaded")).toMatchObject([{ items: [{ name: "Loom" }] }]);
  });

  test("a save that never arrived goes out after a reload, and the form takes it for the user's own", async () => {
    const { id } = await api("POST", "persons", { name: "Unsent", surname: "x" });
    const { page, line } = await openWith(`/admin/persons/${id}/edit`, "requests lost");
    await input(page, "Surname").fill("y");
    await button(page, "Save").click();
    await see(page, "The server cannot be reached.");
    await page.reload();
    await heading(page, "Edit Unsent x");
    await line.mend();
    await heading(page, "Edit Unsent y");
    await addChild(page);
    await button(page, "Save").click();
    await heading(page, "Unsent y");
  });

  test.each([
    { name: "Same", surname: "x", says: "Created “Same x”." },
    { name: "Other", surname: "y", says: "The new person “Other x”, sent earlier, was saved." },
  ])("a create from a closed tab is not made again: $name", async ({ name, surname, says }) => {
    const { page: first, line } = await openWith("/admin/persons/create", "responses lost");
    await createPerson(first, name, "x");
    await see(first, "may have been saved");
    const page = await first.context().newPage();
    await first.close();
    await page.goto(address("/admin/persons/create"));
    await createPerson(page, name, surname);
    await see(page, "waits until it is known what became of the one before");
    await line.mend();
    await see(page, says);
    expect(await persons(name)).toMatchObject([{ surname: "x" }]);
  });

  test.each([
    { name: "Corrected", choice: "Change that person", surnames: ["right"] },
    { name: "Second", choice: "Create another", surnames: ["wrong", "right"] },
  ])("after Stop waiting and a correction, the user chooses: $choice", async ({ name, choice, surnames }) => {
    const { page, line } = await openWith("/admin/persons/create", "responses lost");
    await createPerson(page, name, "wrong");
    await button(page, "Stop waiting").click();
    await see(page, "may have been saved. The panel finds out");
    await input(page, "Surname").fill("right");
    await button(page, "Create").click();
    await line.mend();
    await see(page, `it created “${name} wrong”. What you have changed since is not saved: Surname.`);
    await expectAccessible(page);
    await button(page, choice).click();
    await heading(page, `${name} right`);
    expect((await persons(name)).map(({ surname }: any) => surname)).toEqual(surnames);
    expect(await stored(page)).not.toMatch(/draft|write/);
  });

  test("after Stop waiting, an edit saves only what is new", async () => {
    const { id } = await api("POST", "persons", { name: "Stopped", surname: "x" });
    const { page, line } = await openWith(`/admin/persons/${id}/edit`, "responses lost");
    await addChild(page);
    await button(page, "Save").click();
    await button(page, "Stop waiting").click();
    await input(page, "Surname").fill("y");
    await button(page, "Save").click();
    await line.mend();
    await heading(page, "Stopped y");
    expect(await persons("Stopped")).toMatchObject([{ items: [{ name: "Loom" }] }]);
  });

  test("a form still saves after its Cancel link was opened in another tab", async () => {
    const page = await open("/admin/persons/create");
    await link(page, "Cancel").click({ modifiers: ["ControlOrMeta"] });
    await createPerson(page, "Stayed", "x");
    await heading(page, "Stayed x");
  });

  test("a save that is never answered can be cancelled, and cannot arrive later", async () => {
    const { page, line } = await openWith("/admin/persons/create", "requests held");
    await createPerson(page, "Hanging", "x");
    await see(page, "The server has not answered yet.");
    await link(page, "Cancel").click();
    await see(notices(page), "The new person “Hanging x” was not saved.");
    await line.mend();
    expect(await persons("Hanging")).toEqual([]);
    await link(page, "Go back to it").click();
    await button(page, "Restore").click();
    await button(page, "Create").click();
    await heading(page, "Hanging x");
  });

  test("cells whose save is refused after the user has left come back", async () => {
    expectRefusals(412);
    const { id } = await newItem("Gridlamp", "G");
    const { page, line } = await openWith(`/admin/items?filter={"q":"Gridlamp"}`, "requests lost");
    await button(page, "Edit cells").click();
    await page.getByRole("button", { name: /^Quantity of Gridlamp/ }).click();
    await page.keyboard.type("7");
    await button(page, "Save").click();
    await link(page, "Books").click();
    await api("PATCH", `items/${id}`, { qty: 2 });
    await line.mend();
    await see(notices(page), "Your change to 1 item was not saved.");
    await link(page, "Go back to it").click();
    await see(page, "1 unsaved change in 1 item");
    await button(page, "Save").click();
    await see(page, "Someone else has made this “2”.");
    await button(page, "Save").click();
    await see(page, "Saved 1 item.");
    expect((await api("GET", `items/${id}`)).qty).toBe(7);
  });

  test("cells that come back wait for a save that is under way", async () => {
    expectRefusals(412);
    const [a, b] = [await newItem("Twolamps", "A"), await newItem("Twolamps", "B")];
    const { page, line } = await openWith(`/admin/items?filter={"q":"Twolamps"}`, "requests lost");
    for (const model of ["A", "B"]) {
      await button(page, "Edit cells").click();
      await page.getByRole("button", { name: `Quantity of Twolamps ${model}` }).click();
      await page.keyboard.type("77");
      await button(page, "Save").click();
      await see(page, model === "A" ? "may have been saved" : "waits until");
      if (model === "A") await page.reload();
    }
    await api("PATCH", `items/${a.id}`, { price: "2" });
    await line.mend();
    await see(page, "A change that you sent earlier is back in the cells.");
    await page.getByRole("button", { name: "Quantity of Twolamps A, changed: 77" }).waitFor();
    expect((await api("GET", `items/${b.id}`)).qty).toBe(77);
  });

  test("bulk edit, once stopped, goes by what the server has stored", async () => {
    await newItem("Bulklamp", "B");
    const { page, line } = await openWith(`/admin/items?filter={"q":"Bulklamp"}`, "responses lost");
    await page.getByRole("checkbox", { name: "Select Bulklamp" }).check();
    await button(page, "Edit 1 item").click();
    const dialog = page.getByRole("dialog");
    await dialog.getByRole("checkbox", { name: "Quantity" }).check();
    await dialog.getByRole("textbox", { name: "Quantity" }).fill("7");
    await button(page, "Change 1 item").click();
    await button(dialog, "Stop waiting").click();
    await see(dialog, "The panel finds out");
    expect(await dialog.getByText("Not saved").count()).toBe(0);
    await line.mend();
    await see(page, "Changed 1 item.");
  });

  test("a save that is typed anew takes the place of the one that was stopped", async () => {
    const { id } = await api("POST", "persons", { name: "Retyped", surname: "x" });
    const { page, line } = await openWith(`/admin/persons/${id}/edit`, "requests lost");
    await addChild(page);
    await button(page, "Save").click();
    await button(page, "Stop waiting").click();
    await page.reload();
    await addChild(page);
    await button(page, "Save").click();
    await line.mend();
    await heading(page, "Retyped x");
    expect(await stored(page)).not.toContain("Loom");
    expect(await persons("Retyped")).toMatchObject([{ items: [{ name: "Loom" }] }]);
  });

  test("with storage shut off, Cancel on a save that waits its turn keeps the typing", async () => {
    const { page, line } = await openWith("/admin/persons/create", "requests lost");
    await input(page, "Name").waitFor();
    await page.evaluate("Storage.prototype.setItem = () => { throw new Error('Full'); }; 0");
    await createPerson(page, "Ahead", "x");
    await link(page.getByRole("main"), "Persons").click();
    await link(page, "New person").click();
    await createPerson(page, "Behind", "x");
    await see(page, "waits until");
    await link(page, "Cancel").click();
    await see(notices(page), "The new person “Behind x” was not saved.");
    await line.mend();
    await link(page, "Go back to it").click();
    await button(page, "Restore").click();
    expect(await input(page, "Name").inputValue()).toBe("Behind");
    expect([(await persons("Ahead")).length, (await persons("Behind")).length]).toEqual([1, 0]);
  });

  test("another open tab hears of a create in doubt, and makes it again only when told to", async () => {
    const { page: first, line } = await openWith("/admin/persons/create", "responses lost");
    await createPerson(first, "Twin", "x");
    await see(first, "may have been saved");
    const page = await newTab(first, "/admin/persons/create");
    await see(notices(page), "The new person “Twin x” may have been saved.");
    await line.mend();
    await see(notices(page), "The new person “Twin x” was saved.");
    await heading(first, "Twin x");
    expect(await notices(first).count()).toBe(0);
    await page.clock.setFixedTime(Date.now());
    await createPerson(page, "Twin", "x");
    for (const _ of [1, 2]) {
      await see(page, "This one has not been sent");
      await page.keyboard.press("Control+s");
    }
    await see(page, "This one has not been sent");
    expect(await persons("Twin")).toHaveLength(1);
    await page.clock.setFixedTime(Date.now() + 2_000);
    await button(page, "Create").click();
    await heading(page, "Twin x");
    expect(await persons("Twin")).toHaveLength(2);
  });

  test("a save is given up with its page while a typed name is still being looked up", async () => {
    const page = await open("/admin/items/create?name=Unwanted&model=U&price=1&qty=1");
    const lookups: Route[] = [];
    await page.route("**/api/persons?*", (route) => void lookups.push(route));
    await input(page, "Owner").fill("Amara Almeida");
    await page.keyboard.press("Control+s");
    await link(page, "Books").click();
    await button(page, "Discard changes").click();
    await heading(page, "Books");
    const asked = recordRequests(page);
    await Promise.all(lookups.map((route) => route.continue().catch(() => undefined)));
    await link(page, "Orders").click();
    await see(page, /^\d+ orders?$/);
    expect(asked.map(({ pathname }) => pathname)).not.toContain("/api/items");
  });

  test("a password goes out, and never into the browser's storage", async () => {
    const { page, line } = await openWith("/admin/users/create", "requests lost");
    await input(page, "Username").fill("discreet");
    await input(page, "Password").fill("open sesame now");
    await button(page, "Create").click();
    await see(page, "may have been saved");
    expect(await stored(page)).toContain("discreet");
    expect(await stored(page)).not.toContain("sesame");
    await page.reload();
    await line.mend();
    await see(page, "It was not saved.");
    await button(page, "Restore").click();
    await input(page, "Password").fill("open sesame now");
    await button(page, "Create").click();
    await heading(page, "discreet");
  });

  test("signing out asks first, leaves no content behind, and the outcome is told at the next sign-in", async () => {
    const { page, line } = await openWith("/admin/persons/create", "responses lost", { ownSession: true });
    await createPerson(page, "Leaver", "x");
    await see(page, "may have been saved");
    await button(page, "Sign out").click();
    await see(page.getByRole("dialog"), "Not all that you have sent is known to be saved");
    await button(page.getByRole("dialog"), "Sign out").click();
    await input(page, "Username").fill("admin");
    await eventually(async () => expect(await stored(page)).not.toContain("Leaver"));
    await line.mend();
    await input(page, "Password").fill(password());
    await page.keyboard.press("Enter");
    await see(notices(page), "The change that was waiting when you signed out was saved.");
  });

  async function fillCart(name: string, fault: Parameters<typeof faultyLine>[1]) {
    const { id } = await api("POST", "items", { name, model: "S", price: "5", qty: 9 });
    const { page, line } = await openWith("/admin/shop", fault, { as: "user" });
    await input(page, "Search the shop").fill(name);
    await button(page, `Add ${name} S`).click();
    const cart = page.getByRole("complementary", { name: "Cart" });
    await see(cart, "Total €5.00");
    return { id, page, line, cart, left: async () => (await api("GET", `items/${id}`)).qty };
  }

  test.each([
    { name: "Reopened", fault: "responses lost" as const, leave: (page: Page) => page.reload() },
    {
      name: "Revisited",
      fault: "responses held" as const,
      leave: (page: Page) =>
        link(page, "Books")
          .click()
          .then(() => link(page, "Shop").click()),
    },
  ])("an order is placed once in a shop that is $name", async ({ name, fault, leave }) => {
    const { page, line, cart, left } = await fillCart(name, fault);
    await button(cart, "Place the order").click();
    await eventually(async () => expect(await left()).toBe(8));
    await leave(page);
    await see(cart, `${name} S`);
    expect(await cart.getByRole("button", { name: /Place the order/ }).isDisabled()).toBe(true);
    await line.mend();
    await see(notices(page), "Your order was saved.");
    await see(cart, "Nothing in it yet.");
    await link(notices(page), "Open").click();
    await link(page.getByRole("region", { name: "Lines" }), `${name} S`).waitFor();
    expect(await left()).toBe(8);
  });

  test("the checkout asks again when a price has changed", async () => {
    expectRefusals(409);
    const { id, cart, left } = await fillCart("Dearer", "none");
    await api("PATCH", `items/${id}`, { price: "500" });
    await button(cart, "Place the order").click();
    await see(cart, "a price has changed since your cart showed €5.00");
    await see(cart, "Total €500.00");
    expect(await left()).toBe(9);
    await button(cart, "Place the order").click();
    await see(cart, /Order #\d+ comes to €500\.00/);
  });

  test("comments keep the keys typed meanwhile, and go out in order from another page", async () => {
    const { page, line } = await openWith("/admin/live-comments", "requests lost", { as: "user" });
    const box = page.getByRole("textbox", { name: "Comment" });
    await box.pressSequentially("tunnel one\ntunnel two\ntunnel one\nhalf");
    await see(notices(page), "it goes out as soon as it can");
    expect(await box.inputValue()).toBe("half");
    await link(page, "Books").click();
    await button(page, "Discard changes").click();
    await link(page, "Live comments").click();
    await box.pressSequentially("tunnel three\n");
    await link(page, "Books").click();
    await line.mend();
    await eventually(async () =>
      expect((await api("GET", "comments?q=tunnel")).data).toMatchObject([
        { text: "tunnel one" },
        { text: "tunnel two" },
        { text: "tunnel one" },
        { text: "tunnel three" },
      ]),
    );
  });

  test("two tabs keep a draft each, and one that 0.1.0 left is offered too", async () => {
    const first = await open("/admin/persons/create");
    first.context().on("dialog", (dialog) => void dialog.accept());
    await input(first, "Name").fill("From the first");
    const second = await newTab(first, "/admin/persons/create");
    await input(second, "Name").fill("From the second");
    expect(await button(second, "Restore").count()).toBe(0);
    await input(second, "Surname").fill("x");
    await button(second, "Create").click();
    await heading(second, "From the second x");

    const { id } = await api("GET", "auth/me");
    const old = JSON.stringify({ name: { draft: "From 0.1.0", base: "" } });
    await second.evaluate(`localStorage.setItem("haricot.draft/${id}//persons/create", ${JSON.stringify(old)})`);
    for (const name of ["From the first", "From 0.1.0"]) {
      await first.reload();
      await button(first, "Restore").click();
      expect(await input(first, "Name").inputValue()).toBe(name);
      await input(first, "Name").fill("");
    }
  });

  test("Discard and Sign out ask before they drop changed cells", async () => {
    const page = await open("/admin/items");
    await button(page, "Edit cells").click();
    await page
      .getByRole("button", { name: /^Quantity of/ })
      .first()
      .click();
    await page.keyboard.type("998");
    await button(page, "Sign out").click();
    await button(page.getByRole("dialog"), "Stay").click();
    await button(page, "Discard").click();
    await see(page.getByRole("dialog"), "1 unsaved change in 1 item will be lost.");
    await button(page, "Keep editing").click();
    await button(page, "Discard").click();
    await button(page, "Discard changes").click();
    await button(page, "Done").waitFor();
  });
});
