import { beforeAll, expect, test } from "@jest/globals";
import fc from "fast-check";
import { Item } from "../../schema/item.js";
import { Person } from "../../schema/person.js";
import { useApi } from "../support/api.js";
import { describeOn, TARGETS } from "../support/databases.js";

const LAMP = { name: "lamp", model: "L-1", price: "19.90", qty: 3 };
const nested = (depth: number): object => (depth === 0 ? { qty: { eq: 1 } } : { not: nested(depth - 1) });
const asFilter = (filter: object) => `/api/items?filter=${encodeURIComponent(JSON.stringify(filter))}`;

const REFUSALS: [method: string, url: string, body: unknown, status: number, detail: RegExp][] = [
  [
    "POST",
    "/api/items",
    '{"name": "x", "password": hunter2}',
    400,
    /^The body is not valid JSON[^h]*(character \d+)?\.$/,
  ],
  ["POST", "/api/items", "[]", 400, /must be an object/],
  ["POST", "/api/items", "", 400, /must be an object/],
  ["POST", "/api/items", Buffer.from([0x7b, 0xff, 0x7d]), 400, /UTF-8/],
  ["POST", "/api/items", `{"name":${"[".repeat(5000)}${"]".repeat(5000)}}`, 400, /limit of 64 levels/],
  ["POST", "/api/items", { name: Array(250_000).fill({}) }, 413, /limit of 250000 values/],
  ["POST", "/api/items", { ...LAMP, name: "x".repeat(4 * 1024 * 1024) }, 413, /limit of 4194304 bytes/],
  ["POST", "/api/items", { ...LAMP, qtty: 1 }, 422, /no field "qtty". Did you mean "qty"\?/],
  ["POST", "/api/items", '{"__proto__": {"qty": 1}}', 422, /no field "__proto__"/],
  ["POST", "/api/items", { ...LAMP, owner: 1 }, 422, /Write ownerId/],
  ["GET", "/api/itmes", undefined, 404, /Did you mean "items"\?/],
  ["GET", "/api/items?limt=1", undefined, 400, /Did you mean "limit"\?/],
  ["POST", "/api/login", {}, 404, /Did you mean "auth\/login"\?/],
  ["POST", "/api/-/webhooks", {}, 404, /Add webhooks: true/],
  ["POST", "/api/graphql", {}, 404, /GraphQL is at \/graphql/],
  ["GET", "/api/items?search=oak", undefined, 400, /Did you mean "q"\?/],
  ["GET", "/api/items?model=L-1", undefined, 400, /write filter\[model\]=/],
  ["GET", "/api/items?sort=price,desc", undefined, 400, /-price to go down/],
  [
    "GET",
    "/api/persons?sort=itemsCount",
    undefined,
    400,
    /itemsCount can be read, but not used here\. To sort.* @Count\.$/,
  ],
  ["GET", "/api/users?filter[roleIds]=1", undefined, 400, /Filter through roles/],
  ["GET", "/api/items?filter[name][like]=a", undefined, 400, /Did you mean "contains"\?/],
  ["GET", "/api/items?filter[owner]=1", undefined, 400, /Compare ownerId/],
  ["GET", "/api/items?filter[owner.name]=Ada", undefined, 400, /like filter\[owner\]\[name\]=/],
  ["GET", "/api/items?filter[id][in]=1,2", undefined, 400, /Repeat the parameter/],
  ["GET", "/api/items?limit=1&limit=2", undefined, 400, /once/],
  ["GET", "/api/items?count=perhaps", undefined, 400, /true or false/],
  ["GET", "/api/items?sort=prise", undefined, 400, /Did you mean "price"\?/],
  ["GET", "/api/items?include=ownr", undefined, 400, /Did you mean "owner"\?/],
  ["GET", "/api/items?fields=constructor", undefined, 400, /no field "constructor"/],
  ["GET", "/api/items?filter[qty][gte]=many", undefined, 400, /filter.qty.gte: Must be a whole number/],
  ["GET", "/api/items?filter[__proto__][qty]=1", undefined, 400, /__proto__/],
  ["GET", "/api/items?filter[qty]=1&filter[qty][gte]=1", undefined, 400, /two shapes/],
  ["GET", "/api/items?filter={qty", undefined, 400, /not valid JSON/],
  ["GET", "/api/items?q=100%", undefined, 400, /%25/],
  ["GET", "/api/items?offset=1&after=x", undefined, 400, /Cannot go with offset/],
  ["GET", "/api/items/groups?sum=name", undefined, 400, /name has no sum/],
  ["GET", asFilter(nested(10)), undefined, 400, /limit of 10/],
  ["GET", asFilter({ or: Array(101).fill({ qty: { eq: 1 } }) }), undefined, 400, /limit of 200 conditions/],
  ["GET", asFilter({ id: { in: Array(2001).fill(1) } }), undefined, 400, /limit of 2000 values/],
  ["GET", `/api/items?include=${Array(5).fill("owner.items").join(".")}`, undefined, 400, /limit of 8/],
  ["GET", "/api/persons?limit=1000&include=items.owner.items", undefined, 400, /limit of 300000 rows/],
  ["PUT", "/api/items", LAMP, 405, /GET, POST/],
];

describeOn(TARGETS, "REST", (target) => {
  const api = useApi(target);
  beforeAll(async () => {
    const { id } = await api.records.create(Person, { name: "Ada", surname: "Lovelace" });
    await api.records.create(Item, { ...LAMP, ownerId: id });
  });

  test("a record is created, read, changed and deleted", async () => {
    const made = await api.admin.post("/api/items", LAMP, { "content-type": "application/json; charset=utf-8" });
    expect(made.status).toBe(201);
    expect(made.body).toEqual({ id: 2, ...LAMP, ownerId: null, datemod: expect.stringMatching(/^\d{4}-.*\.\d{3}Z$/) });
    const url = made.headers.location!;
    expect(await api.admin.get(url)).toMatchObject({ body: made.body, headers: { etag: made.headers.etag } });
    expect((await api.admin.patch(url, { qty: 0 })).body).toMatchObject({ ...LAMP, qty: 0 });
    expect((await api.admin.delete(url)).status).toBe(204);
    expect((await api.admin.get(url)).status).toBe(404);
  });

  test("fields narrows an answer, and the version comes only when asked for", async () => {
    const { body, headers } = await api.admin.get("/api/items/1?fields=name,version,owner.surname");
    expect(body).toEqual({
      id: 1,
      name: "lamp",
      version: JSON.parse(headers.etag!),
      owner: { id: 1, surname: "Lovelace" },
    });
  });

  test("If-None-Match gives 304, except with include", async () => {
    const known = { "if-none-match": `W/${(await api.admin.get("/api/items/1")).headers.etag}` };
    expect(await api.admin.get("/api/items/1", known)).toMatchObject({ status: 304, text: "" });
    expect((await api.admin.get("/api/items/1?include=owner", known)).status).toBe(200);
    expect((await api.admin.get("/api/items/1", { "if-none-match": '"other"' })).status).toBe(200);
  });

  test.each(REFUSALS.map((row, position) => [position, ...row] as const))(
    "bad request %i is refused with its cause, before any SQL runs",
    async (_position, method, url, body, status, detail) => {
      const statements = await api.statementsOf(async () => {
        expect(await api.admin.send(method, url, body)).toMatchObject({
          status,
          headers: { "content-type": "application/problem+json" },
          body: { status, code: expect.any(String), detail: expect.stringMatching(detail) },
        });
      });
      expect(statements).toEqual([]);
    },
  );

  test("a body of another type is 415, and JSON with a byte-order mark is read", async () => {
    expect((await api.admin.post("/api/items", "<item/>", { "content-type": "text/xml" })).status).toBe(415);
    expect((await api.admin.patch("/api/items/1", '\uFEFF{"qty": 3}')).status).toBe(200);
  });

  test("health asks the database only when it is deep", async () => {
    expect(await api.statementsOf(() => api.guest.get("/api/health"))).toHaveLength(0);
    expect(await api.statementsOf(() => api.guest.get("/api/health?deep=true"))).toHaveLength(1);
  });

  test("no query string fails the server", () => {
    const word = fc.constantFrom(
      ..."filter sort fields include limit offset after q count by sum avg id name qty price datemod owner ownerId items eq in lt contains isNull and or not 0 1".split(
        " ",
      ),
      "",
    );
    const name = fc
      .tuple(word, fc.array(word, { maxLength: 4 }))
      .map(([first, rest]) => first + rest.map((part) => `[${part}]`).join(""));
    const value = fc.oneof(
      word,
      fc.string({ unit: "binary", maxLength: 6 }),
      fc.constantFrom("-price", "1e400", "9".repeat(30), "true", "2026-03-01", "0000-00-00", "{}", "null"),
    );
    return fc.assert(
      fc.asyncProperty(
        fc.constantFrom("", "/1", "/groups"),
        fc.array(fc.tuple(name, value), { maxLength: 2 }),
        async (path, pairs) => {
          const { status } = await api.admin.get(`/api/items${path}?${new URLSearchParams(pairs).toString()}`);
          expect([200, 400]).toContain(status);
        },
      ),
      { seed: 7, numRuns: 400 },
    );
  });

  test("the OpenAPI document has every resource's routes, and no reference leads nowhere", async () => {
    const { body, text } = await api.guest.get("/api/openapi.json");
    expect(body.openapi).toBe("3.1.0");
    expect(Object.keys(body.paths["/items/{id}"])).toEqual(["parameters", "get", "patch", "put", "delete"]);
    expect(body.components.schemas.ItemCreate.required).toEqual(["name", "model", "price", "qty"]);
    expect(body.components.schemas.User.properties.password).toBeUndefined();
    expect(body.paths["/covers/{file}"].get).toBeDefined();
    const references = [...text.matchAll(/"\$ref":"#\/(.+?)"/g)].map(([, path]) => path!.split("/"));
    expect(references.filter((path) => path.reduce((part, key) => part?.[key], body) === undefined)).toEqual([]);
  });
});
