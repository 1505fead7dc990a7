import { expect, test } from "@jest/globals";
import type { Page } from "playwright-core";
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

/** The explorer's editor loads after its buttons, which do nothing until then. */
async function runQuery(page: Page) {
  await see(page.getByRole("region", { name: "Query Editor" }), /mutation|subscription/);
  await page.getByRole("button", { name: /Execute query/ }).click();
}

describeInBrowserInRelease("the panel's session", () => {
  const { open, api, address, password, expectRefusals } = useBrowser();

  async function roleIds(...names: string[]) {
    return (await api("GET", "roles")).data.filter(({ name }: any) => names.includes(name)).map(({ id }: any) => id);
  }
  const addUser = async (username: string, ...roles: string[]) =>
    (await api("POST", "users", { username, password: password(), roleIds: await roleIds(...roles) })).id;
  const signInElsewhere = (page: Page, username: string) =>
    page.context().request.post(address("/api/auth/login"), { data: { username, password: password() } });
  const whoHoldsTheCookie = async (page: Page) =>
    (await (await page.context().request.get(address("/api/auth/me"))).json()).username;
  async function signIn(page: Page, typed = password()) {
    const form = page.getByRole("dialog", { name: "Sign in" });
    await input(form, "Password").fill(typed);
    await button(form, "Sign in").click();
    await form.waitFor({ state: "hidden" });
  }
  /** The next such request reaches the server, and its response gets no further, cookies and all. */
  async function loseResponse(page: Page, url: string, method: string, hang = false) {
    let isLost = false;
    await page.route(url, async (route) => {
      const sent = route.request();
      if (isLost || sent.method() !== method) return route.fallback();
      isLost = true;
      const { cookie = "", "content-type": type = "application/json" } = await sent.allHeaders();
      await fetch(sent.url(), { method, headers: { cookie, "content-type": type }, body: sent.postData() });
      return hang ? undefined : route.abort();
    });
  }

  test("writes nothing as an account that another tab has signed in to, and keeps the typing", async () => {
    expectRefusals(401);
    await addUser("ann", "USER");
    const page = await open("/admin/comments/create", { as: "ann", ownSession: true });
    await input(page, "Text").fill("Said by Ann");
    await signInElsewhere(page, "admin");
    await page.evaluate("dispatchEvent(new Event('focus'))");
    await see(page, "This browser has been signed in as “admin” in another tab.");
    await expectAccessible(page);
    await signIn(page);
    expect(await input(page, "Text").inputValue()).toBe("Said by Ann");

    // This time the panel has no warning.
    await signInElsewhere(page, "admin");
    await button(page, "Create").click();
    await button(page, "Go on as “admin”").click();
    await link(page, "Users").click();
    await see(page.getByRole("table"), "ann");
    expect((await api("GET", "comments?q=Said by Ann")).data).toEqual([]);
  });

  test("gets no socket as another account than the one it names", async () => {
    const page = await open("/admin/my/account", { live: true });
    const answerTo = (id: string) =>
      page.evaluate(`new Promise((resolve) => {
        const socket = new WebSocket("ws://" + location.host + "/graphql", "graphql-transport-ws");
        socket.onopen = () => socket.send('{"type":"connection_init","payload":{"haricot-user":"${id}"}}');
        socket.onmessage = ({ data }) => resolve(JSON.parse(data).type);
        socket.onclose = ({ code }) => resolve(code);
      })`);
    expect([await answerTo((await api("GET", "auth/me")).id), await answerTo("999")]).toEqual(["connection_ack", 4403]);
  });

  test("keeps its account when a sign-in is tried in the explorer or the reference", async () => {
    await addUser("tried", "USER");
    const query = `mutation { login(username: "tried", password: "${password()}") { token } }`;
    const page = await open("/admin/", { ownSession: true });
    await page.evaluate(`sessionStorage.setItem("graphiql:query", ${JSON.stringify(query)})`);
    await page.goto(address("/graphql"));
    await runQuery(page);
    await see(page.getByRole("region", { name: "Result Window" }), "token");
    expect(await whoHoldsTheCookie(page)).toBe("admin");

    await page.goto(address("/api/docs"));
    async function execute(id: string, body?: object) {
      const block = page.locator(`#operations-Account-${id}`);
      await block.locator(".opblock-summary-control").click();
      await button(block, "Try it out").click();
      if (body) await block.locator("textarea").fill(JSON.stringify(body));
      await button(block, "Execute").click();
      await see(block.locator(".live-responses-table"), "tried");
    }
    await execute("login", { username: "tried", password: password() });
    await execute("me");
    expect(await whoHoldsTheCookie(page)).toBe("admin");
  });

  test("follows a change of roles over the socket, and leaves an open form its typing", async () => {
    expectRefusals(403);
    const id = await addUser("rising", "USER");
    const page = await open("/admin/persons/1/edit", { as: "rising", live: true });
    await input(page, "Surname").fill("Typed before");
    await api("PATCH", `users/${id}`, { roleIds: await roleIds("ADMIN") });
    await link(page, "Users").waitFor();
    expect(await input(page, "Surname").inputValue()).toBe("Typed before");
    await api("PATCH", `users/${id}`, { roleIds: [] });
    await see(page, "Your roles have changed");
    expect(await link(page, "Items").count()).toBe(0);
    expect(await input(page, "Surname").inputValue()).toBe("Typed before");
  });

  test("learns of new roles from any response", async () => {
    const id = await addUser("quiet", "USER");
    const page = await open("/admin/books", { as: "quiet" });
    await page.getByRole("table").waitFor();
    await api("PATCH", `users/${id}`, { roleIds: await roleIds("TELLER") });
    await link(page, "Items").click();
    await page.locator('a[href="/admin/items/create"]').first().waitFor();
  });

  test("shows no error for what met an ended session, and goes on with it", async () => {
    expectRefusals(401);
    const page = await open("/admin/my/account", { ownSession: true });
    await button(page, "New token").click();
    await input(page, "Name").fill("after a pause");
    await page.context().clearCookies();
    await button(page, "Create").click();
    await signIn(page);
    await see(page, "Your new token");
    expect(await page.getByRole("alert").count()).toBe(0);
  });

  test("says that a token may have been made, revoked, or a password reset, when no response comes", async () => {
    expectRefusals("ERR_FAILED");
    const id = await addUser("forgetful", "USER");
    const page = await open("/admin/my/account");
    await loseResponse(page, "**/api/auth/tokens", "POST", true);
    await button(page, "New token").click();
    await input(page, "Name").fill("unseen");
    await button(page, "Create").click();
    await button(page, "Stop waiting").click();
    await see(page, "The token may have been made");
    await button(page, "Cancel").click();

    await loseResponse(page, "**/api/auth/tokens/*", "DELETE");
    await button(page.getByRole("group", { name: "unseen" }), "Revoke").click();
    await button(page.getByRole("dialog"), "Revoke").click();
    await see(page, "“unseen” may have been revoked");
    await page.getByRole("group", { name: "unseen" }).waitFor({ state: "hidden" });

    await page.goto(address(`/admin/users/${id}/show`));
    await loseResponse(page, `**/api/users/${id}`, "PATCH");
    await button(page, "Reset the password").click();
    await button(page, "Reset").click();
    await see(page, "The password may have been reset");
    await button(page, "Reset").click();
    await see(page, "Copy it now");
  });

  test("tells whoever lost the response to a new password to sign in with that one", async () => {
    expectRefusals(401, "ERR_FAILED");
    await addUser("changer", "USER");
    const page = await open("/admin/my/account", { as: "changer" });
    await loseResponse(page, "**/api/auth/password", "POST");
    await input(page, "Current password").fill(password());
    for (const label of ["New password", "New password again"]) await input(page, label).fill("another long one");
    await button(page, "Change the password").click();
    await see(page.getByRole("dialog", { name: "Sign in" }), "try the new one first");
    await signIn(page, "another long one");
    await see(page, "This session");
    expect(await page.getByRole("alert").count()).toBe(0);
  });

  test("the explorer says why a subscription has ended", async () => {
    const id = await addUser("listener", "USER");
    const page = await open("/admin/", { as: "listener", live: true });
    await page.evaluate(`sessionStorage.setItem("graphiql:query", "subscription { personChanged { action } }")`);
    await page.goto(address("/graphql"));
    await runQuery(page);
    const result = page.getByRole("region", { name: "Result Window" });
    await eventually(async () => {
      await api("POST", "persons", { name: "Heard", surname: "Of" });
      expect(await result.textContent()).toContain("create");
    });
    await api("PATCH", `users/${id}`, { enabled: false });
    await see(result, "The subscription has ended. The session has ended.");
  });

  test("the menu shows the resources on a phone held sideways", async () => {
    const page = await open("/admin/", { viewport: { width: 740, height: 340 } });
    await button(page, "Open the menu").click();
    const resources = page.getByRole("navigation", { name: "Resources" });
    await resources.waitFor();
    expect(await resources.evaluate((nav: any) => nav.scrollHeight - nav.clientHeight)).toBe(0);
    await link(resources, "Users").click();
    await heading(page, "Users");
  });

  test("the search takes an early Enter, and finds a record by its id under the user's rules", async () => {
    const { id } = await api("POST", "orders/place", { lines: [{ itemId: 1, qty: 1 }] });
    await addUser("seeker", "USER");
    async function search(page: Page, text: string) {
      await button(page, "Skip to the content").waitFor();
      await page.keyboard.press("Control+k");
      await page.getByRole("combobox", { name: "Search everything" }).fill(text);
      await page.keyboard.press("Enter");
    }
    const page = await open("/admin/");
    await search(page, "OL-1001");
    await heading(page, "Oak lamp OL-1001");
    await search(page, `order ${id}`);
    await page.waitForURL(`**/orders/${id}/show`);

    const other = await open("/admin/", { as: "seeker" });
    const asked = recordRequests(other);
    await search(other, `Order #${id}`);
    await see(other, "Nothing matches");
    await other.getByRole("combobox", { name: "Search everything" }).fill("#1");
    await other.getByRole("option", { name: /^Item #1 · Oak lamp/ }).waitFor();
    expect(await other.getByRole("option", { name: /^(User|Role) #/ }).count()).toBe(0);
    expect(asked.filter(({ pathname }) => pathname === "/api/-/records")).toHaveLength(2);
  });
});
