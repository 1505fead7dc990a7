import assert from "node:assert/strict";
import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { BENCH } from "./prepare.mjs";
import { isRunning, launch, run, sql, usageOf } from "./processes.mjs";

const NEW_ITEM = {
  name: "New item",
  model: "New model",
  price: 9.99,
  qty: 1,
  datemod: "2024-01-01T00:00:00.000Z",
  ownerId: 7,
};
export const IDS = Array.from({ length: 1000 }, (_, n) => n * 97 + 1);
const INPUTS = { get: IDS, list: [null], nested: [null], create: [NEW_ITEM] };
export const WORKLOADS = Object.keys(INPUTS);

const rowsIn = async ({ db }, tail) =>
  JSON.parse(
    await sql(
      db,
      `select json_agg(r) from (select i.*, to_json(p) as owner from item i join person p on p.id = i.owner_id ${tail}) r`,
    ),
  );

/** A cell is one workload through one of a target's APIs. */
export async function cellsOf(target) {
  const list = await rowsIn(target, "where qty >= 500 order by price desc limit 25");
  const expected = { get: await rowsIn(target, `where i.id = ${IDS[0]}`), list, nested: list };
  return Object.entries(target.apis).flatMap(([api, workloads]) =>
    WORKLOADS.filter((name) => workloads[name]).map((workload) => ({
      target,
      api,
      workload,
      ...workloads[workload],
      inputs: INPUTS[workload],
      expected: expected[workload],
      runs: [],
    })),
  );
}

function build({ target, request }, input) {
  const { path, body } = request(input);
  const text = body ? JSON.stringify(body) : "";
  const headers = { host: `127.0.0.1:${target.port}`, ...target.headers };
  if (body) Object.assign(headers, { "content-type": "application/json", "content-length": Buffer.byteLength(text) });
  return { method: body ? "POST" : "GET", path, headers, text };
}

/** Compares one response, field by field, with the database. */
export async function check(cell) {
  const { target, workload } = cell;
  const label = `${target.name} ${cell.api} ${workload}`;
  const { text, ...request } = build(cell, cell.inputs[0]);
  const sent = http.request({
    ...request,
    host: "127.0.0.1",
    port: target.port,
    agent: false,
    signal: AbortSignal.timeout(30_000),
  });
  const [response] = await once(sent.end(text), "response");
  const raw = Buffer.concat(await response.toArray()).toString();
  assert(
    response.statusCode < 300 && !raw.includes('"errors":'),
    `${label}: ${response.statusCode} ${raw.slice(0, 500)}`,
  );

  const normal = (row) => ({
    id: Number(row.id),
    name: row.name,
    model: row.model,
    price: Number(row.price),
    qty: row.qty,
    datemod: +new Date(row.datemod),
    owner: workload === "nested" && [row.owner.name, row.owner.surname],
  });
  const rows = [cell.check(JSON.parse(raw))].flat().map(normal);
  let { expected } = cell;
  if (workload === "create") {
    expected = [{ ...NEW_ITEM, id: rows[0].id, ...(target.stampsDatemod && { datemod: rows[0].datemod }) }];
    const stored = await rowsIn(target, `where i.id = ${rows[0].id} and p.id = ${NEW_ITEM.ownerId}`);
    assert.deepEqual(stored.map(normal), rows, `${label}: the stored row differs from the response`);
  }
  assert.deepEqual(rows, expected.map(normal), `${label}: wrong rows ${raw.slice(0, 500)}`);
}

/** Starts the cell's server, and gives the milliseconds from spawn to the first correct response. */
export async function start(cell) {
  const { target } = cell;
  const began = performance.now();
  target.server = launch(target.start[0], target.start.slice(1), target.settings);
  for (;;) {
    try {
      await check(cell);
      return performance.now() - began;
    } catch (error) {
      if (!isRunning(target.server) || performance.now() - began > 60_000) {
        throw new Error(`no correct response: ${error.message}\n${target.server.out}${target.server.err}`, {
          cause: error,
        });
      }
      await sleep(5);
    }
  }
}

/** Gives requests a second, p99, error counts, and the server's CPU microseconds for each request. */
export async function load(cell, seconds, connections = 16) {
  const { target } = cell;
  const file = join(target.dir, ".requests");
  const requests = cell.inputs.map((input) => {
    const { method, path, headers, text } = build(cell, input);
    return [`${method} ${path} HTTP/1.1`, ...Object.entries(headers).map((pair) => pair.join(": ")), "", text].join(
      "\r\n",
    );
  });
  fs.writeFileSync(file, requests.join("\0"));
  const before = usageOf(target.server);
  const printed = await run("wrk", [
    "-t1",
    `-c${connections}`,
    `-d${seconds}s`,
    "--timeout",
    "10s",
    "-s",
    join(BENCH, "load.lua"),
    `http://127.0.0.1:${target.port}`,
    "--",
    file,
  ]);
  const result = JSON.parse(printed.split("\n").at(-1));
  const cpu = ((usageOf(target.server).cpuSeconds - before.cpuSeconds) * 1e6) / result.requests;
  if (cell.workload === "create")
    await sql(target.db, "delete from item where id > 100000", "vacuum item", ...(target.afterCreate ?? []));
  return { ...result, cpu };
}
