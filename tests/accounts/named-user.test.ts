import { expect, test } from "@jest/globals";
import { PASSWORD, startApi, useApi } from "../support/api.js";
import { describeOn, ONE_TARGET, TARGETS } from "../support/databases.js";
import { bearer, failAs, login, statusOfMe } from "./support.js";

describeOn(ONE_TARGET, "one browser, several accounts", (target) => {
  const api = useApi(target);
  const cookie = (token: string) => ({ cookie: `haricot_session=${token}` });

  test("a request that names its user is refused for any other caller, before it does anything", async () => {
    const ann = await api.addUser("ann", "USER");
    const named = { "haricot-user": String(ann.user.id) };
    for (const held of [cookie(api.admin.token), {}]) {
      const page = api.client({ ...held, ...named });
      const refused = [
        await page.post("/api/persons", { name: "A", surname: "B" }, { "idempotency-key": "k".repeat(32) }),
        await page.get("/api/books"),
        await page.post("/api/-/query/books", {}),
        await page.post("/api/auth/logout"),
      ];
      expect(refused.map(({ body }) => body.code)).toEqual(Array(4).fill("UNAUTHENTICATED"));
      expect(refused.flatMap(({ headers, cookies }) => headers["haricot-roles"] ?? cookies)).toEqual([]);
      const { errors } = await page.graphql('mutation { createPerson(data: { name: "A", surname: "B" }) { id } }');
      expect(errors[0].extensions.code).toBe("UNAUTHENTICATED");
    }
    const own = await api.client({ ...cookie(ann.token), ...named }).get("/api/persons");
    expect([own.body.data, own.headers["haricot-roles"]]).toEqual([[], "(USER)"]);
    expect((await ann.get("/api/persons")).headers["haricot-roles"]).toBeUndefined();
    expect(await statusOfMe(api.admin)).toBe(200);
  });

  test("a sign-in that is asked to, and whatever a bearer token does, leave the browser's cookie alone", async () => {
    await api.addUser("bea", "USER");
    const browser = api.client(cookie(api.admin.token));
    const signedIn = await login(browser, "bea", PASSWORD, { "haricot-cookie": "keep" });
    const as = ({ body }: any) => ({ authorization: `Bearer ${body.token}` });
    const change = { currentPassword: PASSWORD, newPassword: PASSWORD };
    const changed = await browser.post("/api/auth/password", change, as(signedIn));
    const left = await browser.post("/api/auth/logout", undefined, as(changed));
    expect([signedIn, changed, left].map(({ status, cookies }) => [status, ...cookies])).toEqual([[200], [200], [204]]);
  });

  test("a read-only token logs out, over both APIs", async () => {
    const make = async () =>
      bearer(api, (await api.admin.post("/api/auth/tokens", { name: "report", readOnly: true })).body.token);
    const [rest, graphql] = [await make(), await make()];
    expect((await rest.post("/api/auth/logout")).status).toBe(204);
    expect(await graphql.graphql("mutation { logout }")).toEqual({ data: { logout: true } });
    expect([await statusOfMe(rest), await statusOfMe(graphql)]).toEqual([401, 401]);
  });
});

describeOn(TARGETS, "a locked-out account", (target) => {
  const api = useApi(target);
  const data = { password: PASSWORD };
  const resets: [string, (id: number) => Promise<unknown>][] = [
    ["rest", (id) => api.admin.patch(`/api/users/${id}`, data)],
    [
      "graphql",
      (id) => api.admin.graphql(`mutation { updateUser(id: ${id}, data: { password: "${PASSWORD}" }) { id } }`),
    ],
    ["batch", (id) => api.admin.post("/api/batch", { operations: [{ op: "update", resource: "users", id, data }] })],
    ["code", (id) => api.records.update<any>(api.runtime.app.model.accounts!.users.class, id, data)],
  ];

  test.each(resets)("is let in by a reset through %s", async (name, reset) => {
    const { user } = await api.addUser(name, "USER");
    await failAs(api, name, "127.0.0.1", 10);
    await api.admin.patch(`/api/users/${user.id}`, { enabled: true });
    expect((await login(api.guest, name, PASSWORD)).status).toBe(429);
    await reset(user.id);
    // Only one process can open the embedded database.
    const other = target.name === "embedded" ? undefined : await startApi(api.database);
    const { status } = await login((other ?? api).guest, name, PASSWORD).finally(() => other?.stop());
    expect(status).toBe(200);
  });

  test("stays so when the reset is rolled back", async () => {
    const { user } = await api.addUser("undone", "USER");
    await failAs(api, "undone", "127.0.0.1", 10);
    const operations = [user.id, 999_999].map((id) => ({ op: "update", resource: "users", id, data }));
    expect((await api.admin.post("/api/batch", { operations })).status).toBe(404);
    expect((await login(api.guest, "undone", PASSWORD)).status).toBe(429);
  });
});
