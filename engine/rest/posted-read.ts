// A read whose parameters are too long for a URL. It becomes the GET before any rule or route sees it, so that the two
// cannot differ.
import { unescape } from "node:querystring";
import { joinQueries, readBodyQuery } from "../http/body-query.js";
import type { HttpRequest } from "../http/messages.js";
import type { Runtime } from "../http/runtime.js";
import { apiError, msg } from "../model/message.js";
import { POSTED_READ } from "../model/posted-read.js";
import { quote } from "../model/suggest.js";
import { readApiPath } from "./api-path.js";
import type { Router } from "./router.js";

const PREFIX = new RegExp(`^/+api(${POSTED_READ.replaceAll("/", "/+")})+(?=/|$)`);

export interface PostedRead {
  /** The GET that it stands for. Its query is whole once `receive` has ended. */
  readonly request: HttpRequest;
  receive(): Promise<void>;
}

/** Undefined for any other request, and where the application has a route of its own at this address. */
export function postedReadOf(runtime: Runtime, sent: HttpRequest, router: Router): PostedRead | undefined {
  if (sent.method !== "POST" || !PREFIX.test(sent.path)) return undefined;
  const methodsAt = (path: string): string[] => {
    const [, ...segments] = path.split("/").filter((segment) => segment !== "");
    const decoded = segments.map((segment) => unescape(segment));
    return router.methodsAt(readApiPath(runtime, decoded));
  };
  if (methodsAt(sent.path).includes("POST")) return undefined;
  const path = sent.path.replace(PREFIX, "/api");
  const request = { ...sent, method: "GET", path, body: () => Promise.resolve(new Uint8Array()) };
  return {
    request,
    async receive() {
      const methods = methodsAt(path);
      if (path === "/api" || (methods.length > 0 && !methods.includes("GET"))) {
        const message = msg`route.readsAlone: ${{ path: quote(path) }} takes no GET. This address is for reads alone: POST /api${{ prefix: POSTED_READ }}/items stands for GET /api/items.`;
        throw apiError("NOT_FOUND", message);
      }
      request.query = joinQueries(sent.query, await readBodyQuery(sent));
    },
  };
}
