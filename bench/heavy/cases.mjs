// Each case has the papers that it needs, and gives the outcomes of its requests. With `served`, none may be an error.
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { seeded } from "../lib/random.mjs";
import { times } from "../lib/times.mjs";
import { inTurns, raw, send } from "./clients.mjs";

const MIB = 1024 * 1024;
const random = seeded("heavy");
const atOnce = (count, sendOne) => Promise.all(times(count, sendOne));
const graphql = (url, query, variables) => send(`${url}/graphql`, "POST", { query, variables });
const aliases = (count, field) => times(count, (n) => `a${n}: ${field}`).join(" ");
const head = (more) =>
  `POST /api/folders HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n${more}\r\n\r\n`;

// One letter outside Latin-1 doubles what a string takes in the heap.
const BOOKS = { count: 1_000, start: "€", unit: "a", length: 40_000 };
const TOMES = { count: 46, start: "", unit: "語", length: 1_000_000 };
const SLIPS = { count: 1_000, start: "", unit: "a", length: 1 };

function inOneByteChunks(url, bytes) {
  const chunks = Buffer.alloc(bytes * 6, "1\r\n \r\n");
  return raw(url, head("Transfer-Encoding: chunked"), chunks, 'c\r\n{"name":"a"}\r\n0\r\n\r\n').read();
}

async function leaveHanging(url, clients) {
  await Promise.race([Promise.all(clients.map(({ written }) => written)), sleep(10_000)]);
  await sleep(2_000);
  const beside = await send(`${url}/api/folders`, "POST", { name: "beside" });
  for (const { socket } of clients) socket.destroy();
  return [beside];
}

async function followPages(url, count) {
  const ids = [];
  for (let after = ""; after !== "&after=null";) {
    const page = await (await fetch(`${url}/api/papers?limit=1000${after}`)).json();
    ids.push(...page.data.map(({ id }) => id));
    after = `&after=${page.next}`;
  }
  assert.equal(new Set(ids).size, count);
  assert.equal(ids.length, count);
  return [{ outcome: "200" }];
}

async function exported(url, query, leastBytes) {
  const result = await send(`${url}/api/papers/export?${query}`);
  assert(result.outcome !== "200" || result.bytes >= leastBytes, `only ${result.bytes} bytes`);
  return result;
}

const somePath = () =>
  times(random.between(5, 7), () => random.pick(["firstPredecessor", "secondPredecessor"])).join(".");
const someFields = () => random.shuffled(times(40, (n) => `f${n}`)).slice(0, random.between(20, 40));
const csv = (bytes) => `place\n${"1\n".repeat(bytes / 2 - 10)}x\n`;
const wideCsv = (bytes) =>
  `${times(40, (n) => `f${n}`).join()}\n${`${times(40, () => 7).join()}\n`.repeat(bytes / 80 - 10)}x\n`;

export const CASES = {
  "A 2 MB body in one-byte chunks": { served: true, run: async (url) => [await inOneByteChunks(url, 2e6)] },
  "100 bodies of 50 kB in one-byte chunks": {
    served: true,
    run: (url) => atOnce(100, () => inOneByteChunks(url, 5e4)),
  },
  "A write beside 200 unfinished bodies of 4 MiB": {
    served: true,
    run(url) {
      const body = Buffer.alloc(4 * MIB - 1, " ");
      return leaveHanging(
        url,
        times(200, () => raw(url, head(`Content-Length: ${4 * MIB}`), body)),
      );
    },
  },
  "A write beside 3,000 unfinished bodies with 120 kB of headers": {
    served: true,
    run(url) {
      const padded = Buffer.from(head(`Content-Length: 10\r\nX-Padding: ${"x".repeat(120_000)}`));
      return leaveHanging(
        url,
        times(3_000, () => raw(url, padded)),
      );
    },
  },
  "40 creates of 3 MB at once": {
    run: (url) => atOnce(40, () => send(`${url}/api/papers`, "POST", { text: "語".repeat(1e6) })),
  },
  "40 bodies of 250,000 JSON values at once": {
    run: (url) => atOnce(40, () => send(`${url}/api/papers`, "POST", `{"text":[${"{},".repeat(249_000)}{}]}`)),
  },
  "10 lists of 1,000 records of 40 kB at once": {
    papers: BOOKS,
    served: true,
    run: (url) => atOnce(10, () => send(`${url}/api/papers?limit=1000`)),
  },
  "100 of them, on both APIs": {
    papers: BOOKS,
    run: (url) =>
      atOnce(100, (n) =>
        n % 2 ? send(`${url}/api/papers?limit=1000`) : graphql(url, "{ papers(limit: 1000) { nodes { text } } }"),
      ),
  },
  "All their pages in turn": { papers: BOOKS, served: true, run: (url) => followPages(url, BOOKS.count) },
  "A write beside 100 clients that never read such a list": {
    papers: BOOKS,
    served: true,
    run: (url) =>
      leaveHanging(
        url,
        times(100, () => raw(url, "GET /api/papers?limit=1000 HTTP/1.1\r\nHost: localhost\r\n\r\n")),
      ),
  },
  "A record that includes 20 MB, and one that includes 40 MB": {
    papers: BOOKS,
    run: (url) => atOnce(2, (n) => send(`${url}/api/folders/1?include[papers][limit]=${500 * (n + 1)}`)),
  },
  "100 aliases of such a list, and of its text": {
    papers: BOOKS,
    run: async (url) => [
      await graphql(url, `{ ${aliases(100, "papers(limit: 1000) { nodes { text } }")} }`),
      await graphql(url, `{ papers(limit: 1000) { nodes { ${aliases(100, "text")} } } }`),
    ],
  },
  "10 lists of control characters, which JSON writes sixfold": {
    papers: { ...BOOKS, unit: "\u0001" },
    run: (url) => atOnce(10, () => send(`${url}/api/papers?limit=1000`)),
  },
  "A record that includes 20 MB of them": {
    papers: { ...BOOKS, unit: "\u0001" },
    run: async (url) => [await send(`${url}/api/folders/1?include[papers][limit]=500`)],
  },
  "Exports of them: sorted JSON, xlsx": {
    papers: { ...BOOKS, count: 25, unit: "\u0001", length: 300_000 },
    served: true,
    run: async (url) => [await exported(url, "format=json&sort=-place", 44e6), await exported(url, "format=xlsx", 1e4)],
  },
  "Exports of 46 records of 3 MB: CSV, sorted JSON, xlsx": {
    papers: TOMES,
    served: true,
    run: async (url) => [
      await exported(url, "format=csv", 138e6),
      await exported(url, "format=json&sort=-place", 138e6),
      await exported(url, "format=xlsx", 1e5),
    ],
  },
  "10 such exports at once": { papers: TOMES, run: (url) => atOnce(10, () => exported(url, "format=csv", 138e6)) },
  "All pages of those records": { papers: TOMES, served: true, run: (url) => followPages(url, TOMES.count) },
  "46 updates of them at once": {
    papers: TOMES,
    run: (url) => atOnce(46, (n) => send(`${url}/api/papers/${n + 1}`, "PATCH", { place: -n })),
  },
  "One batch that updates them all": {
    papers: TOMES,
    async run(url) {
      const operations = times(46, (n) => ({ op: "update", resource: "papers", id: n + 1, data: { place: 100 + n } }));
      return [await send(`${url}/api/batch`, "POST", { operations })];
    },
  },
  "10 reads of 290,000 small rows at once, on both APIs": {
    papers: SLIPS,
    run: (url) =>
      atOnce(10, (n) =>
        n % 2
          ? send(`${url}/api/papers?limit=1000&include[folder][include][papers][limit]=290`)
          : graphql(
              url,
              "{ papers(limit: 1000) { nodes { folder { papers(limit: 290) { id place text folderId } } } } }",
            ),
      ),
  },
  "The same under 100 aliases": {
    papers: SLIPS,
    run: async (url) => [
      await graphql(
        url,
        `{ papers(limit: 1000) { nodes { folder { papers(limit: 290) { ${aliases(100, "id")} } } } } }`,
      ),
    ],
  },
  "Deleting a parent with 3,000 children of 50 kB": {
    papers: { ...BOOKS, count: 3_000, length: 50_000 },
    served: true,
    run: async (url) => [await send(`${url}/api/folders/1`, "DELETE")],
  },
  "8 imports of 4 MiB at once, each with a bad last row": {
    run: (url) =>
      atOnce(8, (n) =>
        n % 2
          ? send(`${url}/api/papers/import`, "POST", csv(2e6), "text/csv")
          : send(`${url}/api/wides/import`, "POST", wideCsv(4e6), "text/csv"),
      ),
  },
  "2,500 reads of up to 1,500 fields that never repeat, in URLs of 100 kB": {
    served: true,
    run: (url) =>
      inTurns(2_500, 4, () =>
        send(
          `${url}/api/wides?include=${times(random.between(1, 4), somePath).join()}&fields=${someFields().join()}&filter={${"+".repeat(100_000)}}`,
        ),
      ),
  },
  "2,500 GraphQL queries of 20 kB that never repeat": {
    served: true,
    run: (url) =>
      inTurns(2_500, 4, (n) => {
        const fields = someFields().join(" ");
        return graphql(url, `{ wide(id: 1) { ${fields} firstPredecessor { ${fields} } } } # € ${n}`.padEnd(19_000));
      }),
  },
};
