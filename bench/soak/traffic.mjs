// Requests that hardly ever repeat, so that every cache fills and has to forget.
import { randomUUID } from "node:crypto";
import { PASSWORD, post, signIn } from "../lib/haricot.mjs";
import { seeded } from "../lib/random.mjs";
import { times } from "../lib/times.mjs";

const [PERSONS, ITEMS, SESSIONS] = [100, 800, 40];
const FIELDS = ["name", "model", "price", "qty", "datemod", "ownerId"];
const random = seeded("soak");
const some = (list) => random.shuffled(list).slice(0, random.between(1, list.length));
const itemId = () => random.between(1, ITEMS);
const operator = () => random.pick(["eq", "ne", "lt", "lte", "gt", "gte"]);
const graphql = (query) => ["POST", "/graphql", { query }];

function list() {
  const sort = some(FIELDS)
    .slice(0, 2)
    .map((name) => random.pick(["", "-"]) + name);
  const more = random.pick(["", "&include=owner", "&count=true", `&q=${random.below(999)}`]);
  const filter = `filter[qty][${operator()}]=${random.below(999)}`;
  return ["GET", `/api/items?${filter}&sort=${sort}&fields=${some(FIELDS)}&limit=${random.between(1, 30)}${more}`];
}

/** Each gives a method, a path, a body, and the error status that it expects, if any. */
const KINDS = [
  list,
  list,
  () => ["GET", `/api/items/${itemId()}?fields=${some([...FIELDS, "version"])}`],
  () => [
    "GET",
    `/api/persons?limit=3&include[items][limit]=${random.between(1, 9)}&include[items][fields]=${some(FIELDS)}`,
  ],
  () => ["GET", `/api/orders?sort=-id&limit=${random.between(1, 9)}&include=lines`],
  () => ["GET", `/api/items/${itemId()}/history?limit=5`],
  () => graphql(`{ a${random.below(1e6)}: item(id: ${itemId()}) { ${some(FIELDS)} owner { name } } }`),
  () =>
    graphql(
      `{ items(filter: { qty: { ${operator()}: ${random.below(999)} } }, limit: 9) { nodes { ${some(FIELDS)} } } }`,
    ),
  () =>
    graphql(`mutation { updatePerson(id: ${random.between(1, PERSONS)}, data: { name: "${randomUUID()}" }) { id } }`),
  () => ["POST", "/api/comments", { text: randomUUID() }],
  () => ["POST", "/api/orders/place", { lines: [{ itemId: itemId(), qty: 1 }] }, 409],
  () => ["GET", random.pick([`/api/${randomUUID()}`, `/api/items/${ITEMS + 1 + random.below(1e6)}`]), undefined, 404],
];

/** Makes the records and accounts, and gives a function that sends one request. */
export async function prepareTraffic(url) {
  const admin = await signIn(url);
  const create = (resource, data) => ({ op: "create", resource, data });
  const operations = [
    ...times(PERSONS, (n) => create("persons", { name: `Name ${n}`, surname: "S" })),
    ...times(ITEMS, (n) =>
      create("items", { name: `Item ${n}`, model: "M", price: n, qty: 999 - n, ownerId: (n % PERSONS) + 1 }),
    ),
  ];
  await post(`${url}/api/batch`, { operations }, admin);
  const { data: roles } = await (await fetch(`${url}/api/roles`, { headers: admin })).json();
  const accounts = [];
  for (const n of times(12, Number)) {
    const user = { username: `user${n}`, password: PASSWORD, roleIds: [roles[n % roles.length].id] };
    await post(`${url}/api/users`, user, admin);
    accounts.push(await signIn(url, user.username));
  }
  async function newToken() {
    const { token } = await post(`${url}/api/auth/tokens`, { name: randomUUID() }, random.pick(accounts));
    return { authorization: `Bearer ${token}` };
  }
  const sessions = [...accounts];

  return async () => {
    // New credentials keep coming, and old ones fall out of use.
    if (random.below(100) === 0 && sessions.push(await newToken()) > SESSIONS) sessions.shift();
    const [method, path, body, errorStatus] = random.pick(KINDS)();
    const headers = { ...random.pick(sessions), "content-type": "application/json" };
    if (body && random.below(2) === 0) headers["idempotency-key"] = randomUUID();
    if (random.below(50) === 0) headers.connection = "close";
    const response = await fetch(url + path, { method, headers, body: JSON.stringify(body) });
    const text = await response.text();
    if (response.status !== errorStatus && (!response.ok || text.includes('"errors"')))
      throw new Error(`${path}: ${text}`);
  };
}
