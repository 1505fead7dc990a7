// A real server on which Acme works: alone, or beside a rival whose records have the ids that Acme will ask for.
import { setTimeout } from "node:timers/promises";
import { raw } from "../../engine/db/sql.js";
import type { Client } from "../support/api.js";
import { PASSWORD } from "../support/api.js";
import type { Target } from "../support/databases.js";
import { startInstance } from "../live/support.js";
import { Company, User } from "./app.js";
import { CHOICE, HOOKS, sendFile, upload } from "./paths-app.js";
import { everyRule } from "./rules-app.js";

export const [ACME, FORMER, RIVAL] = [1, 2, 3];
/** Each company has a record of every class under each of its ids. */
export const [OWN_IDS, RIVAL_IDS] = [
  [11, 12, 13],
  [1, 2, 3],
];
/** A drawing that has moved to Acme, and a project whose id named another company's before. */
export const [MOVED, REUSED] = [8, 9];
/** Another company's parts, which plain SQL has put below and above Acme's. One of them has the serial. */
export const STRAYS = [6, 7];
export const STRAY_SERIAL = "stray";
export const RUNS = "-/action-runs";

function clientOf(url: string, own: Record<string, string>): Client {
  async function send(method: string, path: string, body?: unknown, headers = {}): Promise<any> {
    const response = await fetch(url + path, {
      method,
      headers: { "content-type": "application/json", ...own, ...headers },
      body: typeof body === "string" ? body : JSON.stringify(body),
    });
    const text = await response.text();
    const isJson = /[/+]json/.test(response.headers.get("content-type") ?? "");
    return { status: response.status, text, body: isJson ? JSON.parse(text) : undefined };
  }
  return {
    headers: own,
    send,
    get: (path) => send("GET", path),
    post: (path, body) => send("POST", path, body),
    patch: (path, body) => send("PATCH", path, body),
    delete: (path) => send("DELETE", path),
    graphql: async (query, variables) => (await send("POST", "/graphql", { query, variables })).body,
  };
}

async function done(answer: Promise<any>) {
  const { status, text, body } = await answer;
  if (status >= 300) throw new Error(`The world could not be set up: ${text}`);
  return body;
}

/** An action's run, once its job has ended. */
export async function finished(client: Client, id: string) {
  for (; ; await setTimeout(10)) {
    const answer = await client.get(`/api/${RUNS}/${id}?file=base64`);
    if (!["waiting", "running"].includes(answer.body.state)) return { status: answer.status, body: answer.body };
  }
}

/** `hookUrl` is never called, since every endpoint is off and only gathers its messages. */
export async function startWorld(target: Target, hookUrl: string, hasRival: boolean) {
  const database = await target.create();
  const env = {
    ...(await database.standIn?.listen()),
    WEBHOOK_TENANT_HOSTS: new URL(hookUrl).host,
    RATE_LIMIT_PER_MINUTE: "0",
  };
  const server = await startInstance(database, everyRule, env);
  const { records } = server;
  const signIn = async (name: string) => clientOf(server.url, (await server.signIn(name)).params!);
  const root = await signIn("admin");
  const choosing = (id: number) => clientOf(server.url, { ...root.headers, [CHOICE]: String(id) });
  const load = (path: string, ...lines: string[]) => done(sendFile(root, `${path}/import`, ...lines));

  async function addMembers(company: string, companyId: number) {
    const members: Client[] = [];
    for (const role of ["STAFF", "MANAGER", "ADMIN"]) {
      const [username, roleIds] = [`${company}-${role.toLowerCase()}`, await server.roleIds(role)];
      await records.create(User, { username, password: PASSWORD, companyId, roleIds });
      members.push(await signIn(username));
    }
    await done(members[2]!.post(HOOKS, { url: hookUrl, events: ["*"], enabled: false }));
    return [...members, choosing(companyId)];
  }

  /** Both companies have the same names, so that a look-up by title or by key could find either's. */
  async function addRecords(company: number, ids: number[]) {
    const lines = (line: (id: number, name: string, place: number) => unknown[]) =>
      ids.map((id, place) => line(id, "abc"[(place + company) % 3]!, place).join());
    await load("machines", "id,name,companyId", ...lines((id, name) => [id, name, company]));
    await load("drawings", "id,name,released,companyId", ...lines((id, name, place) => [id, name, place > 0, company]));
    await load(
      "projects",
      "id,name,machineId,productIds,companyId",
      ...lines((id, name) => [id, name, id, 1, company]),
    );
    await load("tasks", "id,name,projectId,productId", ...lines((id, name) => [id, name, id, 2]));
    await load("remarks", "id,name,taskId,drawingId", ...lines((id, name) => [id, name, id, id]));
    await load("notes", "id,name,projectId,tenantId", ...lines((id, name) => [id, name, id, company]));
    await load(
      "parts",
      "id,name,qty,madeAt,gradeId,fitIds,companyId",
      ...lines((id, name, place) => [
        id,
        name,
        place + company,
        `202${company}-0${place + 1}-01T00:00Z`,
        1 + (place % 2),
        1,
        company,
      ]),
    );
    await load("fittings", "id,name,partId", ...lines((id, name) => [id, name, id]));
  }

  async function attach(id: number, text: string) {
    const file = (await upload(root, text))!;
    await done(root.patch(`/api/drawings/${id}`, { file }));
    return file;
  }

  await records.createMany(Company, [{ name: "Acme" }, { name: "Former" }, ...(hasRival ? [{ name: "Rival" }] : [])]);
  await load("products", "id,name", "1,a", "2,b");
  await load("grades", "id,name", "1,a", "2,b");
  await done(root.patch("/api/grades/2", { parentId: 1 }));
  const { next: cursor } = await done(root.get("/api/changes"));
  const acme = await addMembers("acme", ACME);
  await addRecords(ACME, OWN_IDS);
  const ownFiles = [await attach(11, "ours, replaced"), await attach(11, "ours")];
  const rival = hasRival ? await addMembers("rival", RIVAL) : [];
  if (hasRival) await addRecords(RIVAL, RIVAL_IDS);

  // What has passed to Acme has another past in each world.
  const [giver, past] = hasRival ? [RIVAL, "b"] : [FORMER, "c"];
  await load("drawings", "id,name,companyId", `${MOVED},${past},${giver}`);
  const lost = await attach(MOVED, past);
  await done(root.patch(`/api/drawings/${MOVED}`, { file: null }));
  await done(root.patch(`/api/drawings/${MOVED}`, { name: "a", companyId: ACME }));
  await load("projects", "id,name,companyId", `${REUSED},${past}-gone,${giver}`);
  await load("tasks", "id,name,projectId", `${REUSED},${past}-gone,${REUSED}`);
  await done(root.delete(`/api/projects/${REUSED}`));
  await load("projects", "id,name,companyId", `${REUSED},heir,${ACME}`);

  const [below, above] = STRAYS as [number, number];
  const strays = STRAYS.map((id) => {
    const serial = id === (hasRival ? above : below) ? STRAY_SERIAL : "";
    return [id, `${past}-${id}`, serial, 20 + giver, `201${giver}-01-01T00:00Z`, giver].join();
  });
  await load("parts", "id,name,serial,qty,madeAt,companyId", ...strays);
  if (hasRival) await done(root.post(`/api/parts/${above}/archive`, {}));
  const foreignRuns: string[] = [];
  for (const starter of [rival[1] ?? choosing(FORMER), choosing(giver)]) {
    const { id } = await done(starter.post("/api/parts/actions/report", {}));
    await finished(starter, id);
    foreignRuns.push(id);
  }
  /** As another application might. Both companies' steps can undo it, so it is done again for each round. */
  async function joinStrays() {
    const top = hasRival ? RIVAL_IDS[0] : null;
    const parents = `case id when ${below} then 11 when 13 then ${above} else ${top} end`;
    await server.runtime.db.execute(raw(`update part set parent_id = ${parents} where id in (${below}, ${above}, 13)`));
  }
  await joinStrays();

  const nowhere = `/api/files/${"0".repeat(32)}/plan.txt`;
  const rivalFiles = hasRival
    ? [await attach(1, "theirs, replaced"), await attach(1, "theirs"), (await upload(rival[1]!, "theirs, waiting"))!]
    : [nowhere, nowhere, nowhere];
  const stop = () => server.stop().then(() => database.drop());
  const files = [...ownFiles, lost, ...rivalFiles];
  return { server, root, acme, rival, cursor: cursor as string, files, foreignRuns, joinStrays, stop };
}

export type World = Awaited<ReturnType<typeof startWorld>>;
