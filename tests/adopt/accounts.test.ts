import { hash } from "node:crypto";
import { expect, test } from "@jest/globals";
import { roleData } from "../../engine/auth/provision/account-data.js";
import { authOf } from "../../engine/auth/create-auth.js";
import { readSessions, sha256 } from "../../engine/auth/public.js";
import { addAccount, resetAccount } from "../../engine/auth/provision/recovery.js";
import { readRoles } from "../../engine/auth/stored-roles.js";
import { systemContext } from "../../engine/records/context.js";
import { updateRecord } from "../../engine/records/write/run.js";
import { bearer, column, login, PUMPKIN, statusOfMe } from "../accounts/support.js";
import { OVER_TCP } from "../migrations/support.js";
import type { Api } from "../support/api.js";
import { describeOnInRelease, describeOnOneDriver, TARGETS } from "../support/databases.js";
import { useOldDatabases } from "./accounts-support.js";

const rolesOf = async (api: Api, username: string) => (await api.signIn(username, PUMPKIN)).user.roles;
const statusOf = async (api: Api, username: string) => (await login(api.guest, username, PUMPKIN)).status;

const NAMED = [
  "create table users (username varchar(50) primary key, password varchar(200) not null, enabled boolean not null)",
  "create table authorities (username varchar(50) not null, authority varchar(50) not null, foreign key (username) references users (username))",
  "insert into users values ('Boss', '{bcrypt}HASH', true), ('a/b', '{bcrypt}HASH', true), ('gone', '{bcrypt}HASH', false)",
  "insert into authorities values ('Boss', 'ROLE_ADMIN'), ('a/b', 'ROLE_USER')",
];

const LINKED = [
  `create table crm_staff (staff_id SERIAL, login varchar(30) not null, pwd varchar(60), nick varchar(9) not null,
    status char(1) default '0', del_flag char(1) default '0', locked_until date)`,
  "create table crm_role (role_id SERIAL, role_name varchar(30) not null, role_key varchar(30) not null, active boolean not null, create_by varchar(9) default 'admin')",
  "create table crm_staff_role (role_id int not null, staff_id int not null, primary key (role_id, staff_id))",
  `insert into crm_staff (login, pwd, nick, status, del_flag) values ('ada', 'HASH', 'a', '0', '2'), ('ada', 'HASH', 'a', '0', '0'),
    ('bob', 'HASH', 'b', '0', '0'), ('off', 'HASH', 'o', '1', '0'), ('del', 'HASH', 'd', '0', '2')`,
  "insert into crm_role (role_name, role_key, active) values ('Chief', 'admin', true), ('Clerk', 'clerk', true), ('Old', 'old', false)",
  "insert into crm_staff_role values (1, 2), (2, 3), (3, 3), (1, 4)",
];

// The old application needs a connection of its own, which the embedded database does not have.
const SERVERS = TARGETS.filter(({ driver }) => driver !== "embedded");

describeOnOneDriver(SERVERS, "adopted accounts", (target) => {
  const oldDatabase = useOldDatabases(target);

  test("an address and a tenant are offered in comments, and what these say can be declared", async () => {
    const { adopt, migrate, start, project } = await oldDatabase(
      "create table company (id SERIAL, name varchar(30))",
      `create table staff (id SERIAL, login varchar(30) not null, pwd varchar(60), e_mail varchar(99), role varchar(9),
        company_id int, foreign key (company_id) references company (id))`,
      "insert into company (name) values ('Acme')",
      "insert into staff (login, pwd, e_mail, role, company_id) values ('ada', 'HASH', 'ada@acme.test', 'ADMIN', 1)",
    );
    await adopt();
    const index = project.read("index.ts");
    const offers = [...index.matchAll(/^ *\/\/.* add (\w+: "\w+")/gm)].map(([, option]) => option);
    expect(offers).toEqual(['email: "eMail"', 'tenant: "company"']);
    expect((await project.load()).model.accounts).toMatchObject({ email: undefined, tenant: undefined });

    project.write("index.ts", index.replace("accounts: {", `$& ${offers.join(", ")},`));
    await migrate();
    const api = await start({}, await project.load());
    expect((await api.signIn("ada", PUMPKIN)).user.tenant).toBe(1);
  });

  test("with a username for a key, and roles as names beside it", async () => {
    const { adopt, migrate, start, project, contents, plan } = await oldDatabase(
      ...NAMED,
      'create table "groups" (id SERIAL, group_name varchar(50) not null)',
      "create table group_members (id SERIAL, username varchar(50) not null, group_id int not null)",
      "create table group_authorities (group_id int not null, authority varchar(50) not null)",
      `insert into "groups" (group_name) values ('desk')`,
      "insert into group_members (username, group_id) values ('a/b', 1)",
      "insert into group_authorities values (1, 'ROLE_EDITOR')",
    );
    const before = await contents("users", "authorities");
    await adopt();
    expect(Object.keys(project.contents())).not.toContain("role.ts");
    expect((await migrate()).admin).toBeUndefined();
    const api = await start();
    const boss = await api.signIn("boss", PUMPKIN);
    expect([await rolesOf(api, "a/b"), await statusOf(api, "gone")]).toEqual([["EDITOR", "USER"], 401]);
    expect(await contents("users", "authorities")).toEqual(before);
    expect(await plan()).toMatchObject({ files: [], edits: [], advice: undefined });

    const authorities = [{ authority: "ROLE_USER" }];
    expect((await boss.post("/api/users", { username: "new", password: PUMPKIN, authorities })).status).toBe(201);
    const [hash] = await column(api, "select password from users where username = 'new'");
    expect([hash, await rolesOf(api, "new")]).toEqual([expect.stringMatching(/^\{bcrypt\}\$2a\$.{56}$/), ["USER"]]);

    const { data } = (await boss.get("/api/authorities?filter[authority]=ROLE_ADMIN")).body;
    expect((await boss.delete(`/api/authorities/${data[0].id}`)).status).toBe(409);
    expect((await boss.patch("/api/users/Boss", { enabled: false })).status).toBe(409);
    expect((await boss.patch("/api/auth/me/preferences", { theme: "dark" })).body).toEqual({ theme: "dark" });
    const script = bearer(api, (await boss.post("/api/auth/tokens", { name: "script" })).body.token);
    // MySQL takes this spelling for the same key.
    const takeover = await script.patch("/api/users/BOSS", { password: "taken over" });
    expect(takeover.status).toBe(target.dialect === "mysql" ? 403 : 404);
    const note = (await script.post("/api/notes", { title: "Beans" })).body;
    const [entry] = (await boss.get(`/api/notes/${note.id}/history`)).body.data;
    expect(entry.user).toEqual({ id: "Boss", username: "Boss" });
    await (await api.signIn("new", PUMPKIN)).patch("/api/auth/me/preferences", { theme: "light" });
    expect((await boss.delete(`/api/users/${target.dialect === "mysql" ? "NEW" : "new"}`)).status).toBe(204);
    expect(await column(api, "select user_id from haricot_preference")).toEqual(["Boss"]);
    expect(await contents("users", "authorities")).toEqual(before);
  });

  test("with a role table, no foreign keys, and columns that keep accounts out", async () => {
    const { adopt, migrate, start, project, contents } = await oldDatabase(...LINKED);
    const tables = ["crm_staff", "crm_role", "crm_staff_role"];
    const before = await contents(...tables);
    const { said } = await adopt();
    expect(project.read("index.ts")).toMatch(/A guess[^]*enabled: { status: { eq: "0" }, delFlag: { eq: "0" } },/);
    expect(said).toMatch(/crm_staff.locked_until may keep accounts out/);
    await migrate();
    const api = await start();
    expect(api.logged.join()).toContain("Accounts sign in whatever crm_staff.locked_until holds");
    const [ada, bob] = [await api.signIn("ada", PUMPKIN), await api.signIn("bob", PUMPKIN)];
    expect([ada.user.id, bob.user.roles]).toEqual([2, ["CLERK"]]);
    expect([await statusOf(api, "off"), await statusOf(api, "del")]).toEqual([401, 401]);
    expect(await contents(...tables)).toEqual(before);

    const refused = [{ status: "1" }, { delFlag: "2" }, { roleIds: [] }].map((data) => ada.patch("/api/users/2", data));
    refused.push(ada.patch("/api/roles/1", { active: false }));
    expect((await Promise.all(refused)).map(({ status }) => status)).toEqual([409, 409, 409, 409]);
    const script = bearer(api, (await bob.post("/api/auth/tokens", { name: "script" })).body.token);
    await api.run("update crm_staff set del_flag = '2' where login = 'bob'");
    expect([await statusOfMe(bob), await statusOfMe(script)]).toEqual([401, 401]);
    await api.run("update crm_staff set del_flag = '0' where login = 'bob'");
    await ada.patch("/api/users/3", { status: "1" });
    const auth = authOf(api.runtime)!;
    expect((await resetAccount(auth, { username: "bob", roles: ["admin"], enable: true })).enabled).toBe(true);
    expect([await statusOfMe(bob), await rolesOf(api, "bob")]).toEqual([401, expect.arrayContaining(["ADMIN"])]);

    const cy = { username: "cy", password: PUMPKIN, roles: ["clerk"] };
    await expect(addAccount(auth, cy)).rejects.toThrow(/nick: Required.*--set/);
    expect((await addAccount(auth, { ...cy, values: { nick: "c" } })).passwordHash).toMatch(/^\$2a\$.{56}$/);
  });

  test("with roles that are taken away by marking their link", async () => {
    const { adopt, start } = await oldDatabase(
      "create table users (id SERIAL, username varchar(20) not null, password varchar(60))",
      "create table roles (id SERIAL, name varchar(20) not null)",
      "create table user_role (id SERIAL, user_id int not null, role_id int not null, deleted boolean default false)",
      "insert into users (username, password) values ('ada', 'HASH'), ('bob', 'HASH')",
      "insert into roles (name) values ('ADMIN'), ('CLERK')",
      "insert into user_role (user_id, role_id, deleted) values (1, 1, null), (2, 1, true), (2, 2, false)",
    );
    expect((await adopt()).said).toContain("accounts.membershipEnabled is a guess");
    const api = await start();
    const ada = await api.signIn("ada", PUMPKIN);
    expect(await rolesOf(api, "bob")).toEqual(["CLERK"]);
    expect((await ada.patch("/api/user-roles/1", { deleted: true })).body.detail).toContain("no administrator");
    await resetAccount(authOf(api.runtime)!, { username: "bob", roles: ["admin"] });
    expect((await ada.patch("/api/user-roles/1", { deleted: true })).status).toBe(200);
    expect([await rolesOf(api, "ada"), await rolesOf(api, "bob")]).toEqual([[], expect.arrayContaining(["ADMIN"])]);
  });

  test("with no administrator: a start says how to get one, and changes nothing", async () => {
    const { old, adopt, migrate, project } = await oldDatabase(
      "create table users (id SERIAL, email varchar(80) not null unique, password varchar(255), phone varchar(9) not null, role varchar(20))",
      "insert into users (email, password, phone, role) values ('ada@example.com', 'HASH', '1', 'chief')",
    );
    expect((await adopt()).said).toContain("users.role has no role that reads as ADMIN");
    await expect(migrate()).rejects.toThrow(
      /they are "CHIEF".*roles: { ITS_NAME: \["ADMIN"\] }[^]*Nothing was changed/,
    );
    const index = project.read("index.ts");
    project.write("index.ts", index.replace("CHIEF: []", 'CHIEF: ["ADMIN"]'));
    await old.sql("delete from users");
    await expect(migrate()).rejects.toThrow(/phone: Required.*haricot user add admin --role ADMIN --set phone=VALUE/);
    expect((await old.tables()).map(({ name }) => name)).toEqual(["users"]);
  });

  test("are not made of other tables, which the template's give way to", async () => {
    const { adopt, start, contents } = await oldDatabase(
      "create table users (id SERIAL, name varchar(20), password varchar(20))",
      "create table note (id SERIAL, body varchar(20))",
      "create table user_role (id SERIAL, remark varchar(20))",
      "create table oauth_client (id SERIAL, name varchar(20), pwd varchar(60))",
      "insert into users (name, password) values ('ada', 'plain')",
      "insert into oauth_client (name, pwd) values ('ada', 'HASH')",
    );
    const before = await contents("users", "note", "user_role");
    const { files, said } = await adopt();
    expect(files.map(({ table }) => table).toSorted()).toEqual(["note", "oauth_client", "user_role", "users"]);
    expect(said).toContain("users looks like accounts, but is not used for signing in, since Haricot cannot verify");
    const admin = await (await start()).signIn("admin");
    expect((await admin.post("/api/notes", { title: "Beans" })).status).toBe(201);
    expect(await contents("users", "note", "user_role")).toEqual(before);
  });

  test("leave an edited class as it is, and say what to write", async () => {
    const { adopt, project } = await oldDatabase(...LINKED);
    project.write("user.ts", `// Mine.\n${project.read("user.ts")}`);
    const before = project.contents();
    const { advice } = await adopt();
    expect(project.contents()).toMatchObject({ "user.ts": before["user.ts"], "role.ts": before["role.ts"] });
    expect(advice).toMatch(
      /user.ts is not as haricot init left it[^]*@Password\([^]*resource: CrmStaff,\s+username: "login"/,
    );
  });
});

const ROLES = [
  "create table roles (id SERIAL, name varchar(20) check (name in ('ROLE_ADMIN', 'ROLE_USER')))",
  "insert into roles (name) values ('ROLE_ADMIN'), ('ROLE_USER'), (null)",
];
const usersWith = (more: string, boss: string, ada: string) => [
  `create table users (id SERIAL, username varchar(20) not null unique, password varchar(255)${more})`,
  `insert into users values (101, 'boss', 'HASH'${boss}), (102, 'ada', 'HASH'${ada})`,
];
const SHAPES = {
  "a foreign key": [
    ...ROLES,
    ...usersWith(", role_id int not null, foreign key (role_id) references roles (id)", ", 1", ", 2"),
  ],
  "a column": usersWith(", role varchar(20) not null", ", 'admin'", ", 'user'"),
  "a list in a column": usersWith(", roles varchar(80)", ", 'ROLE_USER, ROLE_ADMIN'", ", 'ROLE_USER'"),
  "a flag": usersWith(", is_admin boolean not null default false", ", true", ", false"),
  "an element collection": [
    ...usersWith("", "", ""),
    "create table user_roles (user_id int not null, roles varchar(20), foreign key (user_id) references users (id))",
    "insert into user_roles values (101, 'SUPER_ADMIN'), (102, 'USER')",
  ],
  "names that go by the username": [
    ...usersWith("", "", ""),
    "create table authorities (id SERIAL, username varchar(20) not null, authority varchar(20) not null)",
    "insert into authorities (username, authority) values ('boss', 'ROLE_ADMIN')",
  ],
  "a link with columns of its own": [
    ...ROLES,
    ...usersWith("", "", ""),
    "create table user_role (id SERIAL, user_id int not null, role_id int not null, remark varchar(20))",
    "insert into user_role (user_id, role_id) values (101, 1), (102, 2)",
  ],
  "a role table whose key is the name": [
    ...usersWith("", "", ""),
    "create table authority (name varchar(20) primary key)",
    "create table user_authority (user_id int not null, authority_name varchar(20) not null)",
    "insert into authority values ('ROLE_ADMIN'), ('ROLE_USER')",
    "insert into user_authority values (101, 'ROLE_ADMIN')",
  ],
};

describeOnInRelease(SERVERS, "adopted roles", (target) => {
  const oldDatabase = useOldDatabases(target);

  test.each(Object.entries(SHAPES))("in %s are read, given and guarded", async (_, statements) => {
    const { old, adopt, start, contents, project } = await oldDatabase(...statements);
    const names = (await old.tables()).map(({ name }) => name);
    const before = await contents(...names);
    await adopt();
    for (const [name, text] of Object.entries(project.contents())) {
      project.write(
        name,
        text.replace(/(read|write|delete): "ADMIN"/g, "$1: signedIn").replace(/^import {/, "import { signedIn,"),
      );
    }
    const api = await start({}, await project.load());
    const [boss, ada] = [await api.signIn("boss", PUMPKIN), await api.signIn("ada", PUMPKIN)];
    expect([boss, ada].map(({ user }) => user.roles.includes("ADMIN"))).toEqual([true, false]);
    expect(await contents(...names)).toEqual(before);

    const { accounts } = api.runtime.app.model;
    const context = systemContext(api.runtime);
    const role = accounts!.adminRoles.at(-1)!;
    const promotion = roleData(accounts!, await readRoles(context, accounts!), [role]);
    const asAda = { ...context, caller: { user: ada.user } };
    await expect(updateRecord(asAda, accounts!.users, ada.user.id, promotion)).rejects.toThrow("Only an administrator");
    expect((await ada.patch(`/api/users/${boss.user.id}`, { password: "taken over" })).status).toBe(403);
    expect((await boss.delete(`/api/users/${boss.user.id}`)).status).toBe(409);

    await resetAccount(authOf(api.runtime)!, { username: "ada", roles: [role] });
    expect((await ada.delete(`/api/users/${boss.user.id}`)).status).toBe(204);
  });

  test("are not added by a start that cannot make the administrator, with classes written by hand", async () => {
    const { old, migrate } = await oldDatabase(
      "create table users (id SERIAL, username varchar(20), password varchar(255), phone varchar(9) not null)",
      "create table user_role (id SERIAL, name varchar(20))",
    );
    await expect(migrate()).rejects.toThrow(/users needs a value for phone[^]*Nothing was changed/);
    await old.sql("insert into users (username, phone) values ('Admin', '1')");
    await expect(migrate()).rejects.toThrow(/an account "admin" already[^]*run `haricot adopt` first/);
    expect([(await old.tables()).length, await old.rows("user_role", "name")]).toEqual([2, []]);
  });

  test("of a table with no account yet make room for the first administrator, and for no other", async () => {
    const { old, adopt, start } = await oldDatabase(...NAMED.slice(0, 2));
    await adopt();
    expect(await statusOfMe(await (await start()).signIn("admin"))).toBe(200);
    expect(await old.rows("authorities", "username", "authority")).toEqual([["admin", "ROLE_ADMIN"]]);
  });

  test("beside weak hashes: a new password is one that the old application verifies, or is refused", async () => {
    const md5 = (text: string) => hash("md5", text);
    const { adopt, start } = await oldDatabase(
      "create table users (id SERIAL, username varchar(20) not null, password varchar(32), role varchar(9))",
      `insert into users (username, password, role) values ('boss', '${md5("koala")}', 'ADMIN')`,
    );
    expect((await adopt()).said).toContain("ALLOW_WEAK_PASSWORD_HASHES=true");
    const change = { username: "boss", password: "a newer one", roles: [] };
    await expect(resetAccount(authOf((await start()).runtime)!, change)).rejects.toThrow("keeps MD5 hashes");
    const api = await start({ ALLOW_WEAK_PASSWORD_HASHES: "true" });
    await api.signIn("boss", "koala");
    expect(await column(api, "select password from users")).toEqual([md5("koala")]);
    expect((await resetAccount(authOf(api.runtime)!, change)).passwordHash).toBe(md5("a newer one"));
  });

  test("that an old table lacks are Haricot's own", async () => {
    const { adopt, start } = await oldDatabase(...usersWith("", "", ""), "create table user_role (id SERIAL)");
    await adopt();
    const api = await start();
    expect([await rolesOf(api, "boss"), (await api.signIn("admin")).user.roles]).toEqual([
      [],
      ["ADMIN", "EDITOR", "USER"],
    ]);
  });
});

describeOnInRelease(OVER_TCP, "adopted account keys", (target) => {
  const oldDatabase = useOldDatabases(target);
  const uuid = "123e4567-e89b-42d3-a456-426614174000";
  const isPostgres = target.dialect === "postgres";
  const latin = isPostgres ? "" : " character set latin1";

  test.each([
    ["bigint", "9007199254740993", "9007199254740993"],
    [`varchar(20)${latin}`, "'é/7 #'", "é/7 #"],
    [`varchar(9) collate ${isPostgres ? '"C"' : "utf8mb4_bin"}`, "'Ada'", "Ada"],
    ["char(36)", `'${uuid}'`, uuid],
    isPostgres ? ["uuid", `'${uuid}'`, uuid] : ["binary(16)", `x'${uuid.replaceAll("-", "")}'`, uuid],
  ])("of %s serve for sessions, tokens, preferences, history and stamps", async (type, stored, id) => {
    const { adopt, start, project } = await oldDatabase(
      `create table member (id ${type} primary key, email varchar(80) not null unique, password_hash varchar(60), role varchar(9))`,
      `insert into member values (${stored}, 'ada@example.com', 'HASH', 'ADMIN')`,
    );
    await adopt();
    const stamp = '  @BelongsTo(() => User, { stamp: "creator" }) author?: User;\n}';
    const note = project.read("note.ts").replace("import {", 'import { User } from "./user.js";\nimport { BelongsTo,');
    project.write("note.ts", note.replace(/}\s*$/, stamp));
    const api = await start({}, await project.load());
    const ada = await api.signIn("Ada@example.com", PUMPKIN);
    const script = bearer(api, (await ada.post("/api/auth/tokens", { name: "script" })).body.token);
    expect((await script.get("/api/auth/me")).body.id).toBe(id);
    expect((await readSessions(api.runtime.engine, [sha256(ada.token)])).size).toBe(1);
    expect((await ada.patch("/api/auth/me/preferences", { theme: "dark" })).body).toEqual({ theme: "dark" });
    const { body } = await script.post("/api/notes", { title: "Beans" });
    const [entry] = (await ada.get(`/api/notes/${body.id}/history`)).body.data;
    expect([body.authorId, entry.user.id]).toEqual([id, id]);
    const changed = await ada.post("/api/auth/password", { currentPassword: PUMPKIN, newPassword: "a newer one" });
    expect(await Promise.all([script, bearer(api, changed.body.token)].map(statusOfMe))).toEqual([401, 200]);
  });
});
