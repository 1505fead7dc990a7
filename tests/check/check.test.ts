// `haricot check` against the Node server, behind a proxy that breaks one thing at a time.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, beforeEach, describe, expect, test } from "@jest/globals";
import { anyone, defineApp, File, Id, Resource, signedIn } from "haricot";
import { Account } from "../../cli/check/account.js";
import { checkGraphql, checkLargeReads, checkRest } from "../../cli/check/apis.js";
import { checkHealth, findHaricot } from "../../cli/check/health.js";
import { originOf } from "../../cli/check/origin.js";
import { Failed, Skipped } from "../../cli/check/outcome.js";
import { checkPanel } from "../../cli/check/panel.js";
import * as passage from "../../cli/check/passage.js";
import { Site } from "../../cli/check/site.js";
import { checkSocket } from "../../cli/check/socket.js";
import { checkUpload } from "../../cli/check/upload.js";
import type { App } from "../../engine/app.js";
import { TABLES_DO_NOT_FIT } from "../../engine/records/to-api-error.js";
import { Role } from "../../schema/role.js";
import { User } from "../../schema/user.js";
import { makeCertificates } from "../drivers/certificates.js";
import { httpApiPath } from "../host/events.js";
import { scratchFolder } from "../host/process.js";
import { PASSWORD } from "../support/api.js";
import { describeOn, TARGETS, type TestDatabase } from "../support/databases.js";
import { skipHashingKnownPassword } from "../support/known-password.js";
import { startServer } from "../support/server.js";
import { type Fault, startFront } from "./front.js";
import { type Answered, serve } from "./serve.js";
import { AS_ADMIN, check, contentsOf } from "./support.js";

@Resource({ access: { read: anyone, write: anyone } })
class Scan {
  @Id() id!: number;
  @File({ kinds: ["pdf"] }) page!: string;
}

const OPEN = defineApp({ resources: [Scan] });
const CLOSED = defineApp({
  resources: [Scan, User, Role],
  accounts: { resource: User },
  urlRules: [
    { pattern: "/api/auth/**", access: anyone },
    { pattern: "/api/health", access: anyone },
    { pattern: "/api/**", access: signedIn },
  ],
});

const problem = (status: number, detail: string, headers = {}): Answered => ({
  status,
  headers: { "content-type": "application/problem+json", ...headers },
  body: JSON.stringify({ type: "about:blank", code: "SOME_CODE", detail }),
});
const answering = (path: RegExp, answer: Partial<Answered>): Fault => ({
  before: ({ method, url }) => path.test(`${method} ${url}`) && answer,
});
const dropping = (...names: string[]): Fault => ({
  before: ({ headers }) => names.forEach((name) => delete headers[name]),
});
const setting = (path: RegExp, name: string, value: string): Fault => ({
  after: ({ headers }, { url }) => path.test(url) && (headers[name] = value),
});
const editingCookies = (edit: (lines: string[]) => string[]): Fault => ({
  after: ({ headers }) => (headers["set-cookie"] &&= edit(headers["set-cookie"])),
});
const editingJson = (path: string, changes: () => object): Fault => ({
  after: (answered, { url }) =>
    url === path && (answered.body = JSON.stringify({ ...JSON.parse(String(answered.body)), ...changes() })),
});
const never = () => new Promise(() => {});
const WAKING = problem(503, "The database is not answering just now.", { "retry-after": "15" });

describeOn(
  TARGETS.filter(({ name }) => name === "postgres"),
  "haricot check",
  (target) => {
    skipHashingKnownPassword();

    function useSite(app: App) {
      const DATA_DIR = scratchFolder();
      const parts = {} as {
        database: TestDatabase;
        server: Awaited<ReturnType<typeof startServer>>;
        front: Awaited<ReturnType<typeof startFront>>;
      };
      beforeAll(async () => {
        parts.database = await target.create();
        parts.server = await startServer(parts.database, app, { DATA_DIR });
        parts.front = await startFront(parts.server.url);
      });
      beforeEach(() => void Object.assign(parts.front, { fault: {}, asked: [] }));
      afterAll(async () => {
        parts.front?.stop();
        await parts.server?.stop();
        await parts.database?.drop();
      });
      const state = async () => ({
        rows: await contentsOf(parts.database.url!),
        files: readdirSync(DATA_DIR, { recursive: true, withFileTypes: true })
          .filter((entry) => entry.isFile())
          .map(({ name }) => name),
      });
      /** One step in this process, which is quicker than the command. */
      function step<T>(run: (site: Site) => Promise<T>, seconds = 30, url = parts.front.url) {
        const site = new Site(new URL(url), seconds);
        site.startClock();
        return run(site);
      }
      return Object.assign(parts, { state, step });
    }

    describe("on an application whose URL rules close the API to guests", () => {
      const site = useSite(CLOSED);
      const signIns = () => site.front.asked.filter(({ url }) => url === "/api/auth/login");
      beforeAll(() => site.step(signedInStep(checkSocket)));

      function signedInStep(run: (site: Site, account: Account) => Promise<string>) {
        return async (own: Site) => {
          const account = new Account(own);
          await account.signIn({ username: "admin", password: PASSWORD });
          return run(own, account).finally(() => account.signOut());
        };
      }

      test("every step passes, no secret is printed, and nothing is left behind", async () => {
        const before = await site.state();
        const { code, others, results, all } = await check([`${site.front.url}/admin`, ...AS_ADMIN], PASSWORD).exit;
        expect([others, code, Object.keys(results).length]).toEqual([{}, 0, 15]);
        const token = site.front.asked.at(-1)!.headers.authorization.slice("Bearer ".length);
        expect([PASSWORD, token].filter((secret) => all.includes(secret))).toEqual([]);
        expect(await site.state()).toEqual(before);
      });

      test("each fault fails its own line, in plain text, and still nothing is left behind", async () => {
        const before = await site.state();
        const hostile = problem(400, `\u001b[2J\npassed   Upload       ${PASSWORD}`);
        site.front.fault = {
          socket: "refused",
          before({ method, url, headers }) {
            delete headers.cookie;
            return url.endsWith(".css") ? { status: 403 } : method === "PUT" && url.includes("/files/") && hostile;
          },
        };
        const { code, others, all } = await check([site.front.url, ...AS_ADMIN], PASSWORD).exit;
        expect([others, code]).toEqual([
          {
            Panel: expect.stringMatching(/^FAILED \/admin\/assets\/.*\.css answered 403\. Deploy again/),
            Cookies: expect.stringMatching(/^FAILED Cookies do not reach the server/),
            Socket: expect.stringMatching(/^FAILED No socket opens .*400.* pass Upgrade on/),
            Upload: expect.stringContaining(String.raw`answered 400: \u001b[2J\npassed   Upload       ***`),
          },
          1,
        ]);
        expect(all).not.toContain("\u001b");
        expect(await site.state()).toEqual(before);
      });

      test("Ctrl-C during the upload still withdraws it and signs out", async () => {
        const before = await site.state();
        const running = check([site.front.url, ...AS_ADMIN], PASSWORD);
        site.front.fault.after = (_, { url }) =>
          url === "/api/files" && (running.signalGroup("SIGINT"), running.printed(/Stopping/));
        expect(await running.exit).toMatchObject({ code: 1, stdout: expect.stringContaining("Interrupted") });
        expect(await site.state()).toEqual(before);
      });

      test("a read-only token is not ended, and what it may not do is skipped", async () => {
        const body = { name: "check", readOnly: true };
        const made = signedInStep(async (own) =>
          String((await own.send("/api/auth/tokens", { method: "POST", body })).json.token),
        );
        const token = await site.step(made);
        const { code, others, results } = await check([site.front.url, "--token-stdin"], `${token}\n`).exit;
        expect([code, results["Sign-in"], results["Sign-out"]]).toEqual([0, "passed", undefined]);
        expect(others).toMatchObject({ Socket: expect.stringMatching(/^skipped .*read-only/) });
        expect(Object.values(others).filter((line) => !/^skipped .*(read-only|this user)/.test(line))).toEqual([]);
      });

      test("a wrong password is tried once, and what a guest may not do is skipped", async () => {
        const { code, others } = await check([site.front.url, ...AS_ADMIN], "not the password").exit;
        expect([code, signIns().length]).toEqual([1, 1]);
        expect(others).toMatchObject({
          "Sign-in": expect.stringMatching(/^FAILED The username or password is wrong/),
          REST: expect.stringMatching(/^skipped Not permitted for a guest/),
        });
      });

      test("a session that never arrives is not reported as ended", async () => {
        site.front.fault = dropping("cookie", "authorization");
        await site.step(async (own) => {
          const account = new Account(own);
          await expect(account.signIn({ username: "admin", password: PASSWORD })).rejects.toThrow("forward cookies");
          await expect(account.signOut()).rejects.toThrow("End the session");
        });
      });

      test("an unknown token, a lost session cookie and a failing trial are failures", async () => {
        await expect(site.step((own) => new Account(own).signIn({ token: "abc" }))).rejects.toThrow("unknown");
        site.front.fault = editingCookies((lines) => lines.filter((line) => !line.startsWith("haricot_session")));
        const cookies = signedInStep((own, { session }) => passage.checkCookies(own, session));
        await expect(site.step(cookies)).rejects.toThrow("does not come back");
        site.front.fault = answering(/large-result/, problem(500, "No."));
        await expect(site.step(signedInStep(checkLargeReads))).rejects.toThrow("A result of over 1 MiB fails");
      });

      test.each<[string, Partial<Answered>, RegExp]>([
        ["another site", { status: 200, body: "<h1>Shop</h1>" }, /does not answer as Haricot does/],
        ["another site's health route", { status: 200, body: '{"status":"ok"}' }, /does not answer as Haricot does/],
        [
          "a redirect",
          { status: 301, headers: { location: "https://office.invalid/api/health" } },
          /redirects to https:\/\/office.invalid\./,
        ],
      ])("%s gives one line, and gets no password", async (_, answer, reason) => {
        site.front.fault = answering(/./, answer);
        const { code, all } = await check([site.front.url, ...AS_ADMIN], PASSWORD).exit;
        expect([code, all.trimEnd().split("\n"), signIns()]).toEqual([1, [expect.stringMatching(reason)], []]);
      });

      test("TLS must be trusted, and a proxy that ends it must say so", async () => {
        const folder = scratchFolder();
        makeCertificates(folder);
        const [key, cert] = ["key", "pem"].map((kind) => readFileSync(join(folder, `by-address.${kind}`)));
        const front = await startFront(site.server.url, { key, cert });
        try {
          await expect(site.step(findHaricot, 30, front.url)).rejects.toThrow(/TLS certificate .* is not accepted/);
          const trusting = { NODE_EXTRA_CA_CERTS: join(folder, "ours.pem") };
          expect((await check([front.url, ...AS_ADMIN], PASSWORD, trusting).exit).others).toEqual({
            Cookies: expect.stringMatching(/^FAILED .*without Secure.*X-Forwarded-Proto/),
            Socket: expect.stringMatching(/^FAILED .*has no TLS/),
          });
        } finally {
          front.stop();
        }
      });
    });

    describe("on an application without accounts", () => {
      const site = useSite(OPEN);
      const health = (own: Site) => checkHealth(own, new AbortController().signal);
      const cookies = (own: Site) => passage.checkCookies(own, undefined);

      test("it waits for a database that is waking, says so, and runs as a guest", async () => {
        const answers = [WAKING];
        site.front.fault.before = ({ url }) => url.includes("deep") && answers.pop();
        const { code, others, stderr, stdout } = await check([site.front.url]).exit;
        expect([code, stderr, stdout]).toEqual([
          0,
          expect.stringContaining("may be waking from a pause"),
          expect.stringContaining("answers after a wait"),
        ]);
        expect(others).toEqual({
          "Sign-in": "skipped The application has no accounts.",
          "Large reads": expect.stringMatching(/^skipped Not permitted/),
        });
      });

      const cache = new Map<string, unknown>();
      const caching: Fault = {
        before: ({ url }) => cache.get(url),
        after: (answered, { url }) => cache.set(url, answered),
      };
      const rewriting = (edit: (url: string) => string): Fault => ({
        before: (asked) => (asked.url = edit(asked.url)),
      });
      const acknowledging = (then: (socket: any) => void): Fault => ({
        socket: (socket) =>
          socket.once("message", () => {
            socket.send('{"type":"connection_ack"}');
            socket.once("message", () => then(socket));
          }),
      });
      const html = { "content-type": "text/html", "cache-control": "no-cache", "content-security-policy": "a" };

      test.each<[string, (site: Site) => Promise<string>, Fault, RegExp]>([
        [
          "tables that do not fit",
          health,
          answering(/deep/, problem(503, TABLES_DO_NOT_FIT.text, { "retry-after": "2" })),
          /answered 503/,
        ],
        ["no deep links", checkPanel, answering(/show/, { status: 403 }), /show answered 403/],
        ["another page for a deep link", checkPanel, answering(/show/, { status: 200, headers: html }), /another page/],
        ["another page for the panel", checkPanel, answering(/admin$/, { status: 200, headers: html }), /other page/],
        ["the gateway's address", checkPanel, answering(/admin/, problem(404, "There is nothing here.")), /APIs alone/],
        ["a page for a script", checkPanel, setting(/\.js$/, "content-type", "text/html"), /comes as text\/html/],
        ["a cached index", checkPanel, setting(/admin$/, "cache-control", "max-age=60"), /no-cache/],
        ["assets that are not kept", checkPanel, setting(/assets/, "cache-control", "no-store"), /immutable/],
        ["a failing list", checkRest, answering(/scans/, problem(500, "Broken.")), /answered 500: Broken/],
        ["no GraphQL function", checkGraphql, answering(/graphql/, { status: 502 }), /502, and not as Haricot/],
        [
          "a GraphQL error",
          checkGraphql,
          editingJson("/graphql", () => ({ errors: [{ message: "Oh" }] })),
          /error: Oh/,
        ],
        ["one Set-Cookie of two", cookies, editingCookies((lines) => lines.slice(1)), /does not come back/],
        [
          "a lost flag",
          cookies,
          editingCookies((lines) => lines.map((one) => one.replace("HttpOnly", ""))),
          /HttpOnly/,
        ],
        ["no Authorization", passage.checkHeaders, dropping("authorization"), /without authorization\./],
        ["no If-Match or Origin", passage.checkHeaders, dropping("if-match", "origin"), /without if-match, origin/],
        [
          "a forged address",
          passage.checkHeaders,
          editingJson("/api/-/check/echo/headers", () => ({ address: "192.0.2.1" })),
          /TRUSTED_PROXIES/,
        ],
        ["another Host", passage.checkOrigin, { before: ({ headers }) => (headers.host = "inner") }, /Host header/],
        ["a cache", passage.checkCaching, caching, /came from a cache/],
        ["a lost no-store", passage.checkCaching, setting(/echo/, "cache-control", "max-age=60"), /no-store/],
        ["a refused method", passage.checkRequests, answering(/^PATCH/, { status: 403 }), /PATCH .* answered 403/],
        ["a dropped query", passage.checkRequests, rewriting((url) => url.split("?")[0]), /query string/],
        [
          "a body taken for text",
          passage.checkRequests,
          { before: (asked) => (asked.body &&= Buffer.from(String(asked.body))) },
          /body of a POST/,
        ],
        ["a bare HTTP API", passage.checkPaths, rewriting(httpApiPath), /"A\?x" in a path arrives as "A"/],
        [
          "a socket that closes",
          checkSocket,
          { socket: (socket) => socket.close(1013, "Full") },
          /refused the connection/,
        ],
        [
          "a refused subscription",
          checkSocket,
          acknowledging((socket) => socket.send('{"type":"error","payload":[{"message":"No"}]}')),
          /subscription \(No\)/,
        ],
        [
          "a socket outside the policy",
          checkSocket,
          editingJson("/api/meta", () => ({ subscriptionsUrl: "ws://127.0.0.1:1" })),
          /connect-src/,
        ],
        ["no way to withdraw", checkUpload, answering(/^DELETE/, { status: 405 }), /DELETE .* answered 405/],
      ])("%s fails its step", async (_, run, fault, reason) => {
        site.front.fault = fault;
        const failure = await site.step(run).catch((error) => error);
        expect([failure instanceof Failed, failure.message ?? failure]).toEqual([true, expect.stringMatching(reason)]);
      });

      test.each<[string, (site: Site) => Promise<string>, Fault]>([
        ["a server", checkRest, { before: never }],
        ["a database", health, answering(/deep/, WAKING)],
        ["a socket", checkSocket, { socket: () => {} }],
        ["a subscription", checkSocket, acknowledging(() => {})],
      ])("%s that stays silent fails its step at the time limit", async (_, run, fault) => {
        site.front.fault = fault;
        await expect(site.step(run, 0.25)).rejects.toThrow(/within (0.25|1) s/);
      });

      test.each<[string, (site: Site) => Promise<string>, Fault, RegExp]>([
        ["no live function", checkSocket, editingJson("/api/meta", () => ({ subscriptionsUrl: null })), /live/],
        ["no file field", checkUpload, editingJson("/api/meta", () => ({ resources: [] })), /no file field/],
        ["an earlier release", checkUpload, rewriting((url) => url.replace("/-/", "/-/new/")), /earlier Haricot/],
        [
          "an earlier release",
          passage.checkPaths,
          rewriting((url) => url.replace("/-/", "/-/new/")),
          /earlier Haricot/,
        ],
      ])("%s skips its step, and starts no upload", async (_, run, fault, reason) => {
        site.front.fault = fault;
        const skip = await site.step(run).catch((error) => error);
        expect([skip instanceof Skipped, skip.message]).toEqual([true, expect.stringMatching(reason)]);
        expect(site.front.asked.map(({ url }) => url)).not.toContain("/api/files");
      });

      test("a bucket gets no credentials, and its refusal is named without the signed address", async () => {
        const seen: string[] = [];
        const open = Object.fromEntries(
          ["origin", "methods", "headers"].map((what) => [`access-control-allow-${what}`, "*"]),
        );
        const bucket = await serve(async ({ method, headers }) => {
          seen.push(...Object.keys(headers));
          return { status: method === "PUT" ? 403 : 200, headers: open, body: "<Code>AccessDenied</Code>" };
        });
        const toBucket = editingJson("/api/files", () => ({ url: `${bucket.url}/a?Signature=b` }));
        site.front.fault = toBucket;
        const failure = await site
          .step((own) => {
            // The server ignores an unknown cookie, but not an unknown bearer token.
            own.token = "secret";
            site.front.fault.before = ({ url, headers }) => (
              delete headers.authorization,
              url === "/admin" && { status: 404 }
            );
            return checkUpload(own);
          })
          .catch((error) => error)
          .finally(bucket.stop);
        expect(failure.message).toMatch(/^The bucket refused the bytes \(403 AccessDenied\)[^?]*$/);
        expect(seen.filter((name) => ["cookie", "authorization"].includes(name))).toEqual([]);
      });

      test("a closed port and a port without TLS are told apart", async () => {
        const gone = await serve(async () => WAKING);
        gone.stop();
        await expect(site.step(findHaricot, 30, gone.url)).rejects.toThrow("Nothing listens");
        await expect(site.step(findHaricot, 30, site.server.url.replace("http", "https"))).rejects.toThrow(
          "not speak TLS",
        );
      });
    });
  },
);

test.each([
  [["http://office.invalid", ...AS_ADMIN], /unencrypted/],
  [["https://admin:hunter2@office.invalid"], /Leave the credentials out/],
  [["office.invalid", "--password=hunter2"], /history/],
  [["office.invalid", "--username", "admin"], /--password-stdin/],
  [["office.invalid", "--stage", "live"], /either/],
])("haricot check %j is refused before any request", async (args, reason) => {
  const { code, all } = await check(args, "hunter2").exit;
  expect([code, all, all.includes("hunter2")]).toEqual([1, expect.stringMatching(reason), false]);
});

test.each([
  ["office.example.com", "https://office.example.com"],
  ["localhost:4000/admin/items", "http://localhost:4000"],
  ["https://office.example.com/graphql?a", "https://office.example.com"],
])("the address %s is checked at %s", (text, origin) => expect(originOf(text).origin).toBe(origin));
