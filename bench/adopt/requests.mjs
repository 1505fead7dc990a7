import { importSource, post } from "../lib/haricot.mjs";

const { idPath } = await importSource("engine/model/id-path.ts");

const MOST_WRITTEN = 25;

/** Which of the `user/password` pairs sign in, and the headers of one that is an administrator. */
export async function trySignIns(url, pairs) {
  const names = [];
  let administrator;
  for (const pair of pairs) {
    const [, username, password] = /^(.*?)\/(.*)$/s.exec(pair);
    const session = await post(`${url}/api/auth/login`, { username, password }).catch(() => undefined);
    if (!session) continue;
    names.push(username);
    if (session.user.roles.includes("ADMIN")) administrator = { authorization: `Bearer ${session.token}` };
  }
  return { names, administrator };
}

/** The body stays text, so that no number in it loses a digit on its way back. */
async function send({ url, headers }, method, path, body) {
  const response = await fetch(`${url}/api/${path}`, {
    method,
    body,
    headers: { ...headers, "content-type": "application/json" },
  });
  const text = await response.text();
  if (!response.ok) throw new Error(`${method} ${path} gave ${response.status} ${text.slice(0, 300)}`);
  return text;
}

async function listIds(client, path) {
  const ids = [];
  for (let after = ""; after !== undefined;) {
    const { data, next } = JSON.parse(await send(client, "GET", `${path}?limit=200${after}`));
    ids.push(...data.map(({ id }) => id));
    after = next === null ? undefined : `&after=${next}`;
  }
  return ids;
}

async function readByGraphql({ url, headers }, { graphql, fields, relations }) {
  const scalars = fields.filter(({ readable }) => readable).map(({ name }) => name);
  const related = relations.map(({ name }) => `${name} { id }`);
  const query = `{ ${graphql.many} { nodes { ${[...scalars, ...related].join(" ")} } } }`;
  const { errors } = await post(`${url}/graphql`, { query }, headers);
  if (errors) throw new Error(`GraphQL gave ${JSON.stringify(errors[0]).slice(0, 300)}`);
}

/** Reads every row, then writes the first records back as they came, and says how many. Throws at the first fault. */
export async function tryResource(client, { path }, rows) {
  client.meta ??= JSON.parse(await send(client, "GET", "meta"));
  const described = client.meta.resources.find((one) => one.path === path);
  if (!described?.can.read) throw new Error("an administrator may not read it");
  const ids = await listIds(client, path);
  const distinct = new Set(ids).size;
  if (ids.length !== rows || distinct !== rows)
    throw new Error(`${rows} rows gave ${ids.length} records and ${distinct} ids`);
  await readByGraphql(client, described);

  const tried = ids.slice(0, MOST_WRITTEN);
  for (const id of tried) {
    const address = `${path}/${idPath(id, client.meta.routeWords ?? [])}`;
    const record = await send(client, "GET", address);
    if (described.can.update) await send(client, "PUT", address, record);
  }
  return described.can.update ? tried.length : 0;
}
