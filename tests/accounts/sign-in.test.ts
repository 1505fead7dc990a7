import { createHook } from "node:async_hooks";
import { describe, expect, test } from "@jest/globals";
import { type CredentialCheck, defineApp } from "haricot";
import { createHandler } from "../../engine/host/handler.js";
import { User } from "../../schema/user.js";
import { type Client, PASSWORD, useApi } from "../support/api.js";
import { describeOn, ONE_TARGET } from "../support/databases.js";
import { bell, DECLARATION } from "./app.js";
import {
  bearer,
  column,
  cookiesOf,
  failAs,
  hashOf,
  insertUser,
  later,
  login,
  PUMPKIN,
  QUICK,
  QUICK_HASH,
  quickUser,
  statusOfMe,
  tally,
} from "./support.js";

const LOGIN =
  "mutation ($u: String!, $p: String!) { login(username: $u, password: $p) { token user { username roles } } }";
const codeOf = async (client: Client, query: string, variables?: object) =>
  (await client.graphql(query, variables)).errors?.[0].extensions.code;

const checkCredentials: CredentialCheck = async ({ username, password, records }) => {
  if (username === "sloppy") return "no" as never;
  if (username === "stranger") return true;
  if (!username.endsWith("@directory")) return undefined;
  if (password !== "from the directory" && password !== "") return false;
  const { data } = await records.list(User, { filter: { username: { eq: username } } });
  if (data.length === 0) await records.create(User, { username, password: "a stored password" });
  return true;
};

describeOn(ONE_TARGET, "signing in", (target) => {
  const api = useApi(target, defineApp({ ...DECLARATION, checkCredentials }), {
    ...QUICK,
    TRUSTED_PROXIES: "1",
    EXPECT_FAULTS: "1",
  });
  const from = (address: string, headers = {}) => api.client({ "x-forwarded-for": address, ...headers }, "10.0.0.1");
  const statuses = async (answers: Promise<{ status: number }>[]) =>
    tally((await Promise.all(answers)).map(({ status }) => status));
  const times = <T>(count: number, make: (n: number) => T) => Array.from({ length: count }, (_, n) => make(n));

  test("a token without its scheme is told so, while a proxy's Basic header leaves the caller a guest", async () => {
    const bare = api.client({ authorization: api.admin.token });
    expect((await bare.get("/api/auth/me")).body).toMatchObject({
      status: 401,
      detail: expect.stringContaining("Bearer"),
    });
    expect((await bare.graphql("{ me { id } }")).errors[0].message).toContain("Bearer");
    expect(await api.client({ authorization: "Basic YTpi" }).graphql("{ me { id } }")).toEqual({ data: { me: null } });
  });

  test("gives a token on both APIs, which works on both", async () => {
    const rest = await quickUser(api, "ada", "SUPERVISOR");
    expect(rest.user).toEqual({ id: expect.any(Number), username: "ada", roles: ["SUPERVISOR", "TELLER", "USER"] });
    expect((await rest.graphql("{ me { username } }")).data.me).toEqual({ username: "ada" });
    const graphql = bearer(api, (await api.guest.graphql(LOGIN, { u: "ada", p: PUMPKIN })).data.login.token);
    expect((await graphql.get("/api/auth/me")).body).toEqual(rest.user);
    expect((await graphql.graphql("mutation { logout }")).data.logout).toBe(true);
    expect([await statusOfMe(graphql), await statusOfMe(rest), await statusOfMe(api.guest)]).toEqual([401, 200, 401]);
    expect(await codeOf(graphql, "{ me { id } }")).toBe("UNAUTHENTICATED");
    expect((await api.guest.graphql("{ me { id } }")).data).toEqual({ me: null });
  });

  test("an unknown name, a wrong password, a stored hash and a disabled account look alike", async () => {
    await insertUser(api, "bob");
    await insertUser(api, "off");
    await api.run("update users set enabled = false where username = 'off'");
    const work: string[] = [];
    const hook = createHook({ init: (_id, type) => void work.push(type) }).enable();
    const seen = [];
    for (const [username, password] of [
      ["nobody", PUMPKIN],
      ["bob", "wrong"],
      ["bob", QUICK_HASH],
      ["off", PUMPKIN],
      ["bob", ""],
    ]) {
      let answer;
      const statements = await api.statementsOf(async () => (answer = await login(api.guest, username, password)));
      seen.push(JSON.stringify([answer, statements]));
    }
    hook.disable();
    expect(new Set(seen).size).toBe(1);
    expect(JSON.parse(seen[0])[0]).toMatchObject({ status: 401, cookies: [], body: { code: "UNAUTHENTICATED" } });
    expect(tally(work).SCRYPTREQUEST).toBe(5);
    expect(api.logged.join()).not.toMatch(/nobody|kürbis|abcdefgh/);
  });

  test.each([
    [{ username: "bob" }, "password"],
    [{ username: "bob", password: 12345678 }, "password"],
    [{ username: { ne: "" }, password: "x" }, "username"],
    [{ username: "bob", password: `${PUMPKIN}\0` }, "password"],
    [{ username: "bob", password: "x".repeat(10_001) }, "password"],
    [{ username: "bob", password: "x", remeber: true }, "remeber"],
  ])("bad input %# is refused by name, with no SQL", async (body, field) => {
    const statements = await api.statementsOf(async () => {
      const answer = await api.guest.post("/api/auth/login", body);
      expect([answer.status, Object.keys(answer.body.errors)]).toEqual([422, [field]]);
    });
    expect(statements).toEqual([]);
  });

  test("GraphQL checks its input too, and tries one password a request", async () => {
    expect(await codeOf(api.guest, LOGIN, { u: "bob", p: `${PUMPKIN}\0` })).toBe("VALIDATION_FAILED");
    const once = `login(username: "bob", password: "${PUMPKIN}") { token }`;
    expect(await codeOf(api.guest, `mutation { a: ${once} b: ${once} }`)).toBe("BAD_REQUEST");
  });

  describe("a session", () => {
    test("lasts twelve hours, or two weeks when remembered", async () => {
      const short = await login(api.guest, "bob", PUMPKIN);
      const long = await api.guest.post("/api/auth/login", { username: "bob", password: PUMPKIN, remember: true });
      expect(short.cookies).toEqual([`haricot_session=${short.body.token}; Path=/; HttpOnly; SameSite=Lax`]);
      expect(long.cookies[0]).toContain("Max-Age=1209600;");
      const after = (hours: number) =>
        later(hours * 3600, () =>
          Promise.all([short, long].map((answer) => statusOfMe(api.client({ cookie: cookiesOf(answer) })))),
        );
      expect([await after(11.99), await after(12), await after(335.99), await after(336)]).toEqual([
        [200, 200],
        [401, 200],
        [401, 200],
        [401, 401],
      ]);
    });

    test("has a Secure cookie over HTTPS", async () => {
      const { cookies, headers } = await createHandler(api.runtime)({
        method: "POST",
        path: "/api/auth/login",
        query: "",
        headers: {},
        address: "127.0.0.1",
        secure: true,
        body: async () => Buffer.from(JSON.stringify({ username: "bob", password: PUMPKIN })),
      });
      expect(cookies).toEqual([expect.stringContaining("; Secure")]);
      expect(headers["strict-transport-security"]).toBe("max-age=31536000");
    });

    test("costs one statement for all the requests that find it cold, and then none", async () => {
      const bob = await api.signIn("bob", PUMPKIN);
      expect(await api.statementsOf(() => Promise.all(times(5, () => statusOfMe(bob))))).toHaveLength(1);
      await (await api.signIn("ada", PUMPKIN)).post("/api/auth/logout");
      expect(await api.statementsOf(() => statusOfMe(bob))).toEqual([]);
      expect(await api.statementsOf(() => statusOfMe(bearer(api, "not a token")))).toEqual([]);
    });

    test("is listed and ended over GraphQL", async () => {
      const [first, second, third] = [
        await quickUser(api, "cy"),
        await api.signIn("cy", PUMPKIN),
        await api.signIn("cy", PUMPKIN),
      ];
      const { mySessions } = (
        await second.graphql("{ mySessions { id current address userAgent createdAt lastUsedAt expiresAt } }")
      ).data;
      expect(mySessions).toEqual((await second.get("/api/auth/sessions")).body.data);
      await first.graphql(`mutation { endMySession(id: "${mySessions[1].id}") }`);
      expect([await statusOfMe(second), await statusOfMe(third)]).toEqual([401, 200]);
      await first.graphql("mutation { endMyOtherSessions }");
      expect([await statusOfMe(first), await statusOfMe(third)]).toEqual([200, 401]);
      expect(await codeOf(api.guest, "{ mySessions { id } }")).toBe("UNAUTHENTICATED");
    });
  });

  describe("a change of password", () => {
    test("needs the current one and a valid new one, and names the input at fault", async () => {
      const dee = await quickUser(api, "dee");
      const errors = async (currentPassword: string, newPassword: string) =>
        (await dee.post("/api/auth/password", { currentPassword, newPassword })).body.errors;
      expect(await errors("wrong", "long enough")).toEqual({ currentPassword: "Is not your current password." });
      expect(await errors(PUMPKIN, "7 chars")).toEqual({ newPassword: "Must be at least 8 characters." });
      expect((await errors(PUMPKIN, "x".repeat(1025))).newPassword).toContain("at most 1024");
      expect([await hashOf(api, "dee"), await statusOfMe(dee)]).toEqual([QUICK_HASH, 200]);

      const { data } = await dee.graphql(
        `mutation { changeMyPassword(currentPassword: "${PUMPKIN}", newPassword: "8 chars!") { token } }`,
      );
      expect([await statusOfMe(dee), await statusOfMe(bearer(api, data.changeMyPassword.token))]).toEqual([401, 200]);
    });

    test("is no way for a stolen session to guess, or to undo a reset", async () => {
      const thief = await quickUser(api, "eve");
      const change = (currentPassword: string) =>
        thief.post("/api/auth/password", { currentPassword, newPassword: PASSWORD });
      await failAs(api, "eve", "127.0.0.1", 9);
      expect((await change("a guess")).status).toBe(422);
      expect((await change(PUMPKIN)).status).toBe(429);
      // This instance still trusts the session.
      await api.run(`update users set password = '${QUICK_HASH.replace("2a", "2b")}' where username = 'eve'`);
      expect((await change(PUMPKIN)).status).toBe(401);
    });
  });

  describe("an API token", () => {
    const tokenFor = async (request: object) =>
      bearer(api, (await api.admin.post("/api/auth/tokens", { name: "script", ...request })).body.token);

    test("writes as its owner, but reaches neither tokens, sessions nor the password", async () => {
      const script = await tokenFor({});
      expect((await script.post("/api/persons", { name: "A", surname: "B" })).status).toBe(201);
      const refused = [
        script.post("/api/auth/tokens", { name: "more" }),
        script.get("/api/auth/tokens"),
        script.delete("/api/auth/sessions"),
        script.post("/api/auth/password", { currentPassword: PASSWORD, newPassword: "taken over" }),
        script.patch(`/api/users/${api.admin.user.id}`, { password: "taken over" }),
      ];
      expect(await statuses(refused)).toEqual({ 403: 5 });
      expect(await codeOf(script, 'mutation { createMyToken(name: "more") { token } }')).toBe("FORBIDDEN");
      expect(
        await codeOf(
          script,
          `mutation { updateUser(id: ${api.admin.user.id}, data: { password: "taken over" }) { id } }`,
        ),
      ).toBe("FORBIDDEN");
    });

    test("that is read-only changes nothing, through hand-written code either", async () => {
      const script = await tokenFor({ readOnly: true });
      const rung = bell.rung;
      expect((await script.graphql("{ persons { totalCount } }")).errors).toBeUndefined();
      const refused = [script.post("/api/persons", { name: "A", surname: "B" }), script.post("/api/bell")];
      expect(await statuses(refused)).toEqual({ 403: 2 });
      for (const field of ["ring", "deletePerson(id: 1)"])
        expect(await codeOf(script, `mutation { ${field} }`)).toBe("FORBIDDEN");
      expect(bell.rung).toBe(rung);
      expect((await api.admin.graphql("mutation { ring }")).data.ring).toBe(rung + 1);
    });

    test("expires when it is told to, and otherwise never", async () => {
      const tokens = [await tokenFor({ expiresAt: new Date(Date.now() + 60_000) }), await tokenFor({})];
      const after = (seconds: number) => later(seconds, () => Promise.all(tokens.map(statusOfMe)));
      expect([await after(0), await after(61), await after(20 * 86_400)]).toEqual([
        [200, 200],
        [401, 200],
        [401, 200],
      ]);
      for (const expiresAt of ["2001-01-01T00:00:00Z", "soon"]) {
        expect(Object.keys((await api.admin.post("/api/auth/tokens", { name: "x", expiresAt })).body.errors)).toEqual([
          "expiresAt",
        ]);
      }
    });

    test("is made, listed and revoked over GraphQL, up to a hundred", async () => {
      const fay = await quickUser(api, "fay");
      const create =
        'mutation { createMyToken(name: "ci", readOnly: true, expiresAt: "2999-01-01T01:00:00+01:00") { id token } }';
      const { id, token } = (await fay.graphql(create)).data.createMyToken;
      expect((await fay.graphql("{ myTokens { id name readOnly expiresAt } }")).data.myTokens).toEqual([
        { id, name: "ci", readOnly: true, expiresAt: "2999-01-01T00:00:00.000Z" },
      ]);
      expect(await statusOfMe(bearer(api, token))).toBe(200);
      await fay.graphql(`mutation { revokeMyToken(id: "${id}") }`);
      expect(await statusOfMe(bearer(api, token))).toBe(401);
      for (let made = 0; made < 100; made++) await fay.post("/api/auth/tokens", { name: "one of many" });
      expect(await codeOf(fay, create)).toBe("CONFLICT");
    });
  });

  describe("throttling", () => {
    test("is not fooled by a forged X-Forwarded-For, and leaves the owner a way in", async () => {
      await insertUser(api, "gus");
      const browser = { "sec-fetch-site": "same-origin" };
      const cookie = cookiesOf(await login(from("192.0.2.7", browser), "gus", PUMPKIN)).split("; ")[0];
      expect(cookie).toMatch(/^haricot_browser=/);
      await failAs(api, "gus", "192.0.2.7", 8);
      const guesses = times(5, (n) => login(from(`198.51.100.${n}, 192.0.2.7`), "gus", "a guess"));
      expect(await statuses(guesses)).toEqual({ 401: 2, 429: 3 });

      const refused = await login(from("192.0.2.7"), "Gus", PUMPKIN);
      expect([refused.status, refused.body.detail]).toEqual([
        429,
        "Too many attempts to sign in. Try again in 15 minutes.",
      ]);
      expect(Number(refused.headers["retry-after"])).toBeGreaterThan(800);
      expect(await codeOf(from("192.0.2.7"), LOGIN, { u: "gus", p: PUMPKIN })).toBe("RATE_LIMITED");

      const othersCookie = cookiesOf(await login(from("192.0.2.7", browser), "bob", PUMPKIN)).split("; ")[0];
      const status = async (client: Client) => (await login(client, "gus", PUMPKIN)).status;
      expect(await status(from("192.0.2.7", { ...browser, cookie: othersCookie }))).toBe(429);
      expect(await status(from("192.0.2.7", { ...browser, cookie }))).toBe(200);
      expect(await status(from("192.0.2.8"))).toBe(200);
      expect(await status(from("192.0.2.7"))).toBe(429);
    });

    test("tightens when many addresses guess at one account, yet never shuts a new one out", async () => {
      await insertUser(api, "hal");
      for (const source of times(50, (n) => `203.0.113.${n}`)) await failAs(api, "hal", source, 1);
      expect(await statuses(times(4, (n) => login(from(`2001:db8:0:${n}::1`), "hal", "a guess")))).toEqual({
        401: 2,
        429: 2,
      });
      expect((await login(from("203.0.113.200"), "hal", PUMPKIN)).status).toBe(200);
    });

    test("stops one address from trying a password on every account", async () => {
      const values = times(99, (n) => `('${n}', 'account ${n}', '192.0.2.99', 0, ${Date.now() + 60_000})`);
      await api.run(
        `insert into haricot_sign_in_attempt (id, account, source, pending_until, expires_at) values ${values.join()}`,
      );
      expect((await login(from("192.0.2.99"), "bob", PUMPKIN)).status).toBe(200);
      expect((await login(from("192.0.2.99"), "bob", "a guess")).status).toBe(401);
      expect((await login(from("192.0.2.99"), "ada", PUMPKIN)).status).toBe(429);
    });
  });

  describe("an application's own check", () => {
    test("signs in, refuses, or leaves it to the stored password", async () => {
      expect((await api.signIn("ivy@directory", "from the directory")).user.username).toBe("ivy@directory");
      const refused = ["a stored password", ""].map((password) => login(api.guest, "ivy@directory", password));
      expect(await statuses([...refused, login(api.guest, "stranger", "anything")])).toEqual({ 401: 3 });
      expect(api.logged.join()).toContain("accepted a username that has no account");
      await api.run("update users set enabled = false where username = 'ivy@directory'");
      expect((await login(api.guest, "ivy@directory", "from the directory")).status).toBe(401);
    });

    test("lets no one in by an answer that is merely truthy, and that counts as a failure", async () => {
      await insertUser(api, "sloppy");
      expect((await login(from("192.0.2.50"), "sloppy", PUMPKIN)).status).toBe(500);
      expect(api.logged.join()).toContain("must return true, false or undefined");
      expect(await column(api, "select id from haricot_sign_in_attempt where source = '192.0.2.50'")).toHaveLength(1);
    });
  });

  test("a sign-in clears expired rows", async () => {
    await later(15 * 86_400, () => api.signIn("bob", PUMPKIN));
    expect(await column(api, "select user_id from haricot_session where kind = 'session'")).toHaveLength(1);
  });
});
