import { parseAddress } from "../../engine/model/fields/file-address.js";
import type { Meta } from "../../engine/model/meta.js";
import { readMeta } from "./apis.js";
import { Failed, Skipped } from "./outcome.js";
import { expectPanelMayReach } from "./panel.js";
import { expectJson, isProblem, isAccessDenied, skipIfOlder, unexpected, whoIs } from "./replies.js";
import type { Reply, Site } from "./site.js";

/** One byte fits any field. Its kind would count only once a record took it. */
const BYTES = new Uint8Array([0x2e]);
const NO_UPLOAD = "0".repeat(32);

interface Started {
  readonly value: string;
  readonly url: string;
  readonly method: string;
  readonly headers: Readonly<Record<string, string>>;
}

const withdraw = (site: Site, id: string): Promise<Reply> => site.send(`/api/-/uploads/${id}`, { method: "DELETE" });

function placeIn({ resources }: Meta): { resource: string; field: string } | undefined {
  return resources.flatMap(({ path, fields }) =>
    fields
      .filter(({ widget, writable }) => ["file", "image", "files"].includes(widget) && writable !== "never")
      .map(({ name }) => ({ resource: path, field: name })),
  )[0];
}

async function expectWithdrawable(site: Site): Promise<void> {
  const reply = await withdraw(site, NO_UPLOAD);
  skipIfOlder(reply);
  if (isAccessDenied(reply)) throw new Skipped(`It could not be removed again: ${site.quote(reply.json.detail)}`);
  if (reply.status !== 404 || !isProblem(reply)) throw unexpected(site, reply);
}

function allows({ headers }: Reply, what: string, wanted: string): boolean {
  const listed = (headers.get(`access-control-allow-${what}`) ?? "").toLowerCase().split(/\s*,\s*/);
  return listed.includes("*") || listed.includes(wanted.toLowerCase());
}

/** As a browser would: with a preflight, and with no credentials. */
async function sendToBucket(site: Site, url: URL, { method, headers: given }: Started): Promise<void> {
  const { origin } = site.origin;
  const headers = { "content-type": "application/octet-stream", ...given };
  const names = Object.keys(headers);
  const noCors = new Failed(
    `The bucket does not let the pages of ${origin} send to it. Give it a CORS rule for that origin, with GET and PUT and the headers content-type and if-none-match.`,
  );
  await expectPanelMayReach(site, url);
  const preflight = await site.sendAnonymously(url, {
    method: "OPTIONS",
    headers: { origin, "access-control-request-method": method, "access-control-request-headers": names.join(",") },
  });
  const isOpen = allows(preflight, "origin", origin) && allows(preflight, "methods", method);
  const isAdmitted = isOpen && preflight.status < 300 && names.every((name) => allows(preflight, "headers", name));
  // S3 refuses a preflight with 403. Any other failure is one that the upload itself explains better.
  if (!isAdmitted && (preflight.status < 300 || preflight.status === 403)) throw noCors;

  const sent = await site.sendAnonymously(url, { method, headers: { ...headers, origin }, body: BYTES });
  if (sent.status >= 300) {
    const code = /<Code>(\w+)<\/Code>/.exec(sent.text)?.[1] ?? "";
    throw new Failed(
      `The bucket refused the bytes (${site.quote(`${sent.status} ${code}`.trim())}). Check FILES_BUCKET, AWS_REGION and the server's permission for s3:PutObject.`,
    );
  }
  if (!isAdmitted || !allows(sent, "origin", origin)) throw noCors;
}

async function sendBytes(site: Site, started: Started): Promise<string> {
  const url = new URL(started.url, site.origin);
  if (url.origin !== site.origin.origin)
    return sendToBucket(site, url, started).then(() => "to the bucket, past its CORS rule");
  const reply = await site.send(url.pathname, { method: started.method, headers: started.headers, body: BYTES });
  if (reply.status !== 204) throw unexpected(site, reply);
  return "to the server";
}

/** It has a time limit of its own, since the upload may have used up the step's. */
async function removeAgain(site: Site, id: string, earlier: unknown): Promise<void> {
  site.startClock();
  try {
    const reply = await withdraw(site, id);
    if (reply.status !== 204) throw unexpected(site, reply);
  } catch (error) {
    if (!(error instanceof Failed)) throw error;
    const first = earlier instanceof Error ? `${earlier.message} ` : "";
    throw new Failed(`${first}The upload could not be withdrawn, and is due for removal in a day. ${error.message}`);
  }
}

export async function checkUpload(site: Site): Promise<string> {
  const place = placeIn(await readMeta(site));
  if (!place) throw new Skipped(`There is no file field that ${whoIs(site)} may write.`);
  await expectWithdrawable(site);

  const body = { ...place, name: "haricot-check.txt", size: BYTES.length };
  const reply = await site.send("/api/files", { method: "POST", body });
  const started = expectJson(site, reply, "value", 201) as unknown as Started;
  const address = parseAddress(started.value);
  if (!address) throw unexpected(site, reply);
  const [sent] = await Promise.allSettled([sendBytes(site, started)]);
  await removeAgain(site, address.id, sent.status === "rejected" && sent.reason);
  if (sent.status === "rejected") throw sent.reason;
  return `A file for ${site.quote(`${place.resource}.${place.field}`)} went ${sent.value}, and is removed again.`;
}
