import type { Call } from "../../http/call.js";
import type { HttpResponse } from "../../http/messages.js";
import type { ApiError } from "../../model/errors.js";
import { apiError, msg } from "../../model/message.js";
import type { ResourceModel } from "../../model/model.js";
import { exportFile } from "../export/export-file.js";
import { keyFor, newToken } from "../jobs/job.js";
import { downloadOf, readExportRequest } from "./export-request.js";
import { canStartJob, DOWNLOAD_SECONDS, prefersJob, startJob } from "./jobs.js";

// Half of what the gateway waits, which leaves time for the page that is being read.
const GATEWAY_MS = 15_000;

class OutOfTime extends Error {}

const tooLarge = (): ApiError =>
  apiError(
    "TOO_LARGE",
    msg`export.tooLarge: The export is too large for one request here. Export it in parts, with a filter.`,
  );

/** Where a response cannot stream: in its body if it fits, else through the bucket, and as a job if that takes long. */
async function sendWhole(
  call: Call,
  resource: ResourceModel,
  pieces: AsyncGenerator<Uint8Array>,
  download: ReturnType<typeof downloadOf>,
  deadline: number,
): Promise<HttpResponse | Uint8Array> {
  const next = async (): Promise<Uint8Array | undefined> => {
    const { done, value } = await pieces.next();
    if (!done && Date.now() > deadline) throw new OutOfTime();
    return done ? undefined : value;
  };
  const taken: Uint8Array[] = [];
  // Bytes travel as base64.
  let room = (call.request.responseBytes ?? Infinity) * 0.75;
  try {
    while (room >= 0) {
      const piece = await next();
      if (!piece) return Buffer.concat(taken);
      taken.push(piece);
      room -= piece.length;
    }
    const storage = await call.runtime.storage();
    if (!storage.links) throw tooLarge();
    if (prefersJob(call)) throw new OutOfTime();
    const key = `${keyFor(newToken())}.export`;
    const all = async function* (): AsyncGenerator<Uint8Array> {
      yield* taken.splice(0);
      for (let piece = await next(); piece; piece = await next()) yield piece;
    };
    await storage.write(key, all());
    const location = await storage.links.download(key, download, DOWNLOAD_SECONDS);
    return { status: 303, headers: { location, "cache-control": "no-store" } };
  } catch (error) {
    if (!(error instanceof OutOfTime)) throw error;
    if (!canStartJob(call)) throw tooLarge();
    return startJob(call, resource, { kind: "export", query: call.request.query });
  }
}

export async function respondToExport(resource: ResourceModel, call: Call): Promise<HttpResponse> {
  const { request, runtime } = call;
  const deadline = runtime.settings.onLambda ? Date.now() + GATEWAY_MS : Infinity;
  const asked = readExportRequest(resource, request.query);
  const pieces = await exportFile(call.context, resource, asked);
  const download = downloadOf(resource, asked);
  const { type, disposition } = download;
  const headers = { "content-type": type, "content-disposition": disposition, "cache-control": "no-store" };
  if (request.method === "HEAD") return { status: 200, headers };
  if (request.stream) return { status: 200, headers, stream: pieces };
  const sent = await sendWhole(call, resource, pieces, download, deadline);
  return sent instanceof Uint8Array ? { status: 200, headers, body: sent } : sent;
}
