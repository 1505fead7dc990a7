import { expect, test } from "@jest/globals";
import { BelongsTo, defineApp, HasMany, Id, ManyToMany, Password, Resource, Text, Timestamp, Username } from "haricot";
import { PASSWORD, startApi, useApi } from "../support/api.js";
import { describeOn, describeOnInRelease, ONE_TARGET, TARGETS, targetsNamed } from "../support/databases.js";
import { bearer, later, statusOfMe } from "./support.js";

const access = { read: "ADMIN", write: "ADMIN", delete: "ADMIN" };

@Resource({ access })
class Team {
  @Id({ type: "bigint" }) id!: string;
  @Text({ unique: true }) title!: string;
}

@Resource({ access })
class Member {
  @Id({ type: "uuid" }) id!: string;
  @Username() handle!: string;
  @Password() secret!: string;
  @ManyToMany(() => Team) teams?: Team[];
}

const app = defineApp({
  resources: [Member, Team],
  accounts: { resource: Member, username: "handle", password: "secret", roles: "teams", roleName: "title" },
});

describeOn(
  TARGETS.filter(({ driver }) => driver === "tcp"),
  "accounts with UUID keys, other names and no enabled",
  (target) => {
    const api = useApi(target, app);

    test("are guarded like the sample's", async () => {
      const path = `/api/members/${api.admin.user.id.toUpperCase()}`;
      const script = bearer(api, (await api.admin.post("/api/auth/tokens", { name: "script" })).body.token);
      expect((await script.patch(path, { teamIds: [] })).status).toBe(409);
      expect((await script.patch(path, { secret: "taken over" })).status).toBe(403);

      const { body } = await api.admin.post("/api/auth/password", {
        currentPassword: PASSWORD,
        newPassword: "a newer one",
      });
      expect(await Promise.all([api.admin, script, bearer(api, body.token)].map(statusOfMe))).toEqual([401, 401, 200]);
    });
  },
);

@Resource({ access })
class Operator {
  @Id() id!: number;
  @Username() username!: string;
  @Password() password!: string;
  @Text() role!: string;
  @Timestamp({ optional: true }) validUntil?: Date;
}

describeOnInRelease(TARGETS, "accounts with one role each, and a filter on the time", (target) => {
  const enabled = () => ({ not: { validUntil: { lt: new Date(Date.now()) } } });
  const operators = defineApp({ resources: [Operator], accounts: { resource: Operator, roles: "role", enabled } });
  const api = useApi(target, operators);

  test("keep one administrator when two demote each other, and expire", async () => {
    const validUntil = new Date(Date.now() + 1_800_000);
    await api.admin.post("/api/operators", { username: "ada", password: PASSWORD, role: "admin", validUntil });
    const ada = await api.signIn("ada");
    expect(await later(3_600, () => statusOfMe(ada))).toBe(401);
    const answers = await Promise.all([
      ada.patch(`/api/operators/${api.admin.user.id}`, { role: "ädmin" }),
      api.admin.patch(`/api/operators/${ada.user.id}`, { role: "ädmin" }),
    ]);
    expect(answers.filter(({ status }) => status === 200)).toHaveLength(1);
  });
});

describeOn(targetsNamed("mysql"), "accounts with a filter on a time in the database's zone", (target) => {
  const enabled = () => ({ not: { validUntil: { lt: new Date() } } });
  const operators = defineApp({ resources: [Operator], accounts: { resource: Operator, roles: "role", enabled } });
  const api = useApi(target, operators);

  test("a start finds the administrator", async () => {
    await api.runtime.db.define("alter table operator comment = 'Made by another'");
    await api.run("update operator set valid_until = utc_timestamp() - interval 4 hour");
    const zoned = await startApi(api.database, operators, { DB_TIME_ZONE: "-05:00" });
    expect((await zoned.signIn("admin").finally(zoned.stop)).user.roles).toEqual(["ADMIN"]);
  });
});

const byManagers = { read: "MANAGER", write: "MANAGER", delete: "MANAGER" };
const closed = { optional: true, access: { write: "ADMIN" } };

@Resource({ access: { ...access, read: "MANAGER" } })
class Rank {
  @Id() id!: number;
  @Text() name!: string;
  @ManyToMany(() => Clerk, { onDelete: "clear", access: closed.access }) holders?: Clerk[];
}

@Resource({ access: byManagers })
class Clerk {
  @Id() id!: number;
  @Username() username!: string;
  @Password() password!: string;
  @Text(closed) role?: string;
  @BelongsTo(() => Rank, closed) rank?: Rank;
  @ManyToMany(() => Rank, { inverse: "holders" }) extras?: Rank[];
  @HasMany(() => Grant, "clerk") grants?: Grant[];
}

@Resource({ key: ["clerk", "name"], access })
class Grant {
  id!: string;
  @BelongsTo(() => Clerk, { onDelete: "cascade" }) clerk!: object;
  @Text({ max: 20 }) name!: string;
}

describeOn(ONE_TARGET, "accounts with roles of every shape", (target) => {
  const accounts = { resource: Clerk, roles: ["role", "rank", "extras", "grants"] };
  const roles = { ADMIN: ["MANAGER"], MANAGER: [] };
  const api = useApi(target, defineApp({ resources: [Clerk, Rank, Grant], roles, accounts }));

  test("come back from a delete with only the roles that the caller could give", async () => {
    const post = async (path: string, data: object) => (await api.admin.post(`/api/${path}`, data)).body.id;
    await post("clerks", { username: "boss", password: PASSWORD, role: "MANAGER" });
    const [rankId, extra] = [await post("ranks", { name: "B" }), await post("ranks", { name: "C" })];
    const held = { role: "A", rankId, extraIds: [extra], grants: [{ name: "D" }] };
    const path = `/api/clerks/${await post("clerks", { username: "ada", password: PASSWORD, ...held })}`;
    const rolesAfterRestoreBy = async (caller: typeof api.admin) => {
      await api.admin.delete(path);
      expect((await caller.post(`${path}/restore`, { password: PASSWORD })).status).toBe(200);
      return (await api.signIn("ada")).user.roles.toSorted();
    };
    expect(await rolesAfterRestoreBy(api.admin)).toEqual(["A", "B", "C", "D"]);
    expect(await rolesAfterRestoreBy(await api.signIn("boss"))).toEqual([]);
  });
});
