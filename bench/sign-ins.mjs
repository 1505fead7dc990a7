// node bench/sign-ins.mjs [WORD]: sign-ins, in small numbers and in floods, at a server with a 256 MB heap, while a
// signed-in user reads. WORD picks the cases whose names hold it. BENCH_CHECKOUT names another built checkout to run.
import { pbkdf2Sync, randomBytes } from "node:crypto";
import { Agent, request } from "node:http";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { argon2id, bcrypt } from "hash-wasm";
import { withDatabase } from "./lib/databases.mjs";
import { PASSWORD, signIn, startServer } from "./lib/haricot.mjs";
import { ROOT } from "./lib/prepare.mjs";
import { isRunning, peakMib, QUIET, stop } from "./lib/processes.mjs";
import { median, table, whole } from "./lib/report.mjs";

const SECONDS = 3;
const PATIENCE_MS = 45_000;
const FLOOD = 600;
const SIGN_IN_PLACES = 100;
const ACCOUNTS = 500;
const checkout = process.env.BENCH_CHECKOUT ?? ROOT;

// On a signal, it prints the event loop's longest stall since the last one.
const STALL_METER = `import { monitorEventLoopDelay } from "node:perf_hooks";
  const delays = monitorEventLoopDelay({ resolution: 5 });
  delays.enable();
  process.on("SIGUSR2", () => (console.log("stall", delays.max / 1e6), delays.reset()));`;

const salt = randomBytes(16);
const common = { password: PASSWORD, salt, outputType: "encoded" };
const argon2 = (mebibytes) =>
  argon2id({ ...common, memorySize: mebibytes * 1024, iterations: 2, parallelism: 1, hashLength: 32 });
const HASHES = {
  scrypt: () => undefined,
  bcrypt: () => bcrypt({ ...common, costFactor: 12 }),
  argon2: () => argon2(16),
  hugeArgon2: () => argon2(256),
  pbkdf2: () =>
    `{pbkdf2@SpringSecurity_v5_8}${Buffer.concat([salt, pbkdf2Sync(PASSWORD, salt, 310_000, 32, "sha256")]).toString("hex")}`,
};

const addressOf = (n) => `10.${(n >> 16) & 255}.${(n >> 8) & 255}.${n & 255}`;
const rest = (credentials) => ["/api/auth/login", JSON.stringify(credentials)];
const right = (n) => rest({ username: `user${n % ACCOUNTS}`, password: PASSWORD });
const wrong = (n) => rest({ username: `user${n % ACCOUNTS}`, password: "a guess" });
const mixed = (n) => (n % 2 ? right(n) : wrong(n));
const unknown = (n) => rest({ username: `nobody${n}`, password: "a guess" });
const graphql = (n) => [
  "/graphql",
  JSON.stringify({ query: `mutation { login(username: "user${n}", password: "a guess") { token } }` }),
];
// Normalising makes this name eighteen times as long.
const longest = (n) =>
  rest({ username: n % 2 ? "ﷺ".repeat(10_000) : `user${n % ACCOUNTS}`, password: "€".repeat(10_000) });
const OVERLONG = rest({ username: "user1", password: "x".repeat(1_000_000) });
const PADDED = [OVERLONG[0], wrong(1)[1] + " ".repeat(1_000_000)];

const CASES = [
  ...["scrypt", "pbkdf2", "bcrypt", "argon2"].map((hash) => ({
    name: `few, ${hash}`,
    hash,
    send: right,
    connections: 4,
  })),
  { name: "flood, unknown names", send: unknown },
  { name: "flood, one account", send: () => wrong(1) },
  { name: "flood, one address", send: wrong, address: () => "10.0.0.1" },
  { name: "flood, right passwords", send: right },
  { name: "flood, GraphQL", send: graphql },
  { name: "flood, 10,000 characters", send: longest },
  { name: "flood, 1 MB passwords", send: () => OVERLONG, connections: 100 },
  { name: "flood, 1 MB of padding", send: () => PADDED, connections: 100 },
  ...["pbkdf2", "bcrypt", "argon2", "hugeArgon2"].map((hash) => ({ name: `flood, ${hash}`, hash, send: mixed })),
];

/** Gives "200", an error's code, or what kept it from being a clear response. */
function outcomeOf(response, text) {
  const body = JSON.parse(text);
  const { code, retryAfter = response.headers["retry-after"] } = body.errors?.[0]?.extensions ?? body;
  return ["UNAVAILABLE", "RATE_LIMITED"].includes(code) && !retryAfter ? "failed" : (code ?? "200");
}

function timed(agent, url, [path, body], headers) {
  const startedAt = performance.now();
  return new Promise((resolve) => {
    const end = (outcome) => resolve({ outcome, ms: performance.now() - startedAt });
    const options = {
      agent,
      method: body ? "POST" : "GET",
      headers: { "content-type": "application/json", ...headers },
      signal: AbortSignal.timeout(PATIENCE_MS),
    };
    const sent = request(url + path, options, (response) => {
      response.toArray().then(
        (chunks) => end(outcomeOf(response, chunks.join(""))),
        () => end("failed"),
      );
    });
    sent.on("error", () => end("failed")).end(body);
  });
}

async function longestStall(server) {
  server.out = "";
  server.kill("SIGUSR2");
  while (isRunning(server) && !server.out.includes("stall")) await sleep(10);
  return Number(/stall (\S+)/.exec(server.out)?.[1]);
}

async function measure(server, query, { name, send, address = addressOf, connections = FLOOD }) {
  const [agent, own] = [new Agent({ keepAlive: true }), new Agent({ keepAlive: true })];
  const admin = await signIn(server.url);
  const read = () => timed(own, server.url, ["/api/items"], admin);
  const realUser = () => timed(own, server.url, right(0), { "x-forwarded-for": "203.0.113.9" });
  for (let n = 0; n < 50; n++) await read();
  await timed(own, server.url, ["/graphql", '{"query": "{ me { id } }"}']);
  await longestStall(server);

  const [attempts, reads] = [[], []];
  const until = performance.now() + SECONDS * 1000;
  const repeat = async (step) => {
    while (performance.now() < until) await step();
  };
  let n = 0;
  const attempt = async () =>
    attempts.push(await timed(agent, server.url, send(++n), { "x-forwarded-for": address(n) }));
  const flooding = Promise.all(Array.from({ length: connections }, () => repeat(attempt)));
  const during = sleep(SECONDS * 500).then(realUser);
  await Promise.all([repeat(async () => reads.push(await read()) && sleep(10)), sleep(SECONDS * 1000)]);
  const stall = await longestStall(server);
  // The flood is over once its last requests have arrived, and only those that the server has queued are left.
  for (let waited = 0; n - attempts.length > SIGN_IN_PLACES && waited < 10_000; waited += 50) await sleep(50);
  const after = await realUser();
  await Promise.all([flooding, during]);

  const count = (list, ...outcomes) => list.filter(({ outcome }) => outcomes.includes(outcome)).length;
  const [failed, unserved] = [count(attempts, "failed", "INTERNAL"), reads.length - count(reads, "200")];
  if (failed + unserved > 0 || after.outcome !== "200" || !isRunning(server)) process.exitCode = 1;
  const shown = ({ outcome, ms }) => (outcome === "200" ? whole(ms) : outcome);
  const times = reads.map(({ ms }) => ms);
  const peak = isRunning(server) ? peakMib(server) : NaN;
  const [{ rows }] = await query("select count(*) as rows from haricot_sign_in_attempt");
  const checked = count(attempts, "200", "UNAUTHENTICATED");
  const figures = [
    checked,
    attempts.length - checked - failed,
    failed,
    reads.length - unserved,
    unserved,
    median(times),
    Math.max(...times),
    stall,
    peak,
    Number(rows),
  ];
  agent.destroy();
  own.destroy();
  return [name, ...figures.map(whole), shown(await during), shown(after)];
}

const results = [];
await withDatabase("postgres", async ({ url, query }) => {
  const env = {
    PATH: process.env.PATH,
    ...QUIET,
    DATABASE_URL: url,
    PORT: "0",
    HOST: "127.0.0.1",
    TRUSTED_PROXIES: "1",
  };
  const flags = ["--max-old-space-size=256", `--import=data:text/javascript,${encodeURIComponent(STALL_METER)}`];
  const start = (more) =>
    startServer({ cwd: checkout, env: { ...env, ...more } }, flags, join(checkout, "dist/haricot.js"));
  await stop(await start());
  const [{ password: ownHash }] = await query("select password from users");
  await query(`insert into users (username, password) select 'user' || n, '' from generate_series(0, ${ACCOUNTS}) n`);
  for (const one of CASES.filter(({ name }) => name.includes(process.argv[2] ?? ""))) {
    const hash = (await HASHES[one.hash ?? "scrypt"]()) ?? ownHash;
    await query(`update users set password = '${hash}' where username <> 'admin'; delete from haricot_sign_in_attempt`);
    // With shared accounts no hash is upgraded, so each case keeps to its own kind.
    const server = await start({ SHARED_ACCOUNTS: "true" });
    results.push(await measure(server, query, one));
    await stop(server);
    console.error(results.at(-1).join(" | "));
  }
});
table(
  `Sign-ins for ${SECONDS} seconds. Times are in ms:`,
  [
    "",
    "checked",
    "refused",
    "failed",
    "reads",
    "reads refused",
    "median read",
    "slowest read",
    "longest stall",
    "peak MiB",
    "throttle rows",
    "a user during",
    "a user after",
  ],
  results,
);
