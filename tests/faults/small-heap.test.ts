// Short forms of bench/heavy.mjs, against a heap so small that less input would fill it.
import { connect } from "node:net";
import { join } from "node:path";
import { afterAll, afterEach, beforeAll, expect, test } from "@jest/globals";
import { HARICOT, launch, type Launched, ROOT, scratchFolder } from "../host/process.js";
import { describeOnInRelease, TARGETS, type TestDatabase } from "../support/databases.js";

describeOnInRelease(
  TARGETS.filter(({ name }) => name === "postgres"),
  "a server with a 64 MB heap",
  (target) => {
    let database: TestDatabase;
    let server: Launched;
    let url: string;
    beforeAll(async () => {
      database = await target.create();
      server = launch([process.execPath, "--max-old-space-size=64", HARICOT, "start"], {
        cwd: join(ROOT, "bench/heavy"),
        env: { ...database.env, PORT: "0", DATA_DIR: scratchFolder() },
      });
      [, url] = await server.printed(/Panel +(http:\S+)\/admin/);
    });
    afterEach(async () => expect((await fetch(`${url}/api/folders`)).status).toBe(200));
    afterAll(async () => {
      server.signalGroup("SIGKILL");
      await server.exit;
      await database.drop();
    });

    test("takes a body in one-byte chunks", async () => {
      const socket = connect(Number(new URL(url).port), "127.0.0.1");
      const head =
        "Host: localhost\r\nConnection: close\r\nContent-Type: application/json\r\nTransfer-Encoding: chunked";
      socket.write(`POST /api/folders HTTP/1.1\r\n${head}\r\n\r\n${"1\r\n \r\n".repeat(600_000)}`);
      socket.write('c\r\n{"name":"a"}\r\n0\r\n\r\n');
      expect(Buffer.concat(await socket.toArray()).toString()).toMatch(/^HTTP\/1.1 201/);
    });

    test("refuses an import that it cannot hold, and takes the next", async () => {
      const send = async (rows: number) => {
        const body = `place\n${"1\n".repeat(rows)}`;
        return (await fetch(`${url}/api/papers/import`, { method: "POST", body })).json();
      };
      expect(await send(900_000)).toMatchObject({ status: 413, detail: expect.stringContaining("heap of 64 MiB") });
      expect(await send(10)).toEqual({ created: 10, updated: 0 });
    });

    test("serves wide reads that never repeat, in long URLs", async () => {
      for (let n = 0; n < 400; n++) {
        const path = Array.from({ length: 8 }, (_, bit) => ((n >> bit) & 1 ? "firstPredecessor" : "secondPredecessor"));
        const query = `include=${path.join(".")}&fields=f${n >> 8}&filter={${"+".repeat(120_000)}}`;
        expect(await (await fetch(`${url}/api/wides?${query}`)).json()).toEqual({ data: [], next: null });
      }
    });
  },
);
