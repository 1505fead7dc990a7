// Any id, from its create's Location to each of its routes, on each host.
import { expect, test } from "@jest/globals";
import fc from "fast-check";
import { anyone, defineApp, Id, nobody, Resource, type Route, Text } from "haricot";
import { createHandler } from "../../engine/host/handler.js";
import { asViewerSent } from "../../engine/host/lambda/edge.js";
import { toRequest } from "../../engine/host/lambda/events.js";
import { escapeId } from "../../engine/model/id-path.js";
import { nameViewer } from "../../infra/stack/edge-code.js";
import { throughFunction } from "../deploy/support/cloudfront.js";
import { useApi } from "../support/api.js";
import { describeOn, TARGETS } from "../support/databases.js";
import { DOORS, HTTP_API, type Plain } from "./events.js";

const OPEN = { read: anyone, write: anyone, delete: anyone, history: anyone, restore: anyone };

@Resource({ access: OPEN })
class Code {
  @Id({ type: "text" }) id!: string;
  @Text() name!: string;
}

@Resource({ access: OPEN })
class Seal {
  @Id({ type: "text" }) id!: string;
}

const route = (path: string, handle: Route["handle"]): Route => ({ method: "GET", path, access: anyone, handle });
const app = defineApp({
  resources: [Code, Seal],
  routes: [route("/codes/report", () => ({ report: true })), route("/codes/:id/print", ({ params }) => params)],
  urlRules: [
    { pattern: "/api/codes/closed*/**", access: nobody },
    { pattern: "/api/-/query/codes/unposted*", access: nobody },
    { pattern: "/api/seals/groups", access: anyone },
    { pattern: "/api/seals/{id}/**", access: nobody },
  ],
});

const WORDS = ["groups", "export", "import", "report", "deleted", "history", "status", "print", "create", "-"];
const MARKED = ["A/7 #2", "50%", "a%2Fb", "?", "#", ".", "..", "a\\b", "a;b", "a+b", " a ", "a\nb", "Zoë 李/🌱"];
const LIKE_ESCAPES = ["~", "~groups", "-/~groups", "~2F", "~haricot~"];
const anyId = fc.oneof(
  fc.string({ unit: "binary", minLength: 1 }).filter((id) => !id.includes("\0")),
  fc.string({ unit: fc.constantFrom(..."%~-/.2F?# +é".split(""), "groups"), minLength: 1, maxLength: 5 }),
);

const SECRET = "known-to-the-distribution";
const HOSTS = [
  ...DOORS.map((door) => (plain: Plain) => toRequest(door.event(plain))),
  (plain: Plain) => {
    const passed = throughFunction(nameViewer(), plain);
    const headers = { ...passed.headers, "x-haricot-edge-secret": SECRET };
    return asViewerSent(toRequest(HTTP_API.event({ ...passed, headers })), SECRET);
  },
];

describeOn(TARGETS, "a text id", (target) => {
  const api = useApi(target, app);
  let handle: ReturnType<typeof createHandler>;

  /** The host after the last is the Node server's. The address is resolved as `fetch` would. */
  async function send(host: number, method: string, address: string, body?: unknown) {
    const { pathname, search } = new URL(address, "http://localhost");
    const url = pathname + search;
    const arriving = HOSTS[host]?.({ method, url, body });
    if (!arriving) return api.guest.send(method, url, body);
    const response = await (handle ??= createHandler(api.runtime))(arriving);
    return { ...response, body: response.body && JSON.parse(String(response.body)) };
  }

  async function expectEachRoute(host: number, location: string, id: string) {
    const at = async (method: string, rest = "", body?: unknown) =>
      (await send(host, method, location + rest, body)).body;
    const query = `?id=${encodeURIComponent(id)}`;
    expect(await at("PATCH", "", { name: "second" })).toEqual({ id, name: "second" });
    expect(await at("PUT", "?fields=name", { name: "third" })).toEqual({ id, name: "third" });
    expect(await at("GET", "/print")).toEqual({ id });
    const [latest] = (await at("GET", "/history")).data;
    expect(await at("POST", "/revert", { change: latest.id, before: true })).toEqual({ id, name: "second" });
    expect((await send(host, "POST", location.replace("/api", "/api/-/query"), {})).body.id).toBe(id);
    expect((await send(host, "GET", `/api/-/dry-run/delete/codes${query}`)).status).toBe(200);
    expect((await send(host, "DELETE", location)).status).toBe(204);
    expect((await send(host, "GET", `/api/-/deleted/codes${query}`)).body.data).toMatchObject([{ recordId: id }]);
    expect(await at("POST", "/restore", {})).toEqual({ id, name: "second" });
  }

  const create = async (id: string) => (await api.guest.post("/api/codes", { id, name: "first" })).headers.location;

  test("is found at its Location on every host", async () => {
    const property = fc.asyncProperty(anyId, async (id) => {
      const location = await create(id);
      for (let host = 0; host <= HOSTS.length; host++)
        expect((await send(host, "GET", location)).body).toEqual({ id, name: "first" });
      await api.run("delete from code");
    });
    const examples = [...WORDS, ...MARKED, ...LIKE_ESCAPES].map((id): [string] => [id]);
    await fc.assert(property, { seed: 18, numRuns: examples.length + 25, examples });
  });

  test("reaches each route of its record, and no other record", async () => {
    await create("A");
    for (const [at, id] of ["groups", "export", "import", "report", "-", "..", "A/7 #2", "A?x", "50%"].entries())
      await expectEachRoute(at % (HOSTS.length + 1), await create(id), id);
    expect((await api.guest.get("/api/codes/A")).body).toEqual({ id: "A", name: "first" });
  });

  test("may be empty in another application's row", async () => {
    await api.run("insert into code (id, name) values ('', 'first')");
    await expectEachRoute(0, "/api/codes/-/~", "");
  });

  test("leaves routes, and ids that look like an escape, where they are", async () => {
    expect(await Promise.all(["~groups", "a b", "é"].map(create))).toEqual([
      "/api/codes/~groups",
      "/api/codes/a%20b",
      "/api/codes/%C3%A9",
    ]);
    const at = async (path: string) => (await api.guest.get(`/api/codes/${path}`)).body;
    expect(await at("groups")).toMatchObject({ data: [{ count: expect.any(Number) }] });
    expect(await at("report")).toEqual({ report: true });
    expect([(await at("~groups")).id, (await at("-")).id, (await at("A%2F7%20%232")).id]).toEqual([
      "~groups",
      "-",
      "A/7 #2",
    ]);
    expect((await at("-/history")).data[0].recordId).toBe("-");
    for (const path of ["-/~~", "-/~~FF", "-/~~00", "-/~export/status", "-/~nobody"])
      expect([path, (await at(path)).status]).toEqual([path, 404]);
    expect((await api.guest.get("/api/meta")).body.routeWords).toEqual(["groups", "export", "import", "report"]);
  });

  test("passes no URL rule by being escaped", async () => {
    const statusOf = async (path: string) => (await api.guest.get(`/api/${path}`)).status;
    const closed = [
      ...["closed", "closed/1", "CLOSED", "x/../closed"].map((id) => `codes/-/${escapeId(id)}`),
      "codes/-/~~63losed/history",
      "codes/%2D/%7Eclosed",
      ...["a", "groups", "export", "", ".."].map((id) => `seals/-/${escapeId(id)}`),
      "seals/-/~/history",
    ];
    for (const path of closed) expect([path, await statusOf(path)]).toEqual([path, 401]);
    for (const id of ["closed", "unposted"])
      expect((await api.guest.post(`/api/-/query/codes/-/~${id}`, {})).status).toBe(401);
    expect(await statusOf("seals/groups")).toBe(200);
  });
});
