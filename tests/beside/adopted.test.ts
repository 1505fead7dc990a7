import { afterAll, beforeAll, expect, test } from "@jest/globals";
import { planAdoption, writeAdoption } from "../../cli/adopt/adopt.js";
import { lockVersionIn } from "../../cli/adopt/lock-version.js";
import { secretKindOf } from "../../cli/adopt/secrets.js";
import type { App } from "../../engine/app.js";
import { readHash } from "../../engine/auth/hashes/read-hash.js";
import { integerOf } from "../../engine/db/catalog/catalog.js";
import { createProject, type Project } from "../migrations/project.js";
import { connect, type Connection } from "../migrations/support.js";
import { type Api, type Client, startApi } from "../support/api.js";
import { describeOn, TARGETS } from "../support/databases.js";
import { skipHashingKnownPassword } from "../support/known-password.js";
import { column } from "./support.js";
import { SEQUENCE, sequence } from "./hibernate.js";

const TEXT = { kind: "varchar", length: 60 };
function tableWith(name: string, type: object, more = {}): [any, any] {
  const only = { name, type };
  return [{ name: "thing", columns: [only], primaryKey: [], indexes: [], foreignKeys: [], ...more }, only];
}

test.each([
  ["password", "password pwd passwd PasswordHash passwordhash encrypted_password user_pass password_digest PASSWORD2"],
  ["salt", "salt passwordsalt pwd_salt SaltValue"],
  ["token", "api_key apiKey APIKEY reset_token reset_key activation_key client_secret access_token otp_secret pin cvv"],
  ["token", "refreshtoken private_key secret_access_key token_hash security_answer verification_code credentials"],
  [undefined, "password_changed_at secretary pwd_update_date role_key config_key token_count token_type lang_key"],
  [undefined, "public_key access_key_id basalt bypass boarding_pass pincode spin passport confirmation_code"],
])("a text column holds a %s by the names %s", (kind, names) => {
  const all = names.split(" ");
  expect(all.map((name) => [name, secretKindOf(...tableWith(name, TEXT))])).toEqual(all.map((name) => [name, kind]));
});

test.each([
  ["api_keys", "key name", "key"],
  ["shop_token", "key value", "value"],
  ["login_tokens", "key token", "token"],
  ["reset_codes", "id code", "code"],
  ["web_sessions", "sid user_id data", "sid"],
  ["sessions", "session_id room", ""],
  ["settings", "key value code", ""],
  ["grants", "user_code device_code_value", "device_code_value"],
])("in %s (%s) the secret is '%s'", (name, names, secret) => {
  const columns = names.split(" ").map((one) => ({ name: one, type: TEXT }));
  const [table] = tableWith("", TEXT, { name, columns });
  expect(columns.flatMap((one) => (secretKindOf(table, one as any) ? one.name : [])).join()).toBe(secret);
});

test("a column of another type can be a secret, but a flag or an amount is none", () => {
  const cases: [string, object][] = [
    ["api_key", { kind: "uuid" }],
    ["pin", integerOf(32)],
    ["password", { kind: "boolean" }],
    ["must_change_password", integerOf(8)],
    ["salt", { kind: "decimal" }],
  ];
  expect(cases.map((one) => secretKindOf(...tableWith(...one)))).toEqual(["token", "token", ...Array(3)]);
});

test.each<[string, object, object, object | undefined]>([
  ["version", integerOf(64), {}, {}],
  ["OPTLOCK", integerOf(16), {}, { type: "smallint" }],
  ["lock_version", { kind: "timestamp" }, {}, { type: "timestamp" }],
  ["version", TEXT, {}, undefined],
  ["api_version", integerOf(32), {}, undefined],
  ["version", integerOf(32), { primaryKey: ["doc", "version"] }, undefined],
  ["version", integerOf(32), { indexes: [{ unique: true, columns: ["name", "version"] }] }, undefined],
  ["version", integerOf(32), { name: "schema_version" }, undefined],
])("whether %s is a lock version, case %#", (name, type, table, expected) => {
  expect(lockVersionIn(...tableWith(name, type, table))).toEqual(expected);
});

const BCRYPT = `$2a$10$${"a".repeat(53)}`;
const ARGON2 = `$argon2id$v=19$m=4096,t=3,p=1$${"a".repeat(22)}$${"b".repeat(43)}`;

describeOn(
  TARGETS.filter(({ driver }) => driver !== "embedded"),
  "tables adopted from a running application",
  (target) => {
    let old: Connection;
    let project: Project;
    let api: Api;
    let admin: Client;
    skipHashingKnownPassword();

    beforeAll(async () => {
      const bytes = target.dialect === "mysql" ? "varbinary(16)" : "bytea";
      const time = target.dialect === "mysql" ? "datetime" : "timestamp";
      project = createProject();
      old = await connect(await target.create());
      await old.sql(
        `create table client (id bigint primary key, api_key varchar(40) unique, name varchar(20), pwd varchar(32) not null,
          salt varchar(8) not null, private_key ${bytes}, version bigint)`,
        "insert into client values (1, 'hush-key', 'a', 'hush-pwd', 'hush', 'hush', 3)",
        "create table probe (id varchar(9) primary key, secret varchar(40) not null)",
        "insert into probe values ('a', 'hush')",
        "create table client_seq (next_val bigint)",
        "insert into client_seq values (101)",
        "create table door (id bigint primary key, password varchar(60), admin_password varchar(99), opener varchar(120))",
        `insert into door values (7, '${BCRYPT}', '{noop}x', '${ARGON2}')`,
        ...sequence("numbers", 90),
        "create table job_seq (id bigint not null, unique_key char(1) not null unique)",
        "create table job_run (id bigint primary key)",
        `create table crew (crew_number ${target.dialect === "mysql" ? "int auto_increment" : "serial"} primary key,
          created_at ${time} not null, updated_at ${time} not null, lead_crew_no int,
          foreign key (lead_crew_no) references crew (crew_number))`,
        "insert into crew (created_at, updated_at) values ('2001-01-01', '2001-01-01')",
        "update crew set crew_number = 0",
      );
      let app!: App;
      const adoption = await planAdoption({ db: old.db, app: await project.load(), folder: project.folder });
      await writeAdoption(project.folder, adoption, async () => (app = await project.load()));
      api = await startApi(old.database, app);
      admin = await api.signIn("admin");
    });
    afterAll(async () => {
      project?.remove();
      await api?.stop();
      await old?.close();
      await old?.database.drop();
    });

    test("a record that is sent back keeps its secrets, and no door shows them", async () => {
      const { body } = await admin.get("/api/clients/1");
      expect(body).toEqual({ id: "1", name: "a", lockVersion: 3 });
      expect((await admin.patch("/api/clients/1", { ...body, name: "b" })).body.lockVersion).toBe(4);
      expect(await column(api, "api_key, pwd, salt", "client")).toEqual(["hush-keyhush-pwdhush"]);

      const refused = [
        "?filter[apiKey][eq]=x",
        "?sort=salt",
        "?fields=pwd",
        "/groups?by=apiKey",
        "/export?fields=apiKey",
      ];
      for (const query of refused)
        expect([query, (await admin.get(`/api/clients${query}`)).status]).toEqual([query, 400]);
      expect((await admin.get("/api/clients?q=hush")).body.data).toEqual([]);
      expect((await admin.graphql("{ clients { data { apiKey } } }")).errors).toHaveLength(1);
      const shown = [(await admin.get("/api/clients/export")).text, (await admin.get("/api/clients/1/history")).text];
      const logged = await column(api, "old_values, new_values", "haricot_change");
      expect([...shown, ...logged].join()).not.toContain("hush");
    });

    test("a password of an unknown form cannot be written, and a create still works", async () => {
      expect((await admin.patch("/api/clients/1", { pwd: "typed-in" })).status).toBe(403);
      expect((await admin.post("/api/clients", { name: "c", apiKey: "new" })).body).toMatchObject({ id: "101" });
      expect(await column(api, "api_key, length(pwd)", "client where id = 101")).toEqual(["new32"]);
    });

    test("a delete says beforehand that a restore will lack the secrets", async () => {
      for (const records of ["clients?id=1", "probes?id=a"]) {
        const { body } = await admin.get(`/api/-/dry-run/delete/${records}`);
        expect(body.undeclared).toMatchObject({ secrets: true, columns: false });
      }
    });

    test("a record with the id 0 comes back under it", async () => {
      expect((await admin.delete("/api/crews/0")).status).toBe(204);
      expect((await admin.post("/api/crews/0/restore", {})).status).toBe(200);
      expect(await column(api, "crew_number", "crew where created_at = '2001-01-01'")).toEqual(["0"]);
    });

    test("a create needs none of the times that the other application sets, and a change moves one", async () => {
      const { body } = await admin.post("/api/crews", { leadCrewId: 0 });
      expect(body).toMatchObject({ leadCrewId: 0, createdAt: expect.any(String), updatedAt: expect.any(String) });
      await old.sql("update crew set updated_at = '2001-01-01'");
      const changed = await admin.patch(`/api/crews/${body.id}`, { leadCrewId: null });
      expect(changed.body).toMatchObject({ createdAt: body.createdAt, updatedAt: expect.not.stringMatching(/^2001/) });
    });

    test("a counter of last ids is read-only, and its table takes no id that it may give later", async () => {
      expect((await admin.post("/api/job-seqs", { jobSeqId: 1, id: "x" })).status).toBe(403);
      expect(project.read("job-run.ts")).toMatch(/numbered from job_seq[^]*@Id\(.*unknownSource: true/);
    });

    test("a password is hashed as the stored ones are", async () => {
      const typed = "typed by hand";
      await admin.patch("/api/doors/7", { password: typed, adminPassword: typed, opener: typed });
      const [stored] = await old.rows("door", "password", "admin_password", "opener");
      expect(stored.map((hash) => hash?.slice(0, 7))).toEqual(["$2a$10$", "{bcrypt", "$argon2"]);
      expect(await Promise.all(stored.map(async (hash) => readHash(hash)?.matches(typed)))).toEqual([true, true, true]);
      expect((await admin.patch("/api/doors/7", { password: "é".repeat(37) })).status).toBe(422);
    });

    test("a source that is a guess is asked for in the class, and a counter is read-only", async () => {
      expect(project.read("door.ts")).toContain(`\`${SEQUENCE}: "numbers"\` (it gives 90 next), or \`assigned: true\``);
      expect((await admin.post("/api/doors", {})).status).toBe(403);
      expect((await admin.post("/api/client-seqs", { nextVal: 1 })).status).toBe(403);
    });
  },
);
