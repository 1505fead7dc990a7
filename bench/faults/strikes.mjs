// Each fault waits for a request to strike, and ends when the instance could serve again.
import { setTimeout as sleep } from "node:timers/promises";
import { STATEMENT_LIMIT_MS } from "./instance.mjs";

const ANYTHING = /./s;
// A value, since a prepared statement's text travels only once.
const ORDER = /EUR/;
const JOB = /stamped-once/;
const COMMIT = /commit(?!ted)/i;
// The driver waits two seconds longer than the database's own limit.
const PAST_PATIENCE_MS = STATEMENT_LIMIT_MS + 2_300;

const killAt = (when, pattern) => async (instance) => {
  await instance.proxy.at(when, pattern, () => instance.kill());
  await instance.start();
};
const cutAt = (when, pattern) => (instance) => instance.proxy.at(when, pattern, (link) => link.cut());

const freezeAt = (pattern, leastMs) => async (instance, random) => {
  await instance.proxy.at("after", pattern, () => instance.signal("SIGSTOP"));
  await sleep(random.between(leastMs, PAST_PATIENCE_MS));
  instance.signal("SIGCONT");
};

async function stall(links, ms) {
  for (const link of links) link.stall();
  await sleep(ms);
  for (const link of links) link.resume();
}

const ON_ANY_DRIVER = {
  "kill -9 inside an order": killAt("after", ORDER),
  "kill -9 after a commit": killAt("after", COMMIT),
  "kill -9 inside a job": killAt("after", JOB),
  "cut inside a job": cutAt("after", JOB),
  "cut inside an order": cutAt("after", ORDER),
  "cut before a commit": cutAt("before", COMMIT),
  "cut after a commit": cutAt("after", COMMIT),
  "cut after an unkeyed write": cutAt("after", /unkeyed/),
  async "cut all, and refuse new connections"({ proxy }, random) {
    await proxy.at("after", ORDER, () => proxy.links().forEach((link) => link.cut()));
    proxy.refuse(true);
    await sleep(random.between(200, 500));
    proxy.refuse(false);
  },
  "stall all": ({ proxy }, random) => proxy.at("before", ANYTHING, () => stall(proxy.links(), random.between(50, 400))),
};

const SLOW = {
  "kill -9 at any moment": killAt("before", ANYTHING),
  "deliver a commit after its sender gave up": ({ proxy }) =>
    proxy.at("before", COMMIT, (link) => stall([link], PAST_PATIENCE_MS)),
  "stall an order with its locks held": ({ proxy }) =>
    proxy.at("after", ORDER, (link) => stall([link], PAST_PATIENCE_MS)),
  "freeze the process": freezeAt(ORDER, 200),
  "freeze a job until its lease has ended": freezeAt(JOB, PAST_PATIENCE_MS - 500),
};

const FAILURES = ["InternalServerErrorException", "ServiceUnavailableError", "DatabaseUnavailableException"];

/** The stand-in's faults strike in turn, so the second tells that the first has. */
function failCall(standIn, error, strike) {
  standIn.fail(error, strike);
  return new Promise((resolve) => standIn.interleave(resolve, { ...strike, times: 1 }));
}

const ON_THE_DATA_API = {
  async "pause the cluster"({ standIn, proxy }, random) {
    await proxy.at("before", ANYTHING, () => standIn.pause());
    await sleep(random.between(100, 800));
    standIn.reset();
  },
  "throttle calls": ({ standIn }, random) => failCall(standIn, "ThrottlingException", { times: random.between(1, 9) }),
  "fail a statement that has run": ({ standIn }, random) =>
    failCall(standIn, random.pick(FAILURES), { when: "after", sql: /insert|update|delete/ }),
  "fail a commit": ({ standIn }, random) =>
    failCall(standIn, random.pick(FAILURES), { when: random.pick(["before", "after"]), action: "CommitTransaction" }),
};

/** `[name, strike]` pairs. `quick` leaves out those that take seconds. */
export const strikesFor = ({ overDataApi, quick }) =>
  Object.entries({ ...ON_ANY_DRIVER, ...(overDataApi && ON_THE_DATA_API), ...(!quick && SLOW) });
