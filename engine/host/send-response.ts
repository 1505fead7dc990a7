import type { ServerResponse } from "node:http";
import { pipeline } from "node:stream/promises";
import type { HttpResponse } from "../http/messages.js";
import type { Shortfall } from "../http/request-log.js";
import { ApiError } from "../model/errors.js";
import type { MemoryBudget } from "../records/limits/memory-budget.js";
import { Pace } from "./pace.js";

/** The socket's own buffer takes about this much at once. */
const SLICE_BYTES = 64 * 1024;

type Pieces = Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

/** A large piece counts towards the budget until the client has taken it. Slices show how far that has got. */
async function* inSlices(pieces: Pieces, reply: ServerResponse, memory: MemoryBudget): AsyncGenerator<Uint8Array> {
  for await (const piece of pieces) {
    if (piece.length <= SLICE_BYTES) {
      yield piece;
      continue;
    }
    memory.force(piece.length);
    const pace = new Pace(memory, () => reply.req.socket.destroy());
    try {
      for (let start = 0; start < piece.length; start += SLICE_BYTES) {
        yield piece.subarray(start, start + SLICE_BYTES);
        pace.note(SLICE_BYTES);
      }
    } finally {
      pace.stop();
      memory.giveBack(piece.length);
    }
  }
}

/** Node never closes a response that is queued behind another on its connection, and its stream would wait for ever. */
function closeWithConnection(reply: ServerResponse): void {
  const { socket } = reply.req;
  const close = (): void => void reply.emit("close");
  if (socket.destroyed) return void setImmediate(close);
  socket.setMaxListeners(0).once("close", close);
  reply.once("socket", () => socket.off("close", close));
}

/** `onEnd` is called once: at once for a small response, and otherwise when its last piece has gone or cannot go. */
export function sendResponse(
  reply: ServerResponse,
  response: HttpResponse,
  memory: MemoryBudget,
  onEnd: (incomplete?: Shortfall) => void,
): void {
  const { status, headers, body, stream, cookies } = response;
  const length = body === undefined ? 0 : Buffer.byteLength(body);
  if (!stream && status !== 204 && status !== 304) headers["content-length"] = String(length);
  if (cookies) reply.setHeader("set-cookie", cookies);
  reply.writeHead(status, headers);
  if (!stream && length <= SLICE_BYTES) {
    const isGone = reply.req.socket.destroyed;
    reply.end(body);
    return onEnd(isGone ? "abandoned" : undefined);
  }
  // As bytes, it waits for the client outside the heap.
  const pieces = stream ?? [typeof body === "string" ? Buffer.from(body) : (body as Uint8Array)];
  // A stream that fails cuts the connection, so that half a response is not taken for the whole.
  pipeline(inSlices(pieces, reply, memory), reply).then(
    () => onEnd(),
    (error: unknown) => {
      reply.destroy();
      // The handler makes an ApiError of whatever its stream throws.
      onEnd(error instanceof ApiError ? "failed" : "abandoned");
    },
  );
  if (!reply.socket) closeWithConnection(reply);
}
