import { expect, test } from "@jest/globals";
import { buildClientSchema, getIntrospectionQuery } from "graphql";
import { searchLog } from "../../engine/records/history/search-log.js";
import { systemContext } from "../../engine/records/context.js";
import { Role } from "../../schema/role.js";
import { User } from "../../schema/user.js";
import { PASSWORD } from "../support/api.js";
import { describeOnOneDriver, TARGETS } from "../support/databases.js";
import { useServer, wideApp } from "./app.js";
import { Chance } from "./generate/chance.js";
import { graphqlRequests } from "./generate/graphql.js";
import { type GeneratedRequest, restRequests } from "./generate/rest.js";
import { Values } from "./generate/values.js";
import { answerChecker } from "./openapi.js";

const REQUESTS = Number(process.env.TEST_REQUESTS ?? 250);
const SEED = Number(process.env.TEST_SEED ?? 1);
const TIME_LIMIT_MS = 60_000 + REQUESTS * 500;
const RECORDS_TO_START_WITH = 3;

const { resources } = wideApp.model;
const HINTS = {
  resource: resources.map(({ path }) => path),
  field: resources.flatMap(({ fields }) => fields.filter(({ type }) => type.upload).map(({ name }) => name)),
  action: ["create", "update", "delete", "restore"],
  recordId: ["1", "2"],
  since: ["0", "5"],
  from: ["2020-01-01", "2026-03-01T09:30:00Z"],
  to: ["2999-01-01"],
  password: ["another password"],
  code: Array.from({ length: 200 }, (_, number) => `AB${number}`),
  currency: ["EUR", "USD"],
  timeZone: ["Europe/Prague"],
  encoding: ["utf-8"],
  columns: ['{"name":null}'],
};

/** The type whose id a key such as `ownerId` holds, or a GraphQL field such as `updateItem` takes. */
function typeOfKey(key: string): string | undefined {
  const relations = resources.flatMap((resource) => resource.relations);
  const named = key.replace(/Ids?$|History$|^(update|delete|revert|restore)/g, "").toLowerCase();
  return (
    resources.find(({ name }) => name.toLowerCase() === named) ?? relations.find(({ name }) => name === named)?.target
  )?.name;
}

describeOnOneDriver(TARGETS, "generated requests, valid and broken", (target) => {
  const server = useServer(target, wideApp);
  const seed = SEED * TARGETS.length + TARGETS.indexOf(target);
  const tokens = new Map<string, string>();
  let accounts = 0;

  /** A request may sign its own caller out, delete it or take its role away. Another then takes its place. */
  async function tokenOf(role: string): Promise<string> {
    if (tokens.has(role)) return tokens.get(role)!;
    const { records } = server;
    const [found] = (await records.list(Role, { filter: { name: { eq: role } } })).data;
    const { id } = found ?? (await records.create(Role, { name: role }));
    const username = `caller-${++accounts}`;
    await records.create(User, { username, password: PASSWORD, roleIds: [id] });
    return tokens.set(role, await server.signIn(username)).get(role)!;
  }

  async function stillHas(role: string): Promise<boolean> {
    const me = await fetch(`${server.url}/api/auth/me`, { headers: { authorization: `Bearer ${tokens.get(role)}` } });
    return Boolean(((await me.json()) as any).roles?.includes(role));
  }

  /** `faultOf` says what is wrong with an answer, beyond its status and the log. */
  function startRun(values: Values, faultOf: (request: GeneratedRequest, response: Response, text: string) => unknown) {
    const faults = new Map<string, object>();
    const tally = { accepted: 0, refused: 0 };
    let since = "0";

    async function learnRecords() {
      const { data, next } = await searchLog(systemContext(server.runtime), { since, limit: 100 });
      for (const change of data) values.learnRecord(wideApp.model.byPath.get(change.resource)!.name, change);
      since = next ?? since;
    }

    async function send(request: GeneratedRequest, role?: string): Promise<void> {
      const headers = { ...request.headers, ...(role && { authorization: `Bearer ${await tokenOf(role)}` }) };
      server.logged.length = 0;
      const response = await fetch(server.url + request.url, { ...request, headers, redirect: "manual" });
      const text = await response.text();
      const logged = server.logged.filter((line) => line.includes('"level":"error"'));
      const fault = logged[0] ?? (response.status >= 500 ? text : faultOf(request, response, text));
      // One request for each kind of fault.
      const kind = typeof fault === "string" && fault.replace(/\d+/g, "");
      if (kind && !faults.has(kind)) faults.set(kind, { fault, role, ...request, answer: text.slice(0, 500) });
      const body = /[/+]json\b/.test(response.headers.get("content-type") ?? "") ? JSON.parse(text) : undefined;
      const isAccepted = response.ok && !(request.url === "/graphql" && body.errors);
      tally[isAccepted ? "accepted" : "refused"]++;
      if (isAccepted) values.learn(body);
      if (role && /"code":"(UNAUTHENTICATED|FORBIDDEN)"/.test(text) && !(await stillHas(role))) tokens.delete(role);
      if (isAccepted && request.method !== "GET" && !request.body?.startsWith('{"query":"query')) await learnRecords();
      // A cursor fits its own list alone.
      if (isAccepted && request.name.startsWith("list") && body.next && !request.url.includes("after="))
        await send({ ...request, url: `${request.url}&after=${encodeURIComponent(body.next)}` }, role);
    }
    function expectNoFault() {
      expect([...faults.values()]).toEqual([]);
      // A run in which nearly everything is refused, or nothing is, has tried little.
      expect(Math.min(tally.accepted, tally.refused)).toBeGreaterThan(REQUESTS / 6);
    }
    return { send, learnRecords, expectNoFault };
  }

  const callerBy = (chance: Chance) => (chance.percent(80) ? "ADMIN" : chance.pick(["USER", "USER", undefined]));

  test(
    `from the OpenAPI document, seed ${SEED}: no 500, and every answer is as the document says`,
    async () => {
      const chance = new Chance(seed);
      const values = new Values(chance, HINTS);
      const document = await (await fetch(`${server.url}/api/openapi.json`)).json();
      const check = answerChecker(document);
      const { operations, requestFor } = restRequests(document, chance, values, typeOfKey);
      const { send, expectNoFault } = startRun(
        values,
        ({ method }, response, text) => check(method, response, text).fault,
      );

      const creates = operations.filter(({ operationId }) =>
        /^(create(?!User|My|Socket|Order|Photo)|postOrders)/.test(operationId),
      );
      for (let round = 0; round < RECORDS_TO_START_WITH; round++)
        for (const create of creates) await send(requestFor(create, { broken: false }), "ADMIN");
      // Lists and creates have the most to get wrong, and keep the tables from running empty.
      const lists = operations.filter(({ operationId }) => /^(list|group|batch|import(?!Status))/.test(operationId));
      const weighted = [
        ...operations.filter(({ path }) => !/(status|uploads)$/.test(path) || path.startsWith("/items/")),
        ...creates,
        ...creates,
        ...creates,
        ...lists,
        ...lists,
      ];
      for (let sent = 0; sent < REQUESTS; sent++)
        await send(requestFor(chance.pick(weighted), { broken: chance.percent(40) }), callerBy(chance));
      expectNoFault();
    },
    TIME_LIMIT_MS,
  );

  test(
    `from the GraphQL schema, seed ${SEED}: no 500, and no internal error`,
    async () => {
      const chance = new Chance(seed);
      const values = new Values(chance, HINTS);
      const introspection = await fetch(`${server.url}/graphql?query=${encodeURIComponent(getIntrospectionQuery())}`);
      const schema = buildClientSchema(((await introspection.json()) as any).data);
      const { operations, requestFor } = graphqlRequests(schema, chance, values, typeOfKey);
      const { send, learnRecords, expectNoFault } = startRun(
        values,
        (_, __, text) => /"code":"(INTERNAL\w*|UNAVAILABLE)"/.exec(text)?.[1],
      );

      await learnRecords();
      const byKind = (kind: string) => operations.filter((operation) => operation.kind === kind);
      const creates = operations.filter(({ field }) => /^(create(?!User|Order)|batch|place)/.test(field.name));
      // Over HTTP every subscription is refused alike.
      const weighted = [
        ...byKind("query"),
        ...byKind("query"),
        ...byKind("mutation"),
        ...creates,
        ...creates,
        byKind("subscription")[0],
      ];
      for (let sent = 0; sent < REQUESTS; sent++)
        await send(requestFor(chance.pick(weighted), { broken: chance.percent(40) }), callerBy(chance));
      expectNoFault();
    },
    TIME_LIMIT_MS,
  );
});
