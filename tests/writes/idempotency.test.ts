import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "@jest/globals";
import { Person } from "../../schema/person.js";
import { PASSWORD, startApi, useApi } from "../support/api.js";
import { describeOn, TARGETS } from "../support/databases.js";

const keyed = (key: string) => ({ "idempotency-key": key });
const CREATE = "mutation($data: PersonCreate!) { createPerson(data: $data) { id name } }";

const SENDERS = [
  {
    api: "REST",
    send: (client: any, data: object, key: string) => client.post("/api/persons", data, keyed(key)),
    codeOf: ({ body }: any) => body.code,
  },
  {
    api: "GraphQL",
    send: (client: any, data: object, key: string) =>
      client.post("/graphql", { query: CREATE, variables: { data } }, keyed(key)),
    codeOf: ({ body }: any) => body.errors?.[0].extensions.code,
  },
];

describeOn(TARGETS, "idempotency keys", (target) => {
  const api = useApi(target);
  const countOf = (name: string) => api.records.count(Person, { name: { eq: name } });
  const settle = (key: unknown, client: any = api.admin) => client.post("/api/-/writes/settle", { key });

  describe.each(SENDERS)("$api", ({ api: apiName, send, codeOf }) => {
    const named = (what: string) => `${apiName} ${what}`;

    test("a repeat gets the first answer, and another body is refused", async () => {
      const name = named("repeat");
      const first = await send(api.admin, { name, surname: "x" }, name);
      const again = await send(api.admin, { surname: "x", name }, `"${name}"`);
      expect(again).toEqual({ ...first, headers: { ...first.headers, "idempotent-replayed": "true" } });
      expect(codeOf(await send(api.admin, { name, surname: "y" }, name))).toBe("VALIDATION_FAILED");
      expect(await countOf(name)).toBe(1);
    });

    test("repeats at the same moment, on two instances, write once", async () => {
      const name = named("race");
      const other = target.driver === "embedded" ? undefined : await startApi(api.database);
      const clients = [api.admin, other?.client(api.admin.headers) ?? api.admin];
      const answers = await Promise.all(
        Array.from({ length: 12 }, (_, n) => send(clients[n % 2], { name, surname: "x" }, name)),
      );
      await other?.stop();
      expect(new Set(answers.map(({ text }) => text)).size).toBe(1);
      expect([codeOf(answers[0]), await countOf(name)]).toEqual([undefined, 1]);
    });

    test("a refused write leaves its key unused", async () => {
      const name = named("refused");
      expect(codeOf(await send(api.admin, { name, surname: "" }, name))).toBe("VALIDATION_FAILED");
      expect(codeOf(await send(api.admin, { name, surname: "x" }, name))).toBeUndefined();
    });

    test("settling gives a saved write's response, and shuts out one that has not arrived", async () => {
      const [saved, late] = [named("settled"), named("late")];
      const { status, body } = await send(api.admin, { name: saved, surname: "x" }, saved);
      for (const _ of [1, 2]) {
        expect((await settle(saved)).body).toEqual({ outcome: "saved", status, body });
        expect((await settle(late)).body).toEqual({ outcome: "notSaved" });
        expect((await send(api.admin, { name: late, surname: "x" }, late)).text).toContain("settled as not saved");
      }
      expect([await countOf(saved), await countOf(late)]).toEqual([1, 0]);
    });

    test("a key lasts 24 hours", async () => {
      const name = named("old");
      const age = (hours: number) =>
        api.run(`update haricot_answer set expires_at = expires_at - ${hours * 3_600_000}`);
      const counts = [];
      for (const hours of [23, 2, 0]) {
        await send(api.admin, { name, surname: "x" }, name);
        counts.push(await countOf(name));
        await age(hours);
      }
      expect(counts).toEqual([1, 1, 2]);
    });
  });

  test("each user has their own keys", async () => {
    for (const client of [api.admin, await api.addUser("ada", "USER")])
      await client.post("/api/persons", { name: "shared", surname: "x" }, keyed("k"));
    expect(await countOf("shared")).toBe(2);
  });

  test("a write that races with its settling is saved exactly when that says so", async () => {
    const names = Array.from({ length: 10 }, (_, n) => `raced ${n}`);
    for (const [n, name] of names.entries()) {
      const [, { body }] = await Promise.all([
        api.admin.post("/api/persons", { name, surname: "x" }, keyed(name)),
        sleep(n).then(() => settle(name)),
      ]);
      expect(body.outcome).toBe((await countOf(name)) === 1 ? "saved" : "notSaved");
    }
  });

  test("nobody settles another's write", async () => {
    await api.admin.post("/api/persons", { name: "mine", surname: "x" }, keyed("mine"));
    expect((await settle("mine", await api.addUser("bob", "USER"))).body).toEqual({ outcome: "notSaved" });
    expect((await settle("mine")).body.outcome).toBe("saved");
    expect([(await settle("mine", api.guest)).status, (await settle(7)).status]).toEqual([401, 400]);
  });

  test("a repeated delete gets its 204 again, and the key fits no other address", async () => {
    const [a, b] = await api.records.createMany(Person, [
      { name: "a", surname: "x" },
      { name: "b", surname: "x" },
    ]);
    const statuses = [];
    for (const { id } of [a!, a!, b!])
      statuses.push((await api.admin.delete(`/api/persons/${id}`, keyed("delete"))).status);
    expect(statuses).toEqual([204, 204, 422]);
  });

  test("with a key, a request's mutations all happen or none does", async () => {
    const query =
      'mutation { a: createPerson(data: { name: "half", surname: "x" }) { id } b: deletePerson(id: 40404) }';
    expect(await api.admin.graphql(query, {}, keyed("both"))).toMatchObject({ data: null, errors: [{ path: ["b"] }] });
    expect(await countOf("half")).toBe(0);
  });

  test("no token is stored with a key, and a key has a limit", async () => {
    const { body } = await api.guest.post("/api/auth/login", { username: "admin", password: PASSWORD }, keyed("login"));
    const { data } = await api.admin.graphql('mutation { createMyToken(name: "t") { token } }', {}, keyed("token"));
    const stored = JSON.stringify(await api.run("select answer as c0 from haricot_answer"));
    for (const token of [body.token, data.createMyToken.token]) expect(stored).not.toContain(token);
    expect((await api.admin.post("/api/persons", {}, keyed("k".repeat(256)))).status).toBe(400);
  });
});
