// The standard fetch, with the request handler in place of the network.
import { STATUS_CODES } from "node:http";
import type { HttpRequest, HttpResponse, RequestHandler } from "../http/messages.js";
import { bodyTooLarge } from "../http/problem.js";
import { unlessAborted } from "../model/unless-aborted.js";

const ORIGIN = "http://localhost";
const MOST_REDIRECTS = 20;
const REDIRECTS = [301, 302, 303, 307, 308];
const WITHOUT_BODY = [204, 205, 304];

function toHttpRequest({ method, url, headers }: Request, bytes: Uint8Array): HttpRequest {
  const { pathname, search, host, protocol } = new URL(url);
  const length = bytes.length > 0 && { "content-length": String(bytes.length) };
  return {
    method,
    path: pathname,
    query: search.slice(1),
    headers: { host, ...length, ...Object.fromEntries(headers) },
    address: "127.0.0.1",
    secure: protocol === "https:",
    body: (limit) => (bytes.length > limit ? Promise.reject(bodyTooLarge(limit)) : Promise.resolve(bytes)),
    async *stream() {
      yield bytes;
    },
  };
}

/** Where the response leads, unless that is another site, which a test must not reach. */
function redirected(request: Request, bytes: Uint8Array, { status, headers }: HttpResponse): Request | undefined {
  if (!REDIRECTS.includes(status) || headers.location === undefined || request.redirect === "manual") return undefined;
  if (request.redirect === "error") throw new TypeError(`${request.url} redirects to ${headers.location}.`);
  const url = new URL(headers.location, request.url);
  if (url.origin !== new URL(request.url).origin) return undefined;
  const { method, signal } = request;
  const becomesGet = status === 303 ? method !== "HEAD" : status < 303 && method === "POST";
  const kept = [...request.headers].filter(([name]) => !(becomesGet && name.startsWith("content-")));
  const body = becomesGet || bytes.length === 0 ? null : bytes;
  return new Request(url, { method: becomesGet ? "GET" : method, headers: kept, body, signal });
}

/** The requests of one open application. */
export class LocalFetch {
  readonly #requests = new Set<Promise<unknown>>();
  /** How to end each body that has not been read to its end. It holds a file or its request's limits. */
  readonly #unread = new Set<() => Promise<void>>();
  #isClosed = false;

  through(handle: RequestHandler): typeof fetch {
    return async (input, init) => {
      if (this.#isClosed) throw new Error("This application has been closed.");
      const request = new Request(typeof input === "string" ? new URL(input, ORIGIN) : input, init);
      request.signal.throwIfAborted();
      const sending = this.#send(handle, request, 0);
      const settled = sending.catch(() => undefined).finally(() => this.#requests.delete(settled));
      this.#requests.add(settled);
      return unlessAborted(sending, request.signal);
    };
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await Promise.all(this.#requests);
    await Promise.allSettled([...this.#unread].map((end) => end()));
  }

  async #send(handle: RequestHandler, request: Request, redirects: number): Promise<Response> {
    const bytes = Buffer.from(await request.arrayBuffer());
    const answer = await handle(toHttpRequest(request, bytes));
    const next = redirected(request, bytes, answer);
    if (next && redirects === MOST_REDIRECTS) throw new TypeError(`${request.url} redirects without end.`);
    if (next) return this.#send(handle, next, redirects + 1);

    const { status, stream, cookies = [] } = answer;
    const whole = stream || WITHOUT_BODY.includes(status) ? null : Buffer.from(answer.body ?? "");
    const headers = new Headers({ ...answer.headers, ...(whole && { "content-length": String(whole.length) }) });
    for (const cookie of cookies) headers.append("set-cookie", cookie);
    const streamed = stream && this.#readable(stream, request.signal);
    if (request.method === "HEAD") await streamed?.cancel();
    const body = request.method === "HEAD" ? null : (streamed ?? whole);
    const response = new Response(body, { status, statusText: STATUS_CODES[status], headers });
    return Object.defineProperties(response, { url: { value: request.url }, redirected: { value: redirects > 0 } });
  }

  #readable(stream: AsyncIterable<Uint8Array>, signal: AbortSignal): ReadableStream<Uint8Array> {
    const pieces = stream[Symbol.asyncIterator]();
    // A generator that has not begun would skip its clean-up.
    let first: Promise<IteratorResult<Uint8Array>> | undefined = pieces.next();
    first.catch(() => undefined);
    let isCut = false;
    const end = async (): Promise<void> => {
      isCut = true;
      this.#unread.delete(end);
      await pieces.return?.();
    };
    this.#unread.add(end);
    return new ReadableStream({
      pull: async (controller) => {
        const next = first ?? pieces.next();
        first = undefined;
        const piece = await unlessAborted(next, signal);
        if (isCut) throw new Error("The application was closed before this body had been read.");
        if (!piece.done) return controller.enqueue(piece.value);
        this.#unread.delete(end);
        controller.close();
      },
      cancel: end,
    });
  }
}
