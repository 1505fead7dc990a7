import { isObject } from "../../engine/model/is-object.js";
import type { Meta, ResourceMeta } from "../../engine/model/meta.js";
import type { Trial } from "../../engine/check/trials.js";
import { Failed, Skipped } from "./outcome.js";
import { expectJson, isAccessDenied, skipIfOlder, skipIfRefused, unexpected, whoIs } from "./replies.js";
import type { Site } from "./site.js";

const TRIALS: Readonly<Record<Trial, string>> = {
  "long-statement": "A statement of 70,000 characters",
  "large-result": "A result of over 1 MiB",
  transaction: "A large result and a long statement in one transaction",
};

/** What this caller may see and do. */
export async function readMeta(site: Site): Promise<Meta> {
  return expectJson(site, await site.send("/api/meta"), "resources") as unknown as Meta;
}

const readable = ({ resources }: Meta): ResourceMeta[] => resources.filter(({ can }) => can.read);

export async function checkRest(site: Site): Promise<string> {
  for (const { path } of readable(await readMeta(site))) {
    const reply = await site.send(`/api/${encodeURIComponent(path)}?limit=1&fields=id`);
    // /api/meta does not reflect URL rules.
    if (isAccessDenied(reply)) continue;
    expectJson(site, reply, "data");
    return `GET /api/${site.quote(path)} gives a list.`;
  }
  throw new Skipped(`It answers, but there is no resource that ${whoIs(site)} may list.`);
}

export async function checkGraphql(site: Site): Promise<string> {
  const [resource] = readable(await readMeta(site));
  const query = resource ? `{ ${resource.graphql.many}(limit: 1) { nodes { id } } }` : "{ __typename }";
  const reply = await site.send("/graphql", { method: "POST", body: { query } });
  skipIfRefused(site, reply);
  const [error]: unknown[] = Array.isArray(reply.json.errors) ? reply.json.errors : [];
  if (reply.status === 200 && isObject(error))
    throw new Failed(`${site.quote(query)} was answered with an error: ${site.quote(error.message)}`);
  expectJson(site, reply, "data");
  return `${site.quote(query)} is answered.`;
}

export async function checkLargeReads(site: Site): Promise<string> {
  for (const [trial, what] of Object.entries(TRIALS)) {
    const reply = await site.send(`/api/-/check/database/${trial}`);
    skipIfOlder(reply);
    if (isAccessDenied(reply))
      throw new Skipped(
        `Not permitted for ${whoIs(site)}. An administrator may try them, unless a URL rule closes /api/-/.`,
      );
    if (reply.status !== 204) throw new Failed(`${what} fails. ${unexpected(site, reply).message}`);
  }
  return "The database takes a long statement and gives a large result, in a transaction too.";
}
