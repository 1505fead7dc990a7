// The built command line, as a process of its own.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll } from "@jest/globals";
import { BRIEF_RUN } from "../support/node-flags.js";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const HARICOT = join(ROOT, "dist/haricot.js");
export const PASSWORD = "a test password";

export interface LaunchOptions {
  cwd: string;
  env?: Record<string, string | undefined>;
}

const cleanUps: (() => unknown)[] = [];
afterAll(async () => {
  for (const cleanUp of cleanUps.toReversed()) await cleanUp();
});

export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), "haricot-test-"));
  cleanUps.push(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** A folder with these parts of the checkout. */
export function projectWith(...paths: string[]): string {
  const folder = scratchFolder();
  for (const path of paths) cpSync(join(ROOT, path), join(folder, path), { recursive: true });
  return folder;
}

/** The process sees no variable but PATH and those given, and has a process group of its own, as in a terminal. */
export function launch([command, ...args]: string[], { cwd, env }: LaunchOptions) {
  const child = spawn(command, args, { cwd, env: { PATH: process.env.PATH, ...env }, detached: true });
  const seen = { stdout: "", stderr: "", all: "" };
  let notify = () => {};
  let ended = false;
  for (const stream of ["stdout", "stderr"] as const) {
    child[stream].setEncoding("utf8").on("data", (text) => {
      seen[stream] += text;
      seen.all += text;
      notify();
    });
  }
  const exit = once(child, "close").then(([code]) => {
    ended = true;
    notify();
    return { code: code as number | null, ...seen };
  });
  const signalGroup = (signal: NodeJS.Signals) => ended || process.kill(-child.pid!, signal);
  cleanUps.push(() => (signalGroup("SIGKILL"), exit));

  let read = 0;
  /** The next match in what it prints. */
  async function printed(pattern: RegExp): Promise<RegExpExecArray> {
    for (;;) {
      const match = pattern.exec(seen.all.slice(read));
      if (match) return ((read += match.index + match[0].length), match);
      if (ended) throw new Error(`The process ended without printing ${pattern}:\n${seen.all}`);
      await new Promise<void>((resolve) => (notify = resolve));
    }
  }
  return { child, seen, exit, printed, signalGroup };
}

export type Launched = ReturnType<typeof launch>;

export const haricot = (args: string[], options: LaunchOptions) =>
  launch([process.execPath, BRIEF_RUN, HARICOT, ...args], options);

/** Waits for a server to print its address, and signs in to it. */
export async function signInTo(server: Launched, password: string | (() => string) = PASSWORD) {
  const [, url] = await server.printed(/Panel +(http:\S+)\/admin/);
  const headers: Record<string, string> = { "content-type": "application/json" };
  async function send(method: string, path: string, body?: unknown) {
    const response = await fetch(url + path, { method, headers, body: JSON.stringify(body) });
    const text = await response.text();
    const isJson = response.headers.get("content-type")?.includes("json");
    return { status: response.status, text, body: isJson ? JSON.parse(text) : undefined };
  }
  const { body } = await send("POST", "/api/auth/login", {
    username: "admin",
    password: typeof password === "string" ? password : password(),
  });
  headers.authorization = `Bearer ${body.token}`;
  return { url, headers, send, get: (path: string) => send("GET", path) };
}
