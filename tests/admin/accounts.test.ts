import { expect, test } from "@jest/globals";
import type { Page } from "playwright-core";
import { describeInBrowser } from "../support/browser-suite.js";
import {
  button,
  eventually,
  expectAccessible,
  expectError,
  expectNoSidewaysScroll,
  heading,
  input,
  link,
  PHONE,
  pick,
  see,
  useBrowser,
} from "./browser.js";

describeInBrowser("the panel's accounts and history", () => {
  const { open, api, address, password, expectRefusals } = useBrowser();
  const entries = (page: Page) => page.getByRole("list", { name: "Changes" }).getByRole("listitem");
  const statusWith = async (token: string) =>
    (await fetch(address("/api/auth/me"), { headers: { authorization: `Bearer ${token}` } })).status;
  const signIn = async (username: string, secret: string): Promise<any> =>
    (
      await fetch(address("/api/auth/login"), {
        method: "POST",
        body: new URLSearchParams({ username, password: secret }),
      })
    ).json();

  test("reverts a change, and restores a deleted record", async () => {
    const { id } = await api("POST", "items", { name: "Clock", model: "H-1", price: "1", qty: 1 });
    await api("PATCH", `items/${id}`, { price: "2000", ownerId: 1 });
    const page = await open(`/admin/items/${id}/show`, { as: "supervisor" });
    await page.getByRole("tab", { name: "History" }).click();
    await see(entries(page).first(), "1.00 → 2,000.00");
    await see(entries(page).first(), "Amara Almeida");
    await expectAccessible(page);
    await button(page, "Revert to this").click();
    await button(page, "Revert").click();
    await see(entries(page).first(), "2,000.00 → 1.00");
    expect(await api("GET", `items/${id}`)).toMatchObject({ price: "1.00", ownerId: null });

    await page.getByRole("tab", { name: "Details" }).click();
    await button(page, "Delete").click();
    await button(page.getByRole("dialog"), "Delete").click();
    await link(page, "Restore…").click();
    await button(page, "Restore").click();
    await button(page.getByRole("dialog"), "Restore").click();
    await link(page, "Edit").waitFor();
    expect((await api("GET", `items/${id}`)).name).toBe("Clock");
  });

  test("finds a deleted account in the change log, and asks for the password that restoring needs", async () => {
    expectRefusals(422);
    const { id } = await api("POST", "users", { username: "leaver", password: password() });
    await api("DELETE", `users/${id}`);
    const page = await open("/admin", { colorScheme: "dark" });
    await link(page, "Change log").click();
    await input(page, "Action").selectOption("Deleted");
    await input(page, "Value").fill("leaver");
    await page.waitForURL(/q=leaver&action=delete/);
    await eventually(async () => expect(await entries(page).count()).toBe(1));
    await expectAccessible(page);
    await link(page, "leaver").click();
    await button(page, "Restore").click();
    await button(page.getByRole("dialog"), "Restore").click();
    await input(page, "Password").fill("a second password");
    await button(page.getByRole("dialog"), "Restore").click();
    await see(page, "Restored “leaver”.");
    expect((await signIn("leaver", "a second password")).user.id).toBe(id);
  });

  test("gives a user a role and a new password, and shows who may do what", async () => {
    const { id } = await api("POST", "users", { username: "forgetful", password: password() });
    const page = await open(`/admin/users/${id}/edit`);
    await pick(input(page, "Roles"), "tel", "TELLER");
    await button(page, "Save").click();
    await heading(page, "forgetful");
    const { token } = await signIn("forgetful", password());
    await button(page, "Reset the password").click();
    await expectAccessible(page);
    await button(page, "Reset").click();
    const fresh = await page.locator("pre").textContent();
    expect((await signIn("forgetful", fresh!)).user.roles).toContain("TELLER");
    expect(await statusWith(token)).toBe(401);
    await button(page, "Done").click();

    await link(page, "Who may do what").click();
    await page.getByRole("row", { name: "Resource Not signed in USER TELLER SUPERVISOR ADMIN" }).waitFor();
    await page
      .getByRole("row", { name: "Items Nothing Read Read, Create, Edit, Restore, History Read, Create, Edit, Delete," })
      .waitFor();
    await page
      .getByRole("row", { name: "Orders Nothing Read some, History some Read, History Read, Delete, Restore," })
      .waitFor();
    await expectAccessible(page);
  });

  test("lets a user manage their tokens, sessions and password, on a phone", async () => {
    expectRefusals(422);
    await api("POST", "users", { username: "mine", password: password() });
    const elsewhere = await signIn("mine", password());
    const page = await open("/admin/my/account", { as: "mine", ownSession: true, viewport: PHONE });
    await button(page, "New token").click();
    await input(page, "Name").fill("Nightly report");
    await button(page, "Create").click();
    const token = (await page.locator("pre").textContent())!;
    await button(page, "Done").click();
    expect(await statusWith(token)).toBe(200);
    await button(page.getByRole("group", { name: "Nightly report" }), "Revoke").click();
    await button(page.getByRole("dialog"), "Revoke").click();
    await see(page, "Revoked “Nightly report”.");
    await button(page, "End").click();
    await see(page, "Ended the session.");
    expect([await statusWith(token), await statusWith(elsewhere.token)]).toEqual([401, 401]);

    await input(page, "Current password").fill("not this one");
    for (const label of ["New password", "New password again"]) await input(page, label).fill("a newer password");
    await button(page, "Change the password").click();
    await expectError(input(page, "Current password"), /./);
    await expectAccessible(page);
    await expectNoSidewaysScroll(page);
    await input(page, "Current password").fill(password());
    await button(page, "Change the password").click();
    await see(page, "Your password is changed.");
    await see(page, "This session");
    expect((await signIn("mine", "a newer password")).user.username).toBe("mine");
  });

  test("the shop keeps a cart, totals it, and says what became of the order", async () => {
    expectRefusals(409);
    const cheap = await api("POST", "items", { name: "Zither", model: "Z-1", price: "0.10", qty: 3 });
    await api("POST", "items", { name: "Zither", model: "Z-2", price: "1200.20", qty: 1 });
    await api("POST", "items", { name: "Zither", model: "Z-3", price: "5", qty: 0 });
    const page = await open("/admin", { as: "user" });
    const cart = page.getByRole("complementary", { name: "Cart" });
    await link(page, "Shop").click();
    expect(await link(page, "Change log").count()).toBe(0);
    await button(cart, "Place the order").click();
    await see(cart, "Your cart is empty.");

    await input(page, "Search the shop").fill("zither");
    await input(page, "Sort").selectOption("Dearest first");
    await input(page, "In stock").check();
    await eventually(async () =>
      expect(await page.getByText(/in stock$|Sold out$/).allTextContents()).toEqual([
        "Z-2 · 1 in stock",
        "Z-1 · 3 in stock",
      ]),
    );
    for (const model of ["Z-1", "Z-1", "Z-2"]) await button(page, `Add Zither ${model}`).click();
    await page.reload();
    await see(cart, "Total €1,200.40");

    await api("PATCH", `items/${cheap.id}`, { qty: 1 });
    await button(cart, "Place the order").click();
    await see(cart, "Too little stock of Zither Z-1: 1 left.");
    await expectAccessible(page);
    await button(cart, "One less Zither Z-1").click();
    await button(cart, "Place the order").click();
    await see(cart, /Order #\d+ comes to €1,200\.30/);
    await see(cart, "Total €0.00");
    expect((await api("GET", `items/${cheap.id}`)).qty).toBe(0);
    await cart.getByRole("link").click();
    await link(page.getByRole("region", { name: "Lines" }), "Zither Z-2").waitFor();

    await page.goBack();
    const orders = page.getByRole("region", { name: "Your orders" });
    await orders.getByRole("button", { name: /^Cancel order/ }).click();
    await button(page.getByRole("dialog"), "Cancel order").click();
    await see(orders, "Cancelled");
    expect(await orders.getByRole("button").count()).toBe(0);
    expect((await api("GET", `items/${cheap.id}`)).qty).toBe(1);
  });
});
