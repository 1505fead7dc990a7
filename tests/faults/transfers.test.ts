/** @own-sandbox */
// The Node server alone, with clients that send and read in unkind ways.
import { once } from "node:events";
import { connect, type Socket } from "node:net";
import { afterAll, afterEach, beforeAll, expect, jest, test } from "@jest/globals";
import { listen, type NodeServer } from "../../engine/host/node-server.js";
import { json } from "../../engine/http/messages.js";
import { jsonLog } from "../../engine/log.js";
import { LIMITS } from "../../engine/model/limits.js";
import { MemoryBudget } from "../../engine/records/limits/memory-budget.js";

const MIB = 1024 * 1024;
const memory = new MemoryBudget(64 * MIB);
const sockets: Socket[] = [];
let server: NodeServer;
let reading = 0;

beforeAll(async () => {
  server = await listen({ host: "127.0.0.1", port: 0 }, { log: jsonLog(console.error), app: { routes: [] } }, memory);
  server.serve(
    async (request) => {
      if (request.path === "/large") return { status: 200, headers: {}, body: "x".repeat(24 * MIB) };
      if (request.path === "/chunks") {
        const chunks = [];
        for await (const chunk of request.stream!()) chunks.push(chunk);
        return json(200, { chunks: chunks.length, text: Buffer.concat(chunks).toString() });
      }
      reading++;
      const body = await request
        .body(request.path === "/import" ? 100 * MIB : LIMITS.bodyBytes)
        .finally(() => reading--);
      return json(200, { bytes: body.length });
    },
    async () => {},
  );
});
afterAll(() => server.close());
afterEach(async () => {
  jest.restoreAllMocks();
  for (const socket of sockets.splice(0)) socket.destroy();
  await untilHeld(0);
});

function isFree(bytes: number) {
  const fits = memory.take(bytes, true);
  if (fits) memory.giveBack(bytes);
  return fits;
}
async function until(holds: () => boolean) {
  while (!holds()) await new Promise((resolve) => setTimeout(resolve, 5));
}
const untilHeld = (bytes: number) => until(() => isFree(memory.bytes - bytes) && !isFree(memory.bytes - bytes + 1));

function open(head: string) {
  const socket = connect(Number(new URL(server.url).port), "127.0.0.1").on("error", () => {});
  sockets.push(socket);
  socket.write(`${head}\r\nHost: localhost\r\nConnection: close\r\n\r\n`);
  return socket;
}
const responseOf = async (socket: Socket) => Buffer.concat(await socket.toArray()).toString();
const firstLineOf = async (socket: Socket) => String((await once(socket, "data"))[0]).split("\r\n")[0];
const post = (path: string, bytes: number) => fetch(server.url + path, { method: "POST", body: Buffer.alloc(bytes) });
function sendAllButOne(bytes: number) {
  const socket = open(`POST / HTTP/1.1\r\nContent-Length: ${bytes + 1}`);
  socket.write(Buffer.alloc(bytes));
  return socket;
}

/** Gives a function that lets the five seconds pass after which a client's pace is judged. */
function controlPace() {
  const spy = jest.spyOn(globalThis, "setInterval");
  return () => {
    for (const [position, [judge]] of spy.mock.calls.entries())
      if (!(spy.mock.results[position].value as any)._destroyed) (judge as () => void)();
  };
}

test("a body in one-byte chunks arrives whole, in few pieces", async () => {
  const text = Array.from({ length: 20_000 }, (_, n) => n).join(",");
  const socket = open("POST /chunks HTTP/1.1\r\nTransfer-Encoding: chunked");
  const large = "y".repeat(2_000);
  const bytes = (part: string) => part.replace(/./g, "1\r\n$&\r\n");
  socket.write(`${bytes(text)}${large.length.toString(16)}\r\n${large}\r\n${bytes("end")}0\r\n\r\n`);
  const received = JSON.parse((await responseOf(socket)).split("\r\n\r\n")[1]);
  expect(received.text === `${text}${large}end`).toBe(true);
  expect(received.chunks).toBeLessThan(30);
});

test("unfinished bodies count, small ones pass them, and those that stall make room", async () => {
  const judge = controlPace();
  const stalled = Array.from({ length: 8 }, () => sendAllButOne(LIMITS.bodyBytes - 1));
  await untilHeld(8 * (LIMITS.bodyBytes - 1));
  const refused = await post("/", MIB);
  expect([refused.status, (await refused.json()).detail]).toEqual([
    503,
    expect.stringContaining("33554432 bytes of bodies"),
  ]);
  expect((await post("/", 100)).status).toBe(200);

  judge();
  judge();
  for (const socket of stalled) expect(await firstLineOf(socket)).toContain("503");
  expect((await post("/", MIB)).status).toBe(200);
});

test("a slow client is left alone while nobody is short of memory", async () => {
  const judge = controlPace();
  const socket = sendAllButOne(MIB);
  await untilHeld(MIB);
  jest.spyOn(memory, "isShort", "get").mockReturnValue(false);
  judge();
  judge();
  socket.write("!");
  expect(await responseOf(socket)).toContain(`{"bytes":${MIB + 1}}`);
});

test("past the limit of unfinished bodies, the oldest is given up", async () => {
  jest.replaceProperty<any, "unfinishedBodies">(LIMITS, "unfinishedBodies", 3);
  const waiting = [];
  for (const count of [1, 2, 3]) {
    waiting.push(sendAllButOne(10));
    await until(() => reading === count);
  }
  expect((await post("/", 10)).status).toBe(200);
  expect(await firstLineOf(waiting[0])).toContain("503");
  waiting[1].write("!");
  expect(await firstLineOf(waiting[1])).toContain("200");
});

test("a request that is refused before its body has come is not kept without end", async () => {
  jest.replaceProperty<any, "unfinishedBodies">(LIMITS, "unfinishedBodies", 2);
  const keptOpen = (more = "") => {
    const socket = connect(Number(new URL(server.url).port), "127.0.0.1").on("error", () => {});
    sockets.push(socket);
    socket.write(`POST / HTTP/1.1\r\nHost: localhost\r\nContent-Length: ${LIMITS.bodyBytes + 1}${more}\r\n\r\n`);
    return socket;
  };
  // The response ends only when the server hangs up.
  expect(await responseOf(keptOpen(`\r\nX-Padding: ${"x".repeat(100_000)}`))).toMatch(/^HTTP\/1.1 413/);
  const oldest = keptOpen();
  const closed = once(oldest, "close");
  expect(await firstLineOf(oldest)).toContain("413");
  const others = [keptOpen(), keptOpen()];
  await Promise.all([closed, ...others.map(firstLineOf)]);
  expect(others.map(({ destroyed }) => destroyed)).toEqual([false, false]);
});

test("a file to import is not refused for its own size", async () => {
  const bytes = LIMITS.bodyBytesAtOnce + MIB;
  expect(await (await post("/import", bytes)).json()).toEqual({ bytes });
});

test("a response counts until it is read, and a client that does not read is dropped when memory is short", async () => {
  const judge = controlPace();
  const [reader, idler] = [open("GET /large HTTP/1.1"), open("GET /large HTTP/1.1")];
  await untilHeld(48 * MIB);
  expect((await responseOf(reader)).length).toBeGreaterThan(24 * MIB);
  await untilHeld(24 * MIB);

  await until(() => (judge(), isFree(memory.bytes)));
  expect((await responseOf(idler).catch(() => "")).length).toBeLessThan(24 * MIB);
});

test.each(["hangs up", "stays"])(
  "responses that are queued on one connection are let go when their client %s",
  async (how) => {
    const judge = controlPace();
    const socket = connect(Number(new URL(server.url).port), "127.0.0.1").on("error", () => {});
    sockets.push(socket);
    socket.write("GET /large HTTP/1.1\r\nHost: localhost\r\n\r\n".repeat(2));
    await untilHeld(48 * MIB);
    if (how === "hangs up") socket.destroy();
    await until(() => (how === "stays" && judge(), isFree(memory.bytes)));
    expect((await post("/", MIB)).status).toBe(200);
  },
);
