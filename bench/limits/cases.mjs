// By row of docs/limits.md: what is tried, the words that its error must contain, and the request.
// Each is tried just past its limit, and about as far past as the other limits let it go.
import { times } from "../lib/times.mjs";

const MIB = 2 ** 20;

const nested = (depth, open, inner, close) => open.repeat(depth) + inner + close.repeat(depth);
const get = (path) => ({ method: "GET", path });
const post = (path, body, headers) => ({ path, body: typeof body === "string" ? body : JSON.stringify(body), headers });
const graphql = (query, variables) => post("/graphql", { query, variables });
const filtered = (filter) =>
  graphql("query($filter: PartFilter) { parts(filter: $filter) { totalCount } }", { filter });
const preferences = (body) => ({ ...post("/api/auth/me/preferences", body), method: "PATCH" });
const named = (count) => Object.fromEntries(times(count, (n) => [`p${n}`, 1]));
const form = { "content-type": "application/x-www-form-urlencoded" };
const keyed = { "idempotency-key": "a key" };
const newPart = { op: "create", resource: "parts", data: { name: "p" } };

async function* chunks(bytes) {
  const chunk = Buffer.alloc(MIB, " ");
  for (let sent = 0; sent < bytes; sent += MIB) yield chunk;
}

const tree = (depth, leaf) =>
  depth === 0 ? leaf : `parent { ${tree(depth - 1, leaf)} } parts(limit: 1) { ${tree(depth - 1, leaf)} }`;
const doubling = (depth) =>
  `{ part(id: 1) { ...f${depth} } } fragment f0 on Part { id } ` +
  times(depth, (n) => `fragment f${n + 1} on Part { parent { ...f${n} } parts { ...f${n} } }`).join(" ");

export const REQUEST_CASES = {
  "Request body": [
    ["declared", "4194304", [4 * MIB + 1, 64 * MIB], (n) => post("/api/parts", " ".repeat(n))],
    ["chunked", "4194304", [5 * MIB, 1024 * MIB], (n) => ({ path: "/graphql", chunks: chunks(n) })],
  ],
  JSON: [
    ["values", "250000 values", [250_000, 1_390_000], (n) => post("/api/parts", { name: times(n, () => ({})) }, keyed)],
    ["names", "250000 values", [250_000], (n) => post("/api/parts", named(n))],
    ["lists", "64 levels", [65, 2_000_000], (n) => post("/api/parts", nested(n, "[", "", "]"))],
    ["objects", "64 levels", [65, 690_000], (n) => post("/graphql", nested(n, '{"a":', "1", "}"))],
    [
      "after many values",
      "64 levels",
      [249_000],
      (n) => post("/api/parts", `[${"{},".repeat(n)}${nested(65, "[", "", "]")}]`, keyed),
    ],
    ["in a filter", "64 levels", [65, 20_000], (n) => get(`/api/parts?filter=${nested(n, "[", "", "]")}`)],
  ],
  "Parameters in a query string or form": [
    ["query string", "2500", [2_501, 30_000], (n) => get(`/api/parts?${"a=1&".repeat(n)}`)],
    ["form", "2500", [2_501, 1_000_000], (n) => post("/api/parts", "a=1&".repeat(n), form)],
  ],
  "Page, or included list": [
    ["page", "1000", [1_001, 1e15], (n) => get(`/api/parts?limit=${n}`)],
    ["included", "1000", [1_001, 2e9], (n) => graphql(`{ part(id: 1) { parts(limit: ${n}) { id } } }`)],
  ],
  Offset: [["", "1000000000", [1e9 + 1, 1e20], (n) => get(`/api/parts?offset=${n}`)]],
  Filter: [
    ["levels", "limit of 10", [10, 60], (n) => filtered(JSON.parse(nested(n, '{"not":', "{}", "}")))],
    ["conditions", "200 conditions", [201, 9_999], (n) => filtered({ or: times(n, () => ({})) })],
    ["listed values", "2000 values", [2_001, 249_000], (n) => filtered({ qty: { in: times(n, () => 1) } })],
    [
      "listed values, REST",
      "2000 values",
      [2_001, 60_000],
      (n) => get(`/api/parts?filter={"qty":{"in":[${times(n, () => 1).join()}]}}`),
    ],
    ["relations", "20 relations", [21, 4_999], (n) => filtered({ or: times(n, () => ({ parent: {} })) })],
  ],
  Search: [
    [
      "characters",
      "500 characters",
      [501, 4_000_000],
      (n) => graphql(`{ parts(q: "${"a".repeat(n)}") { totalCount } }`),
    ],
    ["words", "20 words", [21, 120], (n) => get(`/api/parts?q=${times(n, String).join("+")}`)],
  ],
  Sort: [
    ["keys", "8 keys", [9, 25_000], (n) => get(`/api/parts?sort=${times(n, () => "qty").join()}`)],
    [
      "keys, GraphQL",
      "8 keys",
      [9, 10_000],
      (n) =>
        graphql("query($sort: [PartSort!]) { parts(sort: $sort) { nodes { id } } }", {
          sort: times(n, () => ({ qty: "ASC" })),
        }),
    ],
    ["relations", "2 relations", [3, 18_000], (n) => get(`/api/parts?sort=${"parent.".repeat(n)}id`)],
  ],
  "One read": [
    ["levels", "limit of 8", [9, 18_000], (n) => get(`/api/parts?include=${times(n, () => "parent").join(".")}`)],
    ["relations", "40 relations", [5, 8], (n) => graphql(`{ part(id: 1) { ${tree(n, "id")} } }`)],
    [
      "fields",
      "1500 fields",
      [38],
      (n) =>
        graphql(
          `{ wide(id: 1) { ${times(n, (at) => `a${at}: wides(offset: ${at}) { ${times(40, (f) => `f${f}`).join(" ")} }`).join(" ")} } }`,
        ),
    ],
  ],
  "Rows that a request could return, going by its limits": [
    ["one list", "300000", [300, 1_000], (n) => get(`/api/parts?limit=1000&include[parts][limit]=${n}`)],
    [
      "many lists",
      "300000",
      [3, 100],
      (n) => graphql(`{ ${times(n, (at) => `a${at}: parts(limit: 1000) { nodes { parts { id } } }`).join(" ")} }`),
    ],
  ],
  "GraphQL document": [
    ["levels", "levels", [20, 16_000], (n) => graphql(`{ part(id: 1) { ${nested(n, "parent {", "id", "}")} } }`)],
    [
      "aliases",
      "100 aliases",
      [101, 16_000],
      (n) => graphql(`{ ${times(n, (at) => `a${at}: __typename`).join(" ")} }`),
    ],
    ["fields", "2000 fields", [2_001, 49_000], (n) => graphql(`{ ${times(n, (at) => `f${at}`).join(" ")} }`)],
    ["fields, through fragments", "2000 fields", [10, 18], (n) => graphql(doubling(n))],
    ["repeats", "50 repeats", [51, 49_000], (n) => graphql(`{ ${"__typename ".repeat(n)} }`)],
    ["tokens", "50000 tokens", [50_001, 2_000_000], (n) => graphql(`{ ${"a ".repeat(n)} }`)],
    [
      "lines",
      "20000 lines",
      [20_001, 1_300_000],
      (n) =>
        graphql(`
          ${"#\n".repeat(n)}
          {
            __typename
          }
        `),
    ],
  ],
  "GraphQL variables": [
    ["input objects", "10000 input objects", [10_000, 249_000], (n) => filtered({ or: times(n, () => ({})) })],
    ["fields", "2000 fields", [5_000, 249_000], (n) => filtered(named(n))],
    [
      "unknown names beside a long text",
      "not defined",
      [4_000_000],
      (n) => filtered({ ...named(60), text: "a".repeat(n) }),
    ],
  ],
  "Long text": [
    [
      "",
      "1000000",
      [1_000_001, 4_000_000],
      (n) => post("/api/books", { name: "b", price: "1", description: "a".repeat(n) }),
    ],
    [
      "four-byte characters",
      "1000000",
      [1_000_001],
      (n) => post("/api/books", { name: "b", price: "1", description: "😀".repeat(n) }),
    ],
  ],
  "Ids in one many-to-many write": [
    ["", "10000", [10_001, 249_000], (n) => post("/api/roles", { name: "R", userIds: times(n, (id) => id + 1) })],
    [
      "GraphQL",
      "10000",
      [10_001, 249_000],
      (n) =>
        graphql("mutation($data: RoleCreate!) { createRole(data: $data) { id } }", {
          data: { name: "R", userIds: times(n, () => 1) },
        }),
    ],
  ],
  "Batch, or a parent with its children": [
    ["batch", "1000", [1_001, 49_000], (n) => post("/api/batch", { operations: times(n, () => newPart) })],
    [
      "empty operations, with a key",
      "1000",
      [249_000],
      (n) => post("/api/batch", { operations: times(n, () => ({})) }, keyed),
    ],
    [
      "GraphQL",
      "1000",
      [1_001, 10_000],
      (n) =>
        graphql("mutation($all: [BatchOperation!]!) { batch(operations: $all) { results } }", {
          all: times(n, () => newPart),
        }),
    ],
    [
      "children",
      "1000",
      [1_000, 124_000],
      (n) => post("/api/parts", { name: "p", parts: times(n, () => ({ name: "p" })) }),
    ],
    [
      "grandchildren",
      "1000",
      [32, 350],
      (n) =>
        post("/api/parts", {
          name: "p",
          parts: times(n, () => ({ name: "p", parts: times(n, () => ({ name: "p" })) })),
        }),
    ],
  ],
  // The application's own fault, so the caller gets 500 and the log names the limit.
  "Hooks that set each other off": [["", "16", [17], () => post("/api/parts", { name: "endless" })]],
  "Page of history": [["", "200", [201, 1e15], (n) => get(`/api/history?limit=${n}`)]],
  "Idempotency key": [
    ["", "255", [256, 100_000], (n) => post("/api/parts", newPart.data, { "idempotency-key": "k".repeat(n) })],
  ],
  "A user's preferences": [
    ["names", "500", [501, 249_000], (n) => preferences(named(n))],
    ["one", "32768", [11_000, 249_000], (n) => preferences({ one: times(n, () => ({})) })],
    [
      "all",
      "524288",
      [17, 128],
      (n) => preferences(Object.fromEntries(times(n, (at) => [`p${at}`, "a".repeat(32_000)]))),
    ],
  ],
};
