// Mixed writes on both APIs. Each notes in the ledger what it was told, and the checks hold the database to that.
import { createRacer } from "./races.mjs";

const ITEMS = 24;
const STOCK = 900;

const graphql = (query, variables) => ({ path: "/graphql", body: { query, variables } });

export async function openLedger(client) {
  const operations = Array.from({ length: ITEMS }, (_, n) => ({
    op: "create",
    resource: "items",
    // The first sells out, so that orders are refused too.
    data: { name: `item ${n}`, model: "M", price: `${n + 1}.25`, qty: n === 0 ? 10 : STOCK },
  }));
  const { body } = await client.write({ path: "/api/batch", body: { operations } });
  return {
    /** By item id: its first stock, with the acknowledged moves. */
    stock: new Map(body.results.map(({ id, qty }) => [id, qty])),
    total: body.results.reduce((sum, { qty }) => sum + qty, 0),
    /** By id: the lines of each acknowledged order. */
    orders: new Map(),
    /** By their unique name: `{id, surnames, deleted}`, with every surname that was acknowledged. */
    persons: new Map(),
    /** Names sent without a key that got no response, which may be there once. */
    unsure: new Set(),
    /** The names of the tickets that were acknowledged. Each has queued two jobs. */
    tickets: new Set(),
    /** The records of each race, and which of its writes were acknowledged. */
    races: [],
    isRacing: false,
    acknowledged: 0,
    surprises: [],
  };
}

/** Gives `write`, which makes one write of any kind, and `race`. */
export function createWorker(name, client, ledger, random) {
  const own = [];
  let written = 0;
  const mark = () => `${name}-${written++}`;
  const items = [...ledger.stock.keys()];

  function accepted({ code, text }, ...mayBe) {
    if (code === "OK") ledger.acknowledged++;
    else if (!mayBe.includes(code)) ledger.surprises.push(`A write was answered ${text}`);
    return code === "OK";
  }
  function notePerson({ name, surname }, id) {
    own.push({ id: Number(id), surnames: [surname] });
    ledger.persons.set(name, own.at(-1));
  }
  const newPerson = (prefix = "") => ({ name: prefix + mark(), surname: "first" });
  const newLines = () =>
    Array.from({ length: random.between(1, 3) }, () => ({ itemId: random.pick(items), qty: random.between(1, 3) }));
  function orderOf(lines) {
    const query = "mutation($lines: [CartLine!]!) { placeOrder(lines: $lines) { id lines { qty } } }";
    return random.pick([{ path: "/api/orders/place", body: { lines } }, graphql(query, { lines })]);
  }

  async function order() {
    const lines = newLines();
    const response = await client.write(orderOf(lines));
    if (accepted(response, "CONFLICT")) ledger.orders.set(Number(response.body.id), lines);
  }

  async function orderOnAllServers() {
    const lines = newLines();
    const responses = (await client.writeToAll(orderOf(lines))).filter(({ code }) => code !== "CONFLICT");
    if (responses.length === 0) return;
    if (accepted(responses[0])) ledger.orders.set(Number(responses[0].body.id), lines);
    if (responses.some(({ text }) => text !== responses[0].text)) ledger.surprises.push("One key got two responses.");
  }

  async function create() {
    const data = newPerson();
    const query = "mutation($data: PersonCreate!) { createPerson(data: $data) { id } }";
    const response = await client.write(random.pick([{ path: "/api/persons", body: data }, graphql(query, { data })]));
    if (accepted(response)) notePerson(data, response.body.id);
  }

  async function createWithoutKey() {
    const data = newPerson("unkeyed-");
    const response = await client.writeOnce({ path: "/api/persons", body: data });
    if (!response) ledger.unsure.add(data.name);
    else if (accepted(response)) notePerson(data, response.body.id);
  }

  async function update() {
    if (own.length === 0) return create();
    const [{ id, surnames }, data] = [random.pick(own), { surname: mark() }];
    const query = "mutation($id: ID!, $data: PersonUpdate!) { updatePerson(id: $id, data: $data) { id } }";
    const request = random.pick([
      { method: "PATCH", path: `/api/persons/${id}`, body: data },
      graphql(query, { id, data }),
    ]);
    if (accepted(await client.write(request))) surnames.push(data.surname);
  }

  async function remove() {
    if (own.length === 0) return create();
    const [person] = own.splice(random.below(own.length), 1);
    person.deleted = accepted(await client.write({ method: "DELETE", path: `/api/persons/${person.id}` }));
  }

  /** The hook of a "refused" one throws after it has queued its jobs. */
  async function ticket() {
    const data = { name: `${random.pick(["refused", "flaky", "plain", "plain"])}-${mark()}` };
    const query = "mutation($data: TicketCreate!) { createTicket(data: $data) { id } }";
    const response = await client.write(random.pick([{ path: "/api/tickets", body: data }, graphql(query, { data })]));
    if (accepted(response, data.name.startsWith("refused") && "CONFLICT")) ledger.tickets.add(data.name);
  }

  /** Moves a unit between two items, guarded by their versions. The new person shows whether the batch was written. */
  async function moveStock() {
    const ids = random.shuffled(items).slice(0, 2);
    const [from, to] = await Promise.all(ids.map((id) => client.read(`/api/items/${id}?fields=qty,version`)));
    if (from.qty === 0 || to.qty === 999) return;
    const data = newPerson();
    const change = ({ id, version, qty }, by) => ({
      op: "update",
      resource: "items",
      id,
      version,
      data: { qty: qty + by },
    });
    const operations = [{ op: "create", resource: "persons", data }, change(from, -1), change(to, 1)];
    const query = "mutation($operations: [BatchOperation!]!) { batch(operations: $operations) { results } }";
    const request = random.pick([{ path: "/api/batch", body: { operations } }, graphql(query, { operations })]);
    const response = await client.write(request);
    if (!accepted(response, "STALE")) return;
    notePerson(data, response.body.results[0].id);
    ledger.stock.set(from.id, ledger.stock.get(from.id) - 1).set(to.id, ledger.stock.get(to.id) + 1);
  }

  const writes = [order, order, order, orderOnAllServers, create, createWithoutKey, update, update, remove, moveStock];
  writes.push(ticket, ticket, ticket);
  const race = createRacer({ client, ledger, random, mark, accepted });
  /** A race sends as many requests at once as all the clients together, so there is one at a time. */
  async function raceIfFree() {
    if (ledger.isRacing) return update();
    ledger.isRacing = true;
    await race().finally(() => (ledger.isRacing = false));
  }
  return { write: () => random.pick([...writes, raceIfFree])(), race };
}
