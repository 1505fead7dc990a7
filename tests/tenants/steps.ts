// What a member of a company may try, by path. Some ids are the other company's.
import fc from "fast-check";
import { generatedReads, type Members, word } from "../access/generated-reads.js";
import type { Client } from "../support/api.js";
import { TRANSPORTS } from "../support/transports.js";
import { HOOKS, sendFile, upload } from "./paths-app.js";
import { ruleStepsFor } from "./rule-steps.js";
import { step, told } from "./step.js";
import { ACME, MOVED, OWN_IDS, REUSED, RIVAL, RIVAL_IDS } from "./world.js";

const named = (toOne: Record<string, string>, toMany: Record<string, string> = {}) => ({
  texts: ["name"],
  toOne,
  toMany,
  isSearched: true,
});
const MEMBERS: Members = {
  companies: named({}, { projects: "projects" }),
  products: named({}, { tasks: "tasks", projects: "projects" }),
  machines: named({ company: "companies" }),
  drawings: named({ company: "companies" }, { remarks: "remarks" }),
  projects: named(
    { company: "companies", machine: "machines" },
    { products: "products", tasks: "tasks", notes: "notes" },
  ),
  tasks: named({ project: "projects", product: "products", machine: "machines" }),
  remarks: named({ task: "tasks", drawing: "drawings" }),
  notes: named({ project: "projects" }),
  grades: named({ parent: "grades" }, { parts: "parts", fitters: "parts" }),
  parts: named({ parent: "parts", grade: "grades", project: "projects" }, { children: "parts", fittings: "fittings" }),
  fittings: named({ part: "parts" }),
};
const { reads, answersTo } = generatedReads(MEMBERS);

export const WITH_ARCHIVE = ["parts", "fittings"];
export const CONFINED = ["machines", "drawings", "projects", "tasks", "remarks", "notes", ...WITH_ARCHIVE];
const singular = (path: string) => path.slice(0, -1).replace(/ie$/, "y");
const typeOf = (path: string) => singular(path).replace(/^./, (letter) => letter.toUpperCase());
const ENTRY = "resource recordId title action user { id username } changes";

/** A cascade takes its records in whatever order the database has them. Each record's own changes keep theirs. */
export function byRecord(changes: readonly any[]): unknown[] {
  const nameOf = ({ resource, type, recordId, id, data }: any) =>
    `${resource ?? type?.split(".")[0]} ${recordId ?? id ?? data?.id}`;
  return changes.toSorted((one, other) => nameOf(one).localeCompare(nameOf(other)));
}

/** Where a page ends depends on how many entries of others lie between, as the docs say. What the pages hold must not. */
export async function allPages(read: (after?: string) => Promise<any>) {
  const found: unknown[] = [];
  for (let page = await read(); ; page = await read(page.next)) {
    if (!Array.isArray(page?.data)) return page;
    found.push(...page.data.map(({ id: _id, ...rest }: any) => rest));
    if (!page.next) return byRecord(found);
  }
}

export const restPages = (client: Client, url: string) =>
  allPages(
    async (after) =>
      (await client.get(`${url}${url.includes("?") ? "&" : "?"}limit=200${after ? `&after=${after}` : ""}`)).body,
  );

const graphqlPages = (client: Client, field: string, args: string) =>
  allPages(async (after) => {
    const query = `query ($after: String) { page: ${field}(${args} limit: 200, after: $after) { data { ${ENTRY} } next } }`;
    const answer = await client.graphql(query, { after });
    return answer.data?.page ?? answer;
  });

export async function feed(client: Client, cursor: string) {
  const found: unknown[] = [];
  for (let page = { next: cursor, more: true, data: [] }; page.more; found.push(...page.data))
    page = (await client.get(`/api/changes?limit=200&after=${page.next}`)).body;
  return byRecord(found);
}

function stepsFor(own: number[], others: number[], company: number, other: number) {
  const id = fc.oneof(
    { arbitrary: fc.constantFrom(...own), weight: 7 },
    { arbitrary: fc.constantFrom(...others), weight: 2 },
  );
  const theirs = fc.constantFrom(...others);
  const ids = fc.uniqueArray(id, { minLength: 1, maxLength: 2 });
  const maybe = <T>(value: fc.Arbitrary<T>, freq = 2) => fc.option(value, { nil: undefined, freq });
  const tenant = fc.constantFrom(undefined, undefined, undefined, undefined, company, company, other);
  const name = fc.constantFrom("a", "b", "c", "d", "e", "f", "g");
  const product = fc.constantFrom(1, 2);
  const child = fc.record({ id: maybe(id), name });
  const DATA: Record<string, fc.Arbitrary<Record<string, unknown>>> = {
    machines: fc.record({ name, companyId: tenant }),
    drawings: fc.record({ name, released: fc.boolean(), companyId: tenant }),
    projects: fc.record({
      name,
      machineId: maybe(id),
      productIds: fc.subarray([1, 2]),
      memberIds: maybe(fc.constantFrom([2], [3], [5])),
      companyId: tenant,
    }),
    tasks: fc.record({ name, projectId: id, productId: maybe(product), machineId: maybe(id) }),
    remarks: fc.record({ name, taskId: id, drawingId: maybe(id) }),
    notes: fc.record({ name, projectId: maybe(id), tenantId: tenant }),
    parts: fc.record({ name, qty: fc.nat(9), parentId: maybe(id), gradeId: product, companyId: tenant }),
    fittings: fc.record({ name, partId: id }),
  };
  const rules = ruleStepsFor({ id, theirs, name, tenant });
  const resource = fc.constantFrom(...CONFINED);
  const write = resource.chain((path) => fc.record({ resource: fc.constant(path), data: DATA[path]! }));
  const record = fc.oneof(
    { arbitrary: fc.record({ path: resource, id }), weight: 4 },
    fc.constantFrom({ path: "drawings", id: MOVED }, { path: "projects", id: REUSED }, { path: "tasks", id: REUSED }),
  );
  const anyRecord = fc.oneof(
    { arbitrary: record, weight: 3 },
    fc.constantFrom({ path: "products", id: 1 }, { path: "companies", id: other }, { path: "users", id: 5 }),
  );
  const overRest = fc.boolean();
  const via = (client: Client, isRest: boolean, path: string) =>
    TRANSPORTS[isRest ? 0 : 1]!.via(client, { type: typeOf(path), plural: path });
  const deleteThenRestore = step(
    { record, overRest, isFresh: fc.boolean() },
    async (client, { record: { path, id }, overRest, isFresh }) => [
      isFresh && told(await client.delete(`/api/${path}/${id}`)),
      overRest
        ? told(await client.post(`/api/${path}/${id}/restore`, {}))
        : await client.graphql(`mutation { restore${typeOf(path)}(id: ${id}) { id name } }`),
    ],
  );

  /** These draw no ids, so the rival can take them without a trace in Acme's own. */
  const changing = {
    update: step({ write, id, overRest }, (client, { write, id, overRest }) =>
      via(client, overRest, write.resource).update(id, write.data, ["name"]),
    ),
    "links of a shared record": step({ product, ids }, async (client, { product, ids }) =>
      told(await client.patch(`/api/products/${product}?include=projects`, { projectIds: ids })),
    ),
    delete: step({ record, overRest }, (client, { record, overRest }) =>
      via(client, overRest, record.path).delete(record.id),
    ),
    // STAFF may delete machines without reading them.
    "delete unread": step({ id, theirs }, async (client, { id, theirs }) => [
      told(await client.get(`/api/-/dry-run/delete/machines?id=${id}&id=${theirs}`)),
      told(await client.delete(`/api/machines/${theirs}`)),
    ]),
    restore: deleteThenRestore,
    revert: step(
      { record, overRest, before: fc.constantFrom(false, false, true), back: fc.nat(2) },
      async (client, { record: { path, id }, overRest, before, back }, { root }) => {
        // Any entry of the record, also one that the caller is not shown.
        const { data = [] } = (await root.get(`/api/${path}/${id}/history?limit=200`)).body;
        const change = (data.at(-1 - back) ?? data[0])?.id ?? "0";
        return overRest
          ? told(await client.post(`/api/${path}/${id}/revert`, { change, before }))
          : client.graphql(
              `mutation { revert${typeOf(path)}(id: ${id}, change: "${change}", before: ${before}) { id name } }`,
            );
      },
    ),
  };

  const operation = fc.oneof(
    write.map((one) => ({ op: "create", ...one })),
    fc.tuple(write, id).map(([one, id]) => ({ op: "update", id, ...one })),
    fc.record({ op: fc.constant("delete"), resource: fc.constantFrom("remarks", "notes"), id }),
  );
  const file = fc.nat(5);
  const link = fc.oneof(
    id.map(String),
    word,
    fc.tuple(word, id).map(([title, id]) => `${title} (#${id})`),
  );
  const sheet = fc.oneof(
    fc.tuple(maybe(id), name, link).map((row) => ["projects", "", "id,name,machine", row.join()]),
    fc
      .tuple(name, fc.nat(9), tenant)
      .map((row) => ["projects", "key=name", "name,budget,companyId", row.map((cell) => cell ?? company).join()]),
    fc.tuple(maybe(id), name, link).map((row) => ["tasks", "", "id,name,project", row.join()]),
    fc.tuple(name, id, link).map((row) => ["remarks", "", "name,taskId,drawing", row.join()]),
  );
  const logFilter = fc.oneof(
    fc.constant({}),
    fc.record({ resource: fc.constantFrom(...CONFINED, "products", "users", "companies") }),
    // Not a letter that a file's random id may hold.
    fc.record({ q: fc.constantFrom("g", "gone", "heir") }),
    fc.record({ user: fc.constantFrom("admin", "acme-manager", "rival-manager", "rival-admin") }),
  );

  const all = {
    ...changing,
    ...rules.all,
    "lists, groups and search": step({ read: reads }, async (client, { read }, { root }) => {
      // Whatever the server keeps of this answer must not serve the next caller.
      await answersTo(root, read);
      return answersTo(client, read);
    }),
    "revert of what has moved here": step(
      { before: fc.boolean(), name },
      async (client, { before, name }, { root }) => {
        const path = `/api/drawings/${MOVED}`;
        const answers = [await client.patch(path, { name })];
        const { data } = (await root.get(`${path}/history?limit=200`)).body;
        for (const { id: change } of [...data.slice(-4), data[0]])
          answers.push(await client.post(`${path}/revert`, { change, before }));
        return [...answers.map(told), await restPages(client, `${path}/history`)];
      },
    ),
    get: step({ anyRecord, overRest }, (client, { anyRecord, overRest }) =>
      via(client, overRest, anyRecord.path).get(anyRecord.id, ["version"]),
    ),
    previews: step({ word, theirs }, async (client, { word, theirs }) => [
      told(await client.patch(`/api/remarks/${own[0]}?include=drawing`, { drawingId: theirs })),
      told(await client.patch(`/api/projects/${own[0]}?include=machine`, { machineId: theirs })),
      told(
        await client.get(
          `/api/remarks?include=drawing&sort=drawing.name&filter[or][0][drawing][name]=${word}&filter[or][1][name][ne]=${word}`,
        ),
      ),
      told(await client.get(`/api/drawings?q=${word}`)),
      await client.graphql(`{ projects { nodes { machine { name } members { username } } } }`),
    ]),
    create: step({ write, overRest }, (client, { write, overRest }) =>
      via(client, overRest, write.resource).create(write.data, ["name"]),
    ),
    children: step({ id, tasks: fc.array(child, { minLength: 1, maxLength: 2 }) }, async (client, { id, tasks }) =>
      told(await client.patch(`/api/projects/${id}?include=tasks`, { tasks })),
    ),
    batch: step(
      { operations: fc.array(operation, { minLength: 1, maxLength: 2 }), overRest },
      async (client, { operations, overRest }) =>
        overRest
          ? told(await client.post("/api/batch", { operations }))
          : client.graphql(
              "mutation ($operations: [BatchOperation!]!) { batch(operations: $operations) { results } }",
              { operations },
            ),
    ),
    // Whether a shared record can be deleted does depend on the others, so none is.
    "dry run": step({ path: resource, ids, overRest }, async (client, { path, ids, overRest }) =>
      overRest
        ? told(await client.get(`/api/-/dry-run/delete/${path}?id=${ids.join("&id=")}`))
        : client.graphql(
            `{ deleteDryRun(resource: "${path}", ids: [${ids.join()}]) { deletable unseen refused { id message referring { count records { title } } } sideEffects { resource count } restorableBy { you others nobody } } }`,
          ),
    ),
    history: step({ anyRecord, overRest }, (client, { anyRecord: { path, id }, overRest }) =>
      overRest
        ? restPages(client, `/api/${path}/${id}/history`)
        : graphqlPages(client, `${singular(path)}History`, `id: ${id},`),
    ),
    "whole log": step({ logFilter, overRest }, (client, { logFilter, overRest }) =>
      overRest
        ? restPages(client, `/api/history?${new URLSearchParams(logFilter).toString()}`)
        : graphqlPages(
            client,
            "history",
            Object.entries(logFilter)
              .map(([key, value]) => `${key}: "${String(value)}",`)
              .join(""),
          ),
    ),
    deleted: step({ resource, overRest }, (client, { resource, overRest }) =>
      overRest
        ? restPages(client, `/api/-/deleted/${resource}`)
        : graphqlPages(client, "recentlyDeleted", `resource: "${resource}",`),
    ),
    files: step({ id, file }, async (client, { id, file }, { files }) => [
      ...(await Promise.all(files.map((address) => client.get(address)))).map(told),
      told(await client.patch(`/api/drawings/${id}`, { file: files[file] })),
      told(await client.patch(`/api/drawings/${id}`, { file: await upload(client, "new") })),
    ]),
    import: step(
      { sheet, route: fc.constantFrom("import?", "import?", "import?dryRun=true&", "import/preview?") },
      async (client, { sheet: [path, query, ...lines], route }) =>
        told(await sendFile(client, `${path}/${route}${query}`, ...lines)),
    ),
    "import of an id": step({ id, theirs }, async (client, { id, theirs }) => [
      told(await sendFile(client, "notes/import?dryRun=true", "id,name", `${id},a`)),
      told(await sendFile(client, "notes/import", "id,name", `${theirs},a`)),
    ]),
    export: step(
      { path: fc.constantFrom(...Object.keys(MEMBERS)), relations: fc.constantFrom("ids", "titles") },
      async (client, { path, relations }) => told(await client.get(`/api/${path}/export?relations=${relations}`)),
    ),
    // The second endpoint is the rival's, where there is one.
    webhooks: step({ overRest }, async (client, { overRest }) =>
      overRest
        ? [
            await client.get(HOOKS),
            await client.get(`${HOOKS}/2/deliveries`),
            await client.post(`${HOOKS}/2/rotate-secret`, {}),
            await client.delete(`${HOOKS}/2`),
          ].map(told)
        : [
            await client.graphql("{ webhooks { data { id tenant counts { pending } } } }"),
            await client.graphql('mutation { updateWebhook(id: 2, data: { description: "ours" }) { id } }'),
          ],
    ),
  };
  return { changing: { ...changing, ...rules.changing }, all };
}

export const ACME_STEPS = stepsFor(OWN_IDS, RIVAL_IDS, ACME, RIVAL).all;
export const RIVAL_STEPS = stepsFor(RIVAL_IDS, OWN_IDS, RIVAL, ACME).changing;
