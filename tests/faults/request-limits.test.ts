import { beforeAll, expect, jest, test } from "@jest/globals";
import { LIMITS } from "../../engine/model/limits.js";
import { type Api, type Client, useApi } from "../support/api.js";
import { describeOn, TARGETS } from "../support/databases.js";
import { BOOKS, TRANSPORTS } from "../support/transports.js";

const POSTGRES = TARGETS.filter(({ name }) => name === "postgres");
const times = <T>(length: number, make: (n: number) => T) => Array.from({ length }, (_, n) => make(n));
const aliases = (count: number, field: string) => times(count, (n) => `a${n}: ${field}`).join(" ");

describeOn(POSTGRES, "the limits of a whole request", (target) => {
  const api = useApi(target);
  const messagesOf = ({ errors = [] }) => [...new Set(errors.map(({ message }: any) => message))];

  test("100 aliases cannot run 9,900 text matches", async () => {
    const filter = { or: times(99, (n) => ({ description: { contains: `word ${n}` } })) };
    const query = `query($filter: BookFilter) { ${aliases(100, "books(filter: $filter) { totalCount }")} }`;
    let response: any;
    const statements = await api.statementsOf(async () => (response = await api.guest.graphql(query, { filter })));
    expect(messagesOf(response)).toEqual([expect.stringContaining("limit of 200 text matches")]);
    expect(statements.join().split("ilike").length - 1).toBeLessThanOrEqual(LIMITS.requestPatterns);
  });

  const conditions = { or: times(50, (n) => ({ qty: { eq: n } })) };
  test.each([
    ["200 text matches", 'items(q: "a b c d e") { totalCount }', {}],
    ["1000 conditions", "items(filter: $filter) { totalCount }", conditions],
    ["1000 conditions", "itemGroups(filter: $filter) { count }", conditions],
    ["1000 conditions", "person(id: 1) { items(filter: $filter) { id } }", conditions],
    ["20000 listed values", "items(filter: $filter) { totalCount }", { qty: { in: times(1000, Number) } }],
    ["200 filters through", "items(filter: $filter) { totalCount }", { or: times(5, () => ({ owner: {} })) }],
  ])("%s: %s", async (limit, field, filter) => {
    const head = field.includes("$filter") ? "query($filter: ItemFilter)" : "";
    const ask = (count: number) => api.admin.graphql(`${head} { ${aliases(count, field)} }`, { filter });
    expect(messagesOf(await ask(10))).toEqual([]);
    expect(messagesOf(await ask(50))).toEqual([expect.stringContaining(`limit of ${limit}`)]);
  });

  test("count writes, of which a keyed request then makes none", async () => {
    const lowered = jest.replaceProperty<any, "requestWrites">(LIMITS, "requestWrites", 25);
    const all = times(10, () => ({ op: "create", resource: "persons", data: { name: "A", surname: "B" } }));
    const query = `mutation($all: [BatchOperation!]!) { ${aliases(3, "batch(operations: $all) { __typename }")} }`;
    const response = await api.admin.graphql(query, { all }, { "idempotency-key": "three batches" });
    lowered.restore();
    expect(messagesOf(response)).toEqual([expect.stringContaining("limit of 25 writes")]);
    expect((await api.admin.get("/api/persons?count=true")).body.total).toBe(0);
  });

  test("leave a dashboard of 100 small queries alone", async () => {
    const field = 'items(q: "lamp", filter: { qty: { gt: 1, lt: 9 }, owner: { name: { eq: "A" } } }) { totalCount }';
    expect(messagesOf(await api.admin.graphql(`{ ${aliases(100, field)} }`))).toEqual([]);
  });
});

describeOn(POSTGRES, "RATE_LIMIT_PER_MINUTE", (target) => {
  const LIMIT = 12;
  const env = { RATE_LIMIT_PER_MINUTE: String(LIMIT), SESSION_CACHE_SECONDS: "0", TRUSTED_PROXIES: "1" };
  const api = useApi(target, undefined, env);
  let [clock, addresses] = [0, 0];
  beforeAll(() => void jest.spyOn(performance, "now").mockImplementation(() => clock));

  const from = (address: string, headers = {}) => api.client({ "x-forwarded-for": address, ...headers });
  const elsewhere = (headers = {}) => from(`203.0.113.${++addresses}`, headers);
  async function useUp(client: Client) {
    let served = 0;
    while (served <= LIMIT + 1 && (await client.get("/api/books")).status !== 429) served++;
    return served;
  }
  async function newUser(name: string): Promise<Awaited<ReturnType<Api["addUser"]>>> {
    clock += 60_000;
    return api.addUser(name, "TELLER");
  }

  test.each(TRANSPORTS)("refuses an address with no statement, and no other address ($api)", async ({ via }) => {
    const guest = elsewhere();
    expect(await useUp(guest)).toBe(LIMIT);
    let outcome: any;
    expect(await api.statementsOf(async () => (outcome = await via(guest, BOOKS).list()))).toEqual([]);
    expect(outcome).toMatchObject({ code: "RATE_LIMITED", message: expect.stringContaining("This address") });
    expect((await via(elsewhere(), BOOKS).list()).code).toBeUndefined();
  });

  test("says when to come back, and is right", async () => {
    const guest = elsewhere();
    await useUp(guest);
    expect((await guest.get("/api/books")).headers["retry-after"]).toBe("5");
    clock += 4_000;
    expect(await useUp(guest)).toBe(0);
    clock += 1_000;
    expect(await useUp(guest)).toBe(1);
    clock += 3_600_000;
    expect(await useUp(guest)).toBe(LIMIT);
  });

  test("counts an account across its addresses and tokens, apart from its colleagues", async () => {
    const [ann, bob] = [await newUser("ann"), await newUser("bob")];
    const second = await api.signIn("ann");
    const office = (user: Client) => from("198.51.100.1", user.headers);
    // A token's first request counts for its address.
    for (const user of [ann, bob, second]) await office(user).get("/api/books");
    expect(await useUp(office(ann))).toBe(LIMIT);
    let response: any;
    expect(await api.statementsOf(async () => (response = await elsewhere(second.headers).get("/api/books")))).toEqual(
      [],
    );
    expect(response.body).toMatchObject({ status: 429, detail: expect.stringContaining("This account") });
    expect(await useUp(office(bob))).toBe(LIMIT);
  });

  test("counts made-up tokens, and one that has ended, for their address", async () => {
    const statuses = [];
    for (const n of times(LIMIT + 1, String))
      statuses.push(
        (await from("198.51.100.2", { authorization: `Bearer ${n.padEnd(43, "x")}` }).get("/api/books")).status,
      );
    expect(statuses).toEqual([...Array(LIMIT).fill(401), 429]);

    const [stolen, own] = [await newUser("cy"), await api.signIn("cy")];
    await elsewhere(stolen.headers).post("/api/auth/logout");
    await useUp(elsewhere(stolen.headers));
    expect(await useUp(elsewhere(own.headers))).toBeGreaterThanOrEqual(LIMIT);
  });

  test("takes a whole IPv6 network for one address, and never refuses a health check", async () => {
    await useUp(from("2001:db8:0:1::1"));
    const neighbour = from("2001:db8:0:2::2");
    expect((await neighbour.get("/api/books")).status).toBe(429);
    expect((await neighbour.get("/api/health")).status).toBe(200);
  });
});
