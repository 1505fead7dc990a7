// What a member may try with actions, totals, the archive, upsert, trees and reports.
import fc from "fast-check";
import { word } from "../access/generated-reads.js";
import type { Client } from "../support/api.js";
import { step, told } from "./step.js";
import { finished, RIVAL_IDS, RUNS, STRAY_SERIAL, STRAYS } from "./world.js";

interface Choices {
  /** Mostly the member's own. */
  readonly id: fc.Arbitrary<number>;
  readonly theirs: fc.Arbitrary<number>;
  readonly name: fc.Arbitrary<string>;
  readonly tenant: fc.Arbitrary<number | undefined>;
}

const RUN = "state total done skipped failed message problems { id outcome code message }";
const literal = (value: unknown) => JSON.stringify(value).replace(/"(\w+)":/g, "$1:");

/** A request that is misspelt here would be refused alike in both worlds, and test nothing. */
function understood<T>(answers: T): T {
  if (JSON.stringify(answers).includes("BAD_REQUEST"))
    throw new Error(`A step is misspelt: ${JSON.stringify(answers)}`);
  return answers;
}

const read = async (client: Client, ...paths: string[]) =>
  understood(await Promise.all(paths.map(async (path) => told(await client.get(`/api/${path}`)))));
const post = async (client: Client, path: string, body: object) =>
  understood(told(await client.post(`/api/${path}`, body)));
const ask = async (client: Client, query: string) => understood(await client.graphql(query));

export function ruleStepsFor({ id, theirs, name, tenant }: Choices) {
  const overRest = fc.boolean();
  const stray = fc.constantFrom(...STRAYS);
  const call = fc.oneof(
    fc.record({ action: fc.constantFrom("raise", "approve", "archive", "unarchive") }),
    fc.record({ action: fc.constant("assign"), input: fc.record({ projectId: id }) }),
    fc.record({ action: fc.constant("hangUnder"), input: fc.record({ parent: id }) }),
  ) as fc.Arbitrary<{ action: string; input?: object }>;
  const withInput = (input?: object) => (input ? `, input: ${literal(input)}` : "");
  const filter = fc.oneof(
    fc.constant({ qty: { gte: 0 } }),
    word.map((eq) => ({ name: { eq } })),
    fc.nat(9).map((gte) => ({ grade: { stock: { gte } } })),
  );

  /** These draw no ids, so the rival can take them too. */
  const changing = {
    "action on one": step(
      { call, id, theirs, overRest },
      async (client, { call: { action, input }, id, theirs, overRest }) => {
        const on = (target: number) =>
          overRest
            ? post(client, `parts/${target}/actions/${action}?fields=*,_actions`, input ?? {})
            : ask(client, `mutation { ${action}Part(id: ${target}${withInput(input)}) { qty load _actions } }`);
        const hang = await post(client, `parts/${id}/actions/hangUnder`, { parent: theirs });
        return [await on(id), await on(theirs), hang, await read(client, "parts?fields=_actions&archived=all")];
      },
    ),
    "action on many": step(
      { call, id, theirs, filter, overRest },
      async (client, { call, id, theirs, filter, overRest }) => {
        const on = (chosen: object, { action, input }: typeof call) =>
          overRest
            ? post(client, `parts/actions/${action}`, { ...chosen, input })
            : ask(client, `mutation { ${action}Parts(${literal(chosen).slice(1, -1)}${withInput(input)}) { ${RUN} } }`);
        const ids = [...new Set([id, theirs])];
        return [
          await on({ ids }, { action: "weigh" }),
          await on({ filter }, { action: "weigh" }),
          await on({ ids }, call),
          await on({ filter }, call),
        ];
      },
    ),
  };

  const total = fc.constantFrom("stock", "load", "fitted", "score");
  const period = fc.constantFrom("day", "week", "month", "quarter", "year");
  const all = {
    ...changing,
    "action runs": step({ isReport: fc.boolean(), filter }, async (client, { isReport, filter }, { foreignRuns }) => {
      const { body } = await post(
        client,
        `parts/actions/${isReport ? "report" : "recount"}`,
        isReport ? {} : { filter },
      );
      const own = body.id ? await finished(client, body.id) : body;
      const others = foreignRuns.flatMap((run) => [
        read(client, `${RUNS}/${run}?file=base64`, `${RUNS}/${run}/file`),
        ask(client, `mutation { stopActionRun(id: "${run}") { ${RUN} } }`),
      ]);
      return [own, await Promise.all(others), await read(client, RUNS)];
    }),
    "totals and reports": step(
      { total, period, least: fc.nat(12) },
      async (client, { total, period, least }, { root }) => {
        const list = `grades?sort=-${total}&include=parts`;
        // Whatever the server keeps of this answer must not serve the next caller.
        await root.get(`/api/${list}`);
        return Promise.all([
          read(
            client,
            list,
            `grades?filter[${total}][gte]=${least}&fields=name&count=true`,
            `grades/groups?by=lastMadeAt:${period}&sum=${total}`,
            `parts/groups?by=parent.name,parent.madeAt:${period},grade.${total}&sum=load,parent.qty&withFilter=true`,
            `fittings/groups?by=part.parent.name,part.madeAt:${period}&timeZone=Asia/Tokyo&archived=all`,
          ),
          ask(
            client,
            `{ parts(sort: [{ grade: { ${total}: ASC } }]) { nodes { below load grade { ${total} } } }
            partGroups(keys: ["parent.qty", "madeAt:${period}"]) { key { madeAt parent { qty } } sum { below } filter } }`,
          ),
        ]);
      },
    ),
    archive: step(
      { id, theirs, stray, path: fc.constantFrom("parts", "fittings") },
      async (client, { id, theirs, stray, path }) => [
        await post(client, `${path}/${id}/archive`, {}),
        await post(client, `${path}/${theirs}/archive`, {}),
        await post(client, `parts/${stray}/unarchive`, {}),
        // The refusals for an archived record name it.
        told(await client.patch(`/api/fittings/${id}`, { partId: stray })),
        told(await client.patch(`/api/parts/${id}`, { serial: STRAY_SERIAL })),
        await read(
          client,
          `${path}?archived=true&count=true`,
          "grades?include[parts][archived]=all",
          `${path}/groups?archived=all`,
        ),
        await post(client, `${path}/${id}/unarchive`, {}),
      ],
    ),
    upsert: step({ name, word, id, theirs, tenant, qty: fc.nat(9), overRest }, async (client, given) => {
      const { name, word, id, theirs, tenant, qty, overRest } = given;
      const upsert = (type: string, by: string[], data: object) =>
        overRest
          ? post(client, `${type.toLowerCase()}s?upsert=${by.join()}`, data)
          : ask(client, `mutation { upsert${type}(by: ${literal(by)}, data: ${literal(data)}) { id name qty } }`);
      const operations = ["a", "b", "c"].map((one) => ({
        op: "create",
        resource: "fittings",
        upsert: ["part", "name"],
        data: { partId: theirs, name: one, qty },
      }));
      return [
        await upsert("Part", ["name"], { name, qty, companyId: tenant }),
        await upsert("Part", ["serial"], { serial: `ours-${word}`, name: `serial ${word}`, qty }),
        await upsert("Part", ["serial"], { serial: STRAY_SERIAL, name: "taken over", qty }),
        await upsert("Fitting", ["part", "name"], { partId: id, name: word, qty }),
        await post(client, "batch", { operations }),
      ];
    }),
    tree: step(
      { id, to: id, theirs, stray, grade: fc.constantFrom(1, 2) },
      async (client, { id, to, theirs, stray, grade }) => {
        const within = (path: string, field: string, top: number) =>
          `${path}?filter[${field}][within]=${top}&fields=name`;
        const move = async (parentId: number) =>
          told(await client.patch(`/api/parts/${id}?include=_ancestors`, { parentId }));
        return [
          await read(
            client,
            ...[id, RIVAL_IDS[0]!, stray].map((top) => within("parts", "id", top)),
            within("fittings", "partId", stray),
            within("parts", "gradeId", grade),
            "parts?fields=_isRoot,_hasChildren&include=_ancestors&archived=all",
          ),
          await ask(client, `{ grades(filter: { parts: { id: { within: ${theirs} } } }) { totalCount } }`),
          await move(theirs),
          await move(to),
        ];
      },
    ),
  };
  return { changing, all };
}
