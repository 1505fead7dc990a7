import { expect, test } from "@jest/globals";
import type { Page, WebSocketRoute } from "playwright-core";
import {
  button,
  eventually,
  expectAccessible,
  heading,
  input,
  recordRequests,
  see,
  useBrowser,
} from "../admin/browser.js";
import { describeInBrowserInRelease } from "../support/browser-suite.js";
import { LAMP } from "./support.js";

const CHANGED = "This record has changed since you opened it.";

const comments = (page: Page) => page.getByRole("log", { name: "Comments" });
async function say(page: Page, text: string) {
  await page.getByRole("textbox", { name: "Comment" }).fill(text);
  await page.keyboard.press("Enter");
}

describeInBrowserInRelease("live updates in the panel", () => {
  const { open, api, address, expectRefusals } = useBrowser();

  test("a comment sent in one browser appears in another, also after that one was offline", async () => {
    expectRefusals("ERR_INTERNET_DISCONNECTED");
    const sender = await open("/admin/live-comments", { as: "teller", live: true });
    const reader = await open("/admin/live-comments", { as: "user", live: true });
    await comments(reader).getByRole("article").first().waitFor();
    // The read after connecting could have brought the first, so it takes a second to prove the socket.
    for (const text of ["Is anyone there?", "<b>Stays text</b>"]) {
      await say(sender, text);
      await see(comments(reader), text);
      await see(comments(sender), text);
    }
    expect(await comments(reader).getByRole("article").first().textContent()).toMatch(/^teller.*<b>Stays text<\/b>$/);
    await expectAccessible(reader);

    await reader.context().setOffline(true);
    await see(reader, "Not live");
    await say(sender, "Sent while you were away");
    await see(comments(sender), "Sent while you were away");
    await say(reader, "Written in a tunnel");
    await see(reader, "Your comment may have been saved. If not, it goes out as soon as it can.");
    expect(await reader.getByText("Sent while you were away").count()).toBe(0);

    await reader.context().setOffline(false);
    await see(comments(reader), "Sent while you were away");
    await see(comments(sender), "Written in a tunnel");
    await reader.getByText("Not live").waitFor({ state: "detached" });
    await say(sender, "And live again");
    await see(comments(reader), "And live again");
    expect((await api("GET", "comments?q=tunnel")).data).toHaveLength(1);
  });

  test("a list, its count and the record beside it follow changes, also to a related record", async () => {
    const owner = await api("POST", "persons", { name: "Quilla", surname: "Moss" });
    const { id } = await api("POST", "items", { ...LAMP, name: "Zither one", ownerId: owner.id });
    const page = await open(`/admin/items?filter={"q":"Zither"}&open=${id}`, { live: true });
    const [list, details] = [page.getByRole("table"), page.getByRole("complementary", { name: "Details" })];
    await see(list, "Zither one");
    // Totals are not read again on connecting, so the count follows only what changes after that.
    await api("PATCH", `persons/${owner.id}`, { surname: "Reed" });
    await see(list, "Quilla Reed");
    const other = await api("POST", "items", { ...LAMP, name: "Zither two" });
    await see(list, "Zither two");
    await see(page, "2 items");
    await api("PATCH", `items/${id}`, { model: "Z-9" });
    await see(details, "Z-9");
    await api("PATCH", `persons/${owner.id}`, { surname: "Fern" });
    await see(list, "Quilla Fern");
    await api("DELETE", `items/${other.id}`);
    await list.getByText("Zither two").waitFor({ state: "detached" });
  });

  test("a form says that its record has changed or gone, keeps the typing, and says nothing of its own save", async () => {
    expectRefusals(404);
    const { id } = await api("POST", "items", LAMP);
    const page = await open(`/admin/items/${id}/edit`, { live: true });
    const [name, qty] = [input(page, "Name"), input(page, "Quantity")];
    await name.fill("Half typed");
    await api("PATCH", `items/${id}`, { qty: 77 });
    await see(page, CHANGED);
    expect([await name.inputValue(), await qty.inputValue()]).toEqual(["Half typed", "3"]);
    expect(await name.evaluate((element: any) => element === element.ownerDocument.activeElement)).toBe(true);
    await expectAccessible(page);

    await button(page, "Show the changes").click();
    await page.getByText(CHANGED).waitFor({ state: "detached" });
    expect([await name.inputValue(), await qty.inputValue()]).toEqual(["Half typed", "77"]);
    const checked = page.waitForResponse((response) => response.url().endsWith("?fields=version"));
    await page.keyboard.press("Control+s");
    await see(page.getByRole("status"), "Saved “Half typed");
    await checked;
    expect(await page.getByText(CHANGED).count()).toBe(0);

    await name.fill("Too late");
    await api("DELETE", `items/${id}`);
    await see(page, "This record has been deleted");
    expect(await name.inputValue()).toBe("Too late");
  });

  test("a session that is ended elsewhere brings up the sign-in form", async () => {
    expectRefusals(401);
    const page = await open("/admin/books", { as: "supervisor", ownSession: true, live: true });
    await heading(page, "Books");
    await page.context().request.post(address("/api/auth/logout"), { data: {} });
    await input(page, "Password").waitFor();
  });

  test("behind a gateway, an idle tab only pings, and once dropped stays away until it is used", async () => {
    const page = await open("/admin/account");
    const subscriptionsUrl = address("/live").replace("http", "ws");
    await page.route("**/api/meta", async (route) =>
      route.fulfill({ json: { ...(await (await route.fetch()).json()), subscriptionsUrl } }),
    );
    const sockets: WebSocketRoute[] = [];
    const messages: any[] = [];
    await page.routeWebSocket(subscriptionsUrl, (socket) => {
      sockets.push(socket);
      socket.onMessage((text) => {
        const { type } = messages[messages.push(JSON.parse(String(text))) - 1];
        if (type === "connection_init") socket.send('{"type":"connection_ack","payload":{"cursor":"0-0"}}');
        if (type === "ping") socket.send('{"type":"pong"}');
      });
    });
    const tickets = () => messages.flatMap(({ payload }) => payload?.ticket ?? []);
    await page.clock.install();
    await page.reload();
    await eventually(async () => expect(messages.at(-1)?.type).toBe("subscribe"));
    await page.waitForLoadState("networkidle");

    const asked = recordRequests(page);
    await page.clock.fastForward("02:00:00");
    await eventually(async () => expect(messages.at(-1)).toEqual({ type: "ping" }));
    await sockets[0].close({ code: 1001 });
    await see(page, "Live updates resume when you are back");
    await page.clock.fastForward("02:00:00");
    expect([sockets.length, asked]).toEqual([1, []]);

    await page.mouse.move(300, 300);
    await eventually(async () => expect(new Set(tickets()).size).toBe(2));
    await page.getByText("Live updates resume").waitFor({ state: "detached" });
  });

  test("the explorer runs a subscription", async () => {
    const page = await open("/graphql", { live: true });
    await see(page, "Queries run as admin");
    await page.locator(".graphiql-query-editor").click();
    await page.keyboard.press("Control+a");
    await page.keyboard.insertText("subscription { bookChanged { record { name } } }");
    await see(page.locator(".graphiql-query-editor"), "bookChanged");
    await page.getByRole("button", { name: /Execute query/ }).click();
    await eventually(async () => {
      await api("POST", "books", { name: "Streamed", price: "1" });
      expect(await page.getByRole("region", { name: "Result Window" }).textContent()).toContain("Streamed");
    });
  });
});
