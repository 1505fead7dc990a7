import { readFile } from "node:fs/promises";
import { extname, join } from "node:path";
import { promisify } from "node:util";
import { gzip } from "node:zlib";
import type { HttpResponse } from "../http/messages.js";
import { methodNotAllowed } from "../http/problem.js";
import { apiError, msg } from "../model/message.js";
import type { Pages } from "./handler.js";
import { cacheControlOf, contentTypeOf } from "./page-files.js";
import { PAGE_POLICY } from "./security-headers.js";

const SAFE_SEGMENT = /^[\w-][\w.-]{0,200}$/;
const COMPRESSIBLE = /^text\/|javascript|json|svg/;

async function read(path: string): Promise<Buffer | undefined> {
  try {
    return await readFile(path);
  } catch (error) {
    if (["ENOENT", "EISDIR", "ENOTDIR", "ENAMETOOLONG"].includes((error as NodeJS.ErrnoException).code ?? ""))
      return undefined;
    throw error;
  }
}

/** Serves the built pages, with the custom files over them. Any address that names no file is one of the panel's screens. */
export function folderPages(folder: string, custom?: ReadonlyMap<string, Uint8Array>): Pages {
  // An asset's name holds a hash of its content, so what is compressed once stays right.
  const compressed = new Map<string, Promise<Buffer>>();

  return {
    async file(segments, { method, headers }): Promise<HttpResponse> {
      if (method !== "GET" && method !== "HEAD") return methodNotAllowed(["GET"]);
      // An application may have a resource `Asset`, whose screens are under the same word.
      const isAsset = segments[0] === "assets";
      const isFile = (isAsset || segments.length === 1) && extname(segments.at(-1) ?? "") !== "";
      const names = isFile ? segments : ["index.html"];
      const path = join(folder, ...names);
      const body = names.every((name) => SAFE_SEGMENT.test(name))
        ? (custom?.get(names.join("/")) ?? (await read(path)))
        : undefined;
      if (!body) {
        const message = isFile
          ? msg`page.noFile: There is no such file.`
          : msg`page.notBuilt: The panel is not built. Run npm run build.`;
        throw apiError("NOT_FOUND", message);
      }

      const type = contentTypeOf(path);
      const own = {
        "content-type": type,
        "cache-control": cacheControlOf(names.join("/")),
        "content-security-policy": PAGE_POLICY,
        "referrer-policy": "same-origin",
        vary: "accept-encoding",
      };
      if (!(isAsset && isFile) || !COMPRESSIBLE.test(type) || !headers["accept-encoding"]?.includes("gzip"))
        return { status: 200, headers: own, body };
      if (!compressed.has(path)) compressed.set(path, promisify(gzip)(body));
      return { status: 200, headers: { ...own, "content-encoding": "gzip" }, body: await compressed.get(path) };
    },
  };
}
