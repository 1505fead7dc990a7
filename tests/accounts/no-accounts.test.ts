import { expect, test } from "@jest/globals";
import { anyone, defineApp, Id, Resource } from "haricot";
import { useApi } from "../support/api.js";
import { describeOn, TARGETS } from "../support/databases.js";

@Resource({ access: { read: anyone, write: anyone } })
class Note {
  @Id() id!: number;
}

const COOKIE = { cookie: `haricot_session=${"a".repeat(43)}` };
const BEARER = { authorization: `Bearer ${"a".repeat(43)}` };

describeOn(
  TARGETS.filter(({ name }) => name === "postgres"),
  "an application with no accounts",
  (target) => {
    const api = useApi(target, defineApp({ resources: [Note] }));

    test.each<[string, string, Record<string, string>, number]>([
      ["GET", "/api/notes", COOKIE, 200],
      ["GET", "/api/notes", BEARER, 401],
      ["GET", "/api/notes", { authorization: "no-scheme" }, 401],
      ["GET", "/api/notes", { "haricot-user": "1" }, 401],
      ["POST", "/api/notes", { ...COOKIE, "sec-fetch-site": "cross-site" }, 403],
      ["GET", "/api/auth/me", {}, 401],
      ["GET", "/api/auth/sessions", COOKIE, 401],
      ["POST", "/api/auth/ticket", COOKIE, 401],
    ])("%s %s with %j gives %i", async (method, path, headers, status) => {
      expect((await api.guest.send(method, path, undefined, headers)).status).toBe(status);
    });

    test("a sign-in says what to declare", async () => {
      const { status, body } = await api.guest.post("/api/auth/login", { username: "ada", password: "secret" });
      expect([status, body.detail]).toEqual([404, expect.stringContaining("Declare accounts in defineApp")]);
    });

    test("a sign-out clears the cookie", async () => {
      const { status, cookies } = await api.guest.post("/api/auth/logout", undefined, COOKIE);
      expect([status, cookies]).toEqual([204, [expect.stringMatching(/^haricot_session=; Max-Age=0/)]]);
    });
  },
);
