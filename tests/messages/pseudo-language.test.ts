// Renders what reaches the edge from codes and parameters alone, in a language that has no letters.
import { beforeAll, expect, jest, test } from "@jest/globals";
import * as restEdge from "../../engine/http/problem.js";
import type { ApiError } from "../../engine/model/errors.js";
import { fieldMessagesOf, Message, messageOf, type Parameter } from "../../engine/model/message.js";
import * as graphqlEdge from "../../engine/records/to-api-error.js";
import { collectMessages } from "../../scripts/collect-messages.js";
import { describeOn, TARGETS } from "../support/databases.js";

const catalogue: Record<string, string> = { ...collectMessages(process.cwd()).catalogue, verbatim: "%{text}" };

function translate(part: Parameter): string {
  if (typeof part !== "object") return String(part);
  if (!(part instanceof Message)) return "◇";
  return catalogue[part.code].replace(/%\{(\w+)\}|[a-z]/gi, (_, name) =>
    name ? translate(part.parameters[name]) : "·",
  );
}

function translateError(error: ApiError): ApiError {
  const errors = Object.fromEntries(fieldMessagesOf(error).map(([name, message]) => [name, translate(message)]));
  return Object.assign(error, { message: translate(messageOf(error)), details: { ...error.details, errors } });
}

// An error leaves through problem() or, in GraphQL, toApiError(). A message in a result leaves through toJSON().
jest.unstable_mockModule("../../engine/http/problem.js", () => ({
  ...restEdge,
  problem: (error: ApiError, forGraphql?: boolean) => restEdge.problem(translateError(error), forGraphql),
}));
jest.unstable_mockModule("../../engine/records/to-api-error.js", () => ({
  ...graphqlEdge,
  toApiError: (...given: Parameters<typeof graphqlEdge.toApiError>) => translateError(graphqlEdge.toApiError(...given)),
}));
jest.spyOn(Message.prototype, "toJSON").mockImplementation(function (this: Message) {
  return translate(this);
});
const { useApi } = await import("../support/api.js");

function textsIn(value: unknown, isText = false): string[] {
  if (typeof value === "string") return isText ? [value] : [];
  if (typeof value !== "object" || value === null) return [];
  return Object.entries(value).flatMap(([key, part]) => {
    if (key === "errors" && !Array.isArray(part)) return Object.values<string>(part);
    return textsIn(part, key === "message" || key === "detail");
  });
}

const wordsIn = (text: string): string[] => text.match(/[a-z]+/gi) ?? [];
const CSV = { "content-type": "text/csv" };
const batch = (...operations: unknown[]) => ({ operations });
const graphql = (query: string) => ["POST /graphql", { query }] as const;

type Case = readonly [
  as: "guest" | "user" | "admin",
  request: string,
  body?: unknown,
  headers?: Record<string, string>,
];

/** After each comes what its messages may name beyond the request itself and the model's names. */
const CASES: [Case, string?][] = [
  [["guest", "GET /api/items"]],
  [["guest", "POST /api/items", {}]],
  [["user", "DELETE /api/roles/1"]],
  [["user", "GET /api/-/history"]],
  [["guest", "GET /api/auth/me"]],
  [["guest", "GET /api/auth/sessions"]],
  [["guest", "GET /api/items", undefined, { authorization: "Bearer nothing" }]],
  [["guest", "POST /api/auth/login", { username: "admin", password: "wrong-password" }]],
  [["guest", "POST /api/auth/login", { usernme: "admin" }]],
  [["admin", "GET /api/itms"]],
  [["admin", "GET /api/items/999"]],
  [["admin", "GET /api/items?limt=1"], "limit"],
  [["admin", "GET /api/items?limit=0"]],
  [["admin", "GET /api/items?sort=nme"]],
  [["admin", "GET /api/items?q=%zz"]],
  [["admin", "GET /api/items?filter={"]],
  [["admin", "GET /api/items?filter[qty][in]=1,2"]],
  [["admin", "GET /api/items?filter[qty][gtee]=1"], "gte"],
  [["admin", "GET /api/items?include=name"]],
  [["admin", "GET /api/items?after=x"]],
  [["admin", "POST /api/items", "{,"]],
  [["admin", "POST /api/items", "x", { "content-type": "text/plain" }], "application x www form urlencoded"],
  [["admin", "POST /api/items", { nme: 1, qty: -1, price: "x" }]],
  [["admin", "POST /api/items", { name: "x".repeat(121), qty: 1.5 }]],
  [["admin", "POST /api/items", { name: "Lamp", model: "L", qty: 1, price: "1", ownerId: 999 }]],
  [["admin", "PATCH /api/items/1", { qty: 2 }, { "if-match": '"old"' }]],
  [["admin", "POST /api/users", { username: "admin", password: "long-enough-password" }]],
  [["admin", "DELETE /api/roles/1"], "ADMIN"],
  [["admin", "POST /api/items/1/restore"]],
  [["admin", "POST /api/batch", batch({ op: "create", resource: "itms" })]],
  [["admin", "POST /api/batch", batch({ op: "delete", resource: "items", id: 999 })]],
  [
    [
      "admin",
      "POST /api/batch",
      batch(...["x", -1].map((qty) => ({ op: "create", resource: "items", data: { qty } }))),
    ],
  ],
  [["admin", "GET /api/-/dry-run/delete/items?id=999"]],
  [["admin", "POST /api/items/import", "nme,qty\nLamp,1", CSV]],
  [["admin", "POST /api/items/import", `name,model,qty,price,owner\n${"Lamp,L,x,-1,Nobody\n".repeat(3)}`, CSV]],
  [["admin", "POST /api/items/import", "name,model,qty,price\nLamp,L,-1,1\nVase,V,-2,1", CSV]],
  [["admin", "POST /api/items/import", "Stock\n\nname,model,qty,price\nLamp,L,1,1\nVase,V,1,1", CSV]],
  [["admin", "POST /api/items/import/preview", "name,model,qty,price\nLamp,L,x,1", CSV]],
  [["guest", ...graphql("{ item(id: 1) { id } }")]],
  [["admin", ...graphql('mutation { createItem(data: { name: "", model: "L", qty: -1, price: "1" }) { id } }')]],
  [["admin", ...graphql('{ deleteDryRun(resource: "items", ids: [999]) { refused { message } } }')]],
];

describeOn(TARGETS, "a pseudo-language", (target) => {
  const api = useApi(target);
  const clients: Record<string, typeof api.guest> = {};
  let names: string;

  beforeAll(async () => {
    Object.assign(clients, { guest: api.guest, admin: api.admin, user: await api.addUser("ada") });
    expect((await api.admin.post("/api/items", { name: "Desk", model: "D", qty: 1, price: "1" })).status).toBe(201);
    const { resources } = api.runtime.app.model;
    names = resources.flatMap(({ name, path, members }) => [name, path, ...members.keys()]).join(" ");
  });

  test.each(CASES.map(([sent, also = ""]) => [sent, also] as const))("leaves no English: %j", async (sent, also) => {
    const [as, request, body, headers] = sent;
    const [method, url] = request.split(" ");
    const texts = textsIn((await clients[as].send(method, url, body, headers)).body);
    const data = new Set(wordsIn(`${names} ${also} ${url} ${JSON.stringify([body, headers])}`));
    expect(texts).not.toEqual([]);
    expect(texts.filter((text) => !text.includes("·") || wordsIn(text).some((word) => !data.has(word)))).toEqual([]);
  });
});
