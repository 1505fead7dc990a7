// node bench/live-load.mjs [postgres] [mysql]: many subscribers resume over very large changes, on a 256 MB heap.
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import WebSocket from "ws";
import { withDatabase } from "./lib/databases.mjs";
import { post, signIn, startServer } from "./lib/haricot.mjs";
import { isRunning, stop, usageOf } from "./lib/processes.mjs";
import { median, table, whole } from "./lib/report.mjs";

const UPDATES = 30;
const READERS = 30;
const STOPPED = 60;
const PATIENCE_MS = 240_000;
const SELECTION = "bookChanged(after: $after) { record { price description } }";

/** Gives the socket, and the cursor for now. It parses nothing that it gets, to leave the processor to the server. */
async function connect(url, headers) {
  const socket = new WebSocket(`${url.replace("http", "ws")}/graphql`, "graphql-transport-ws", {
    skipUTF8Validation: true,
  });
  socket.on("error", () => {});
  await once(socket, "open");
  socket.send(JSON.stringify({ type: "connection_init", payload: headers }));
  const { cursor } = JSON.parse((await once(socket, "message"))[0]).payload;
  const subscribe = (selection, after) => {
    const payload = { query: `subscription ($after: String) { ${selection} }`, variables: { after } };
    socket.send(JSON.stringify({ type: "subscribe", id: "1", payload }));
  };
  return { socket, cursor, subscribe };
}

async function readAll(url, headers, parameter, start, goesOn) {
  let count = 0;
  for (let [next, more] = [start, true]; more;) {
    const response = await fetch(`${url}&${parameter}=${next}`, { headers });
    const page = await response.json();
    if (!response.ok) throw new Error(`${url}: ${page.detail}`);
    [count, next, more] = [count + page.data.length, page.next, goesOn(page)];
  }
  return count;
}

async function measure(server) {
  const { url } = server;
  const admin = await signIn(url);
  const { id } = await post(`${url}/api/books`, { name: "Large", price: "0" }, admin);
  const cursors = [];
  // Each of the first entries holds 6 MB. The later ones are small, and name a record of 3 MB.
  for (let n = 0; n < UPDATES; n++) {
    cursors.push((await (await fetch(`${url}/api/changes`, { headers: admin })).json()).next);
    const description = n < UPDATES * 0.8 ? String.fromCodePoint(0x4e00 + n).repeat(1_000_000) : undefined;
    const request = { method: "PATCH", headers: { ...admin, "content-type": "application/json" } };
    await fetch(`${url}/api/books/${id}?fields=id`, {
      ...request,
      body: JSON.stringify({ price: `${n + 1}`, description }),
    });
  }

  const bystander = await connect(url, admin);
  bystander.subscribe("personChanged(after: $after) { id }", bystander.cursor);
  let [events, missing] = [0, 0];
  for (let n = 0; n < STOPPED + READERS; n++) {
    const { socket, subscribe } = await connect(url);
    // No two that have stopped share a payload.
    subscribe(n < STOPPED ? `a${n}: ${SELECTION}` : SELECTION, cursors[n % UPDATES]);
    if (n < STOPPED) socket.pause();
    else {
      events += UPDATES - (n % UPDATES);
      missing += UPDATES - (n % UPDATES);
      socket.on("message", (data) => (missing -= data.length > 3_000_000 ? 1 : 0));
    }
  }
  const [began, waits] = [performance.now(), []];
  let megabytes = 0;
  // oxlint-disable-next-line no-unmodified-loop-condition -- the sockets count it down
  while (missing > 0) {
    if (!isRunning(server) || performance.now() - began > PATIENCE_MS) throw new Error(`${missing} events never came.`);
    const [sent, arrival] = [
      performance.now(),
      once(bystander.socket, "message", { signal: AbortSignal.timeout(20_000) }),
    ];
    await Promise.all([post(`${url}/api/persons`, { name: "A", surname: "B" }, admin), arrival]);
    waits.push(performance.now() - sent);
    megabytes = Math.max(megabytes, usageOf(server).megabytes);
    await sleep(100);
  }
  const seconds = (performance.now() - began) / 1000;
  const hasNext = ({ next }) => next !== null;
  const counts = [
    await readAll(`${url}/api/changes?resource=books`, admin, "after", cursors[0], ({ more }) => more),
    (await readAll(`${url}/api/books/${id}/history?limit=200`, admin, "after", "", hasNext)) - 1,
    await readAll(`${url}/api/history?action=update&resource=books&limit=200`, admin, "after", "", hasNext),
  ];
  if (counts.some((count) => count !== UPDATES)) throw new Error(`The pages held ${counts.join(", ")} changes.`);
  return [events, seconds, median(waits), Math.max(...waits), megabytes].map(whole);
}

const asked = ["postgres", "mysql"].filter((name) => process.argv.includes(name));
const rows = [];
for (const dialect of asked.length > 0 ? asked : ["postgres", "mysql"]) {
  await withDatabase(dialect, async ({ url }) => {
    // From a folder with no .env, so that no other database is named.
    const cwd = mkdtempSync(join(tmpdir(), "haricot-bench-"));
    const env = { PATH: process.env.PATH, DATABASE_URL: url, PORT: "0" };
    const server = await startServer({ cwd, env }, ["--max-old-space-size=256"]);
    try {
      rows.push([dialect, ...(await measure(server))]);
    } catch (error) {
      console.error(dialect, error.message, server.err.slice(0, 600), server.out.slice(-600));
      process.exitCode = 1;
    } finally {
      await stop(server);
      rmSync(cwd, { recursive: true });
    }
  });
}
const head = ["", "events of 3 MB", "seconds", "another's p50, ms", "at worst", "resident MiB"];
table(`${READERS} subscribers resume from different cursors, and ${STOPPED} more stop reading:`, head, rows);
process.exit();
