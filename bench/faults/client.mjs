// A client as docs/writes.md describes one: it repeats a request, with its key, until it gets a response.
import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";

// Shorter than some stalls, so that a repeat meets the first attempt still under way.
const ATTEMPT_MS = 2_000;
const PATIENCE_MS = 45_000;

/** Gives `{code, body}`, with "OK" for success, or nothing where the outcome is unknown. */
async function attempt(url, { method = "POST", path, body }, headers) {
  let response, text;
  try {
    const signal = AbortSignal.timeout(ATTEMPT_MS);
    response = await fetch(url + path, { method, headers, body: JSON.stringify(body), signal });
    text = await response.text();
  } catch {
    return undefined;
  }
  const parsed = text === "" ? {} : JSON.parse(text);
  const code = parsed.errors?.[0]?.extensions?.code ?? (response.ok && !parsed.errors ? "OK" : (parsed.code ?? text));
  if (code === "UNAVAILABLE") return undefined;
  const replayed = response.headers.has("idempotent-replayed");
  return { code, text, replayed, body: path === "/graphql" ? Object.values(parsed.data ?? {})[0] : parsed };
}

export function createClient({ urls, signedIn, keys, random, counts }) {
  const plain = { ...signedIn, "content-type": "application/json" };
  async function untilResponse(request, headers, first = random.below(urls.length)) {
    const deadline = Date.now() + PATIENCE_MS;
    for (let turn = first; Date.now() < deadline; turn++) {
      const response = await attempt(urls[turn % urls.length], request, headers);
      if (response?.replayed) counts.replayed++;
      if (response) return { ...response, wasRepeated: turn > first };
      counts.repeated++;
      if (turn > first) await sleep(40);
    }
    throw new Error(`No server answered ${request.path} for ${PATIENCE_MS / 1000} s.`);
  }
  const keyed = () => (keys ? { ...plain, "idempotency-key": randomUUID() } : plain);

  return {
    async read(path) {
      const { code, text, body } = await untilResponse({ method: "GET", path }, plain);
      if (code !== "OK") throw new Error(`GET ${path} was answered ${text}`);
      return body;
    },
    write: (request) => untilResponse(request, keyed()),
    /** One write, sent to every server at once. */
    writeToAll(request) {
      const headers = keyed();
      return Promise.all(urls.map((_, first) => untilResponse(request, headers, first)));
    },
    /** With no key, so never repeated. */
    writeOnce: (request) => attempt(random.pick(urls), request, plain),
  };
}
