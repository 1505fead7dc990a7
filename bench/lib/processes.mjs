// Each child leads its own group, so its id also stops whatever it has spawned.
import { spawn } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";

const children = new Set();
const TICKS_PER_SECOND = 100;

export const QUIET = {
  AWS_EC2_METADATA_DISABLED: "true",
  AWS_ACCESS_KEY_ID: "dummy",
  AWS_SECRET_ACCESS_KEY: "dummy",
  DO_NOT_TRACK: "1",
  NO_UPDATE_NOTIFIER: "1",
  NEXT_TELEMETRY_DISABLED: "1",
};

const REQUEST_LINE = /^\{"time":"[^"]+","level":"info","message":"request".*\n/gm;

export function launch(command, args, settings) {
  const child = spawn(command, args, { detached: true, stdio: ["ignore", "pipe", "pipe"], ...settings });
  Object.assign(child, { out: "", err: "" });
  let unfinished = "";
  child.stdout.setEncoding("utf8").on("data", (chunk) => {
    // Under load a server logs more requests than a string can hold.
    const text = unfinished + chunk;
    const end = text.lastIndexOf("\n") + 1;
    unfinished = text.slice(end);
    child.out += text.slice(0, end).replace(REQUEST_LINE, "");
  });
  child.stdout.on("end", () => (child.out += unfinished));
  child.stderr.on("data", (chunk) => (child.err += chunk));
  child.on("error", (error) => (child.err += error.message));
  child.closed = new Promise((done) => child.on("close", done)).finally(() => children.delete(child));
  children.add(child);
  return child;
}

export const isRunning = (child) => children.has(child);

export function stop(child) {
  if (!children.has(child)) return undefined;
  try {
    process.kill(-child.pid, "SIGKILL");
  } catch {
    // It has gone already.
  }
  return child.closed;
}

export const stopAll = () => Promise.all([...children].map(stop));
process.on("exit", () => children.forEach((child) => void stop(child)));
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => process.exit(1));

export async function run(command, args, settings) {
  const child = launch(command, args, settings);
  if ((await child.closed) !== 0)
    throw new Error(`${command} failed\n${child.out.slice(-2000)}${child.err.slice(-2000)}`);
  return child.out.trim();
}

export const psql = (url, ...args) => run("psql", [url, "-XqAt", "-v", "ON_ERROR_STOP=1", ...args]);
export const sql = (url, ...statements) => psql(url, ...statements.flatMap((text) => ["-c", text]));

function statusOf(id) {
  try {
    // The fields after the command's name, which may hold spaces.
    return [readFileSync(`/proc/${id}/stat`, "utf8").split(") ").at(-1).split(" ")];
  } catch {
    return [];
  }
}

/** CPU time and resident memory of a child and all that it has spawned. */
export function usageOf(child) {
  const members = readdirSync("/proc")
    .filter((name) => /^\d+$/.test(name))
    .flatMap(statusOf)
    .filter((fields) => Number(fields[3]) === child.pid);
  const total = (...positions) =>
    members.reduce((sum, fields) => sum + positions.reduce((part, at) => part + Number(fields[at]), 0), 0);
  return { cpuSeconds: total(11, 12) / TICKS_PER_SECOND, megabytes: (total(21) * 4096) / 2 ** 20 };
}

/** The most resident memory that a running child has had. */
export const peakMib = ({ pid }) =>
  Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))[1]) / 1024;
