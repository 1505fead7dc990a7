// Clients that count what they get, and keep little of it.
import { connect } from "node:net";
import { times } from "../lib/times.mjs";

/** Gives "200", or the status with the error's code. Anything else that goes wrong is thrown. */
export async function send(url, method = "GET", body, type = "application/json") {
  const text = typeof body === "object" ? JSON.stringify(body) : body;
  const response = await fetch(url, { method, body: text, headers: { "content-type": type } });
  let [start, bytes] = ["", 0];
  for await (const chunk of response.body ?? []) {
    if (bytes < 2_000) start += Buffer.from(chunk.subarray(0, 2_000)).toString();
    bytes += chunk.length;
  }
  const code = response.ok && !start.startsWith('{"errors"') ? undefined : /"code":"(\w+)"/.exec(start)?.[1];
  return { outcome: code ? `${response.status} ${code}` : String(response.status), bytes };
}

/** Writes the bytes as they are. `outcome` is the status, or "closed". */
export function raw(url, ...parts) {
  const socket = connect(Number(new URL(url).port), "127.0.0.1").on("error", () => {});
  const written = new Promise((done) => {
    for (const part of parts) socket.write(part);
    socket.write("", done);
    socket.on("close", done);
  });
  const read = () =>
    new Promise((done) => {
      socket.once("data", (chunk) => done({ outcome: String(chunk).split(" ")[1] }));
      socket.on("close", () => done({ outcome: "closed" }));
    });
  return { socket, written, read };
}

/** Sends `count` requests, `atOnce` at a time. */
export async function inTurns(count, atOnce, sendOne) {
  const results = [];
  let next = 0;
  await Promise.all(
    times(atOnce, async () => {
      while (next < count) results.push(await sendOne(next++));
    }),
  );
  return results;
}
