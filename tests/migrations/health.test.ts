import { expect, test } from "@jest/globals";
import { anyone, defineApp, Text } from "haricot";
import { useApi } from "../support/api.js";
import { describeOn, TARGETS } from "../support/databases.js";
import { migrate } from "../../engine/db/migrations/migrate.js";
import { SYSTEM_TABLES } from "../../engine/features.js";
import { resource } from "./support.js";

const appOf = (members: Record<string, PropertyDecorator>, options = {}) =>
  defineApp({ resources: [resource("Person", members, { access: { read: anyone }, ...options })] });
const members = { email: Text({ unique: true, ignoreCase: true }), phone: Text() };
const app = appOf(members);

describeOn(TARGETS, "code whose tables have changed under it", (target) => {
  const api = useApi(target, app);
  const deep = () => api.guest.get("/api/health?deep=true");
  const migrateTo = ({ model }: typeof app) =>
    migrate(api.runtime.db, model, { mode: "migrate", systemTables: SYSTEM_TABLES, log: api.runtime.log });

  test.each([
    ["column", appOf({ email: members.email, mobile: Text({ renamedFrom: "phone" }) }), "person.phone"],
    ["table", appOf(members, { table: "human", renamedFrom: "person" }), "needs person,"],
  ])("answers 503 for a missing %s, and names it in the log alone", async (_, newer, logged) => {
    await migrateTo(newer);
    const answers = [await deep(), await deep(), await api.guest.get("/api/people")];
    for (const { status, text } of answers) {
      expect([status, text]).toEqual([503, expect.stringContaining("do not fit this version")]);
      expect(text).not.toMatch(/person|phone/i);
    }
    expect(api.logged.filter((line) => line.includes("do not fit this code") && line.includes(logged))).toHaveLength(1);
    const { errors } = await api.guest.graphql("{ person(id: 1) { phone } }");
    expect(errors).toMatchObject([{ extensions: { code: "UNAVAILABLE" } }]);
    expect((await api.guest.get("/api/health")).status).toBe(200);

    await migrateTo(app);
    expect((await deep()).status).toBe(200);
  });

  test("callers of the deep check share one statement", async () => {
    await deep();
    expect(await api.statementsOf(() => Promise.all([deep(), deep(), deep()]))).toHaveLength(1);
  });

  test("a unique key that is gone fails the check, unless a newer schema has given it up", async () => {
    const { changes } = await migrateTo(appOf({ ...members, email: Text({ ignoreCase: true }) }));
    expect((await deep()).status).toBe(200);
    await migrateTo(app);
    await api.runtime.db.define(changes[0].statements[0]);
    expect((await deep()).status).toBe(503);
  });
});
