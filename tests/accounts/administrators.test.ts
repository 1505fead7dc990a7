import { AsyncResource } from "node:async_hooks";
import { afterEach, beforeAll, describe, expect, test } from "@jest/globals";
import { defineApp, Id, Integer, Resource } from "haricot";
import { raw } from "../../engine/db/sql.js";
import { send } from "../exchange/support.js";
import { type Client, PASSWORD, useApi } from "../support/api.js";
import { describeOn, ONE_TARGET, TARGETS } from "../support/databases.js";
import { type Outcome, TRANSPORTS } from "../support/transports.js";
import { Company, DECLARATION, Desk, MANAGED, Role, Team, User, userHooks } from "./managed-app.js";
import { bearer, column, hashOf, insertUser, QUICK_HASH } from "./support.js";

const GIVING = { code: "FORBIDDEN", message: expect.stringContaining("Only an administrator may make an account an") };
const ACCOUNT = { code: "FORBIDDEN", message: expect.stringContaining("an administrator's account") };
const ROLE = { code: "FORBIDDEN", message: expect.stringContaining("Only an administrator may create or change") };
const DECLARED = { code: "CONFLICT", message: expect.stringContaining("The application declares the role") };

const fromRest = ({ status, body }: any): Outcome => (status < 300 ? {} : { code: body.code, message: body.detail });
const fromGraphql = ({ errors }: any): Outcome =>
  errors ? { code: errors[0].extensions.code, message: errors[0].message } : {};

/** Every way to write, through one API. */
function routesOf(client: Client, { api, via }: (typeof TRANSPORTS)[number]) {
  const either = async (url: string, body: object, mutation: string, variables: object) =>
    api === "REST" ? fromRest(await client.post(url, body)) : fromGraphql(await client.graphql(mutation, variables));
  return {
    users: via(client, { type: "User", plural: "users" }),
    roles: via(client, { type: "Role", plural: "roles" }),
    companies: via(client, { type: "Company", plural: "companies" }),
    desks: via(client, { type: "Desk", plural: "desks" }),
    teams: via(client, { type: "Team", plural: "teams" }),
    batch: (...operations: object[]) =>
      either(
        "/api/batch",
        { operations },
        "mutation($operations: [BatchOperation!]!) { batch(operations: $operations) { results } }",
        { operations },
      ),
    revert: (type: string, id: number, change: string) =>
      either(
        `/api/${type.toLowerCase()}s/${id}/revert`,
        { change },
        `mutation { revert${type}(id: ${id}, change: "${change}") { id } }`,
        {},
      ),
    restore: (type: string, id: number, data: object) =>
      either(
        `/api/${type.toLowerCase()}s/${id}/restore`,
        data,
        `mutation($data: ${type}Update) { restore${type}(id: ${id}, data: $data) { id } }`,
        { data },
      ),
  };
}
type Routes = ReturnType<typeof routesOf>;

describeOn(TARGETS, "where managers may write accounts", (target) => {
  const api = useApi(target, MANAGED);
  const id: Record<string, any> = {};
  const clients: Record<string, Client> = {};
  const account = (username: string, more: object = {}) => ({ username, password: PASSWORD, ...more });
  const firstChange = async (path: string) => (await api.admin.get(`/api/${path}/history`)).body.data.at(-1).id;
  const isAdmin = async (userId: number) => ((await api.records.get(User, userId)) as any).roleIds.includes(id.ADMIN);
  const state = () =>
    api.run(`select concat_ws(' ', u.id, username, password, enabled, note, desk_id, id_role) as c0
      from users u left join user_role_list on id_user = u.id
      union all select concat_ws(' ', id, name, note) from user_role order by 1`);

  beforeAll(async () => {
    const add = async (name: string, type: any, data: object) =>
      (id[name] = (await api.records.create<any>(type, data)).id);
    for (const role of (await api.records.list(Role)).data) id[role.name] = role.id;
    for (const name of ["head", "landlord", "sponsor"]) await add(name, Company, { name });
    await add("desk", Desk, { name: "corner", companyId: id.landlord });
    await add("team", Team, { name: "board" });
    await add("guests", Role, { name: "GUESTS" });
    await api.records.update<any>(Role, id.STAFF, { companyId: id.sponsor });
    await add("root", User, account("root", { roleIds: [id.ADMIN, id.guests], companyId: id.head, deskId: id.desk }));
    await api.records.update(User, id.root, { note: "changed since" });
    await add("owner", User, account("owner", { roleIds: [id.OWNER] }));
    await add("asleep", User, account("asleep", { roleIds: [id.ADMIN], enabled: false }));
    await add("former", User, account("former", { roleIds: [id.ADMIN] }));
    await api.records.update<any>(User, id.former, { roleIds: [] });
    await add("gone", User, account("gone", { roleIds: [id.ADMIN] }));
    await api.records.delete(User, id.gone);
    [id.formerChange, id.rootChange] = [await firstChange(`users/${id.former}`), await firstChange(`users/${id.root}`)];
    // Another application has renamed this one since.
    await add("renamed", Role, { name: "BEFORE" });
    await api.run(`update user_role set name = 'MANAGER' where id = ${id.renamed}`);
    id.renamedChange = await firstChange(`roles/${id.renamed}`);
    for (const name of ["MANAGER", "STAFF"]) {
      const client = await api.addUser(name.toLowerCase(), name);
      [clients[name.toLowerCase()], id[name.toLowerCase()]] = [client, client.user.id];
    }
    clients.token = bearer(api, (await clients.manager!.post("/api/auth/tokens", { name: "script" })).body.token);
    // Every hash of the known password is the same one, so setting it again would change nothing.
    await api.run(`update users set password = '${QUICK_HASH}' where id in (${id.root}, ${id.asleep})`);
    id.before = await state();
  });
  afterEach(() => void Object.assign(userHooks, { beforeWrite: undefined, afterWrite: undefined }));

  const asAdmin = () => ({ roleIds: [id.ADMIN] });
  const update = (resource: string, key: unknown, data: object) => ({ op: "update", resource, id: key, data });
  const FOR_A_MANAGER: [string, object, (routes: Routes) => Promise<Outcome>][] = [
    ["giving themselves ADMIN", GIVING, ({ users }) => users.update(id.manager, asAdmin())],
    ["giving a role that includes ADMIN", GIVING, ({ users }) => users.update(id.staff, { roleIds: [id.OWNER] })],
    ["creating an administrator", GIVING, ({ users }) => users.create(account("new", asAdmin()))],
    ["creating a disabled one", GIVING, ({ users }) => users.create(account("new", { ...asAdmin(), enabled: false }))],
    [
      "joining from the role's side",
      GIVING,
      ({ roles }) => roles.update(id.OWNER, { userIds: [id.owner, id.manager] }),
    ],
    ["taking ADMIN", ACCOUNT, ({ users }) => users.update(id.root, { roleIds: [] })],
    ["taking it from the role's side", ACCOUNT, ({ roles }) => roles.update(id.OWNER, { userIds: [] })],
    ["setting an administrator's password", ACCOUNT, ({ users }) => users.update(id.root, { password: PASSWORD })],
    ["setting a disabled one's password", ACCOUNT, ({ users }) => users.update(id.asleep, { password: PASSWORD })],
    ["enabling one", ACCOUNT, ({ users }) => users.update(id.asleep, { enabled: true })],
    ["disabling one by another role", ACCOUNT, ({ users }) => users.update(id.owner, { enabled: false })],
    ["changing the case of one's name", ACCOUNT, ({ users }) => users.update(id.root, { username: "ROOT" })],
    ["changing one's other links", ACCOUNT, ({ users }) => users.update(id.root, { teamIds: [id.team] })],
    ["deleting one", ACCOUNT, ({ users }) => users.delete(id.root)],
    ["giving one a new role", ACCOUNT, ({ roles }) => roles.create({ name: "NEW", userIds: [id.root] })],
    ["deleting a role that one holds", ACCOUNT, ({ roles }) => roles.delete(id.guests)],
    [
      "a nested create",
      GIVING,
      ({ companies }) => companies.create({ name: "new", users: [account("new", asAdmin())] }),
    ],
    ["a nested update", ACCOUNT, ({ companies }) => companies.update(id.head, { users: [{ id: id.root, note: "x" }] })],
    [
      "a nested delete",
      ACCOUNT,
      ({ companies }) => companies.update(id.head, { users: [{ id: id.root, _delete: true }] }),
    ],
    ["a cascade", ACCOUNT, ({ companies }) => companies.delete(id.head)],
    ["a cleared key", ACCOUNT, ({ desks }) => desks.delete(id.desk)],
    ["a key cleared at the end of a cascade", ACCOUNT, ({ companies }) => companies.delete(id.landlord)],
    [
      "a batch",
      GIVING,
      ({ batch }) => batch(update("users", id.staff, { note: "x" }), update("users", id.staff, asAdmin())),
    ],
    [
      "a batch with a reference",
      GIVING,
      ({ batch }) =>
        batch(
          { op: "create", resource: "users", data: account("new") },
          update("roles", id.OWNER, { userIds: [id.owner, { ref: 0 }] }),
        ),
    ],
    ["a revert to ADMIN", GIVING, ({ revert }) => revert("User", id.former, id.formerChange)],
    ["a revert of an administrator", ACCOUNT, ({ revert }) => revert("User", id.root, id.rootChange)],
    ["a restore", GIVING, ({ restore }) => restore("User", id.gone, { password: PASSWORD })],
    ["creating a role of that name", ROLE, ({ roles }) => roles.create({ name: "Role_Admin" })],
    ["changing the role", ROLE, ({ roles }) => roles.update(id.ADMIN, { note: "x" })],
    ["respelling the role", ROLE, ({ roles }) => roles.update(id.ADMIN, { name: "admin" })],
    ...["ADMIN", " role_admin\t", "admın", "owner"].map((name): (typeof FOR_A_MANAGER)[number] => [
      `renaming a role to ${JSON.stringify(name)}`,
      ROLE,
      ({ roles }) => roles.update(id.guests, { name }),
    ]),
    ["renaming ADMIN", DECLARED, ({ roles }) => roles.update(id.ADMIN, { name: "FORMER" })],
    ["deleting a declared role", DECLARED, ({ roles }) => roles.delete(id.STAFF)],
  ];
  const FOR_AN_ADMINISTRATOR: [string, (routes: Routes) => Promise<Outcome>][] = [
    ["renaming", ({ roles }) => roles.update(id.STAFF, { name: "CREW" })],
    ["deleting", ({ roles }) => roles.delete(id.STAFF)],
    ["a cascade", ({ companies }) => companies.delete(id.sponsor)],
    [
      "a batch",
      ({ batch }) => batch(update("roles", id.STAFF, { name: "CREW" }), update("roles", id.guests, { name: "STAFF" })),
    ],
    ["a revert", ({ revert }) => revert("Role", id.renamed, id.renamedChange)],
  ];

  // These leave the accounts as they were, so they come first.
  describe("refusals", () => {
    afterEach(async () => expect(await state()).toEqual(id.before));

    describe.each(TRANSPORTS)("$api", (transport) => {
      test.each(FOR_A_MANAGER)("refuses a manager %s", async (_, refusal, attempt) => {
        expect(await attempt(routesOf(clients.manager!, transport))).toMatchObject(refusal);
      });

      test.each(FOR_AN_ADMINISTRATOR)("keeps a declared role from an administrator's %s", async (_, attempt) => {
        expect(await attempt(routesOf(api.admin, transport))).toMatchObject(DECLARED);
      });

      test("refuses a manager's API token, and a user who may edit only themselves", async () => {
        const [token, staff] = [routesOf(clients.token!, transport), routesOf(clients.staff!, transport)];
        expect(await token.users.update(id.root, { password: PASSWORD })).toMatchObject(ACCOUNT);
        expect(await staff.users.update(id.staff, asAdmin())).toMatchObject(GIVING);
        // A hidden account does not give away that it is an administrator's.
        expect(await staff.users.update(id.root, { note: "x" })).toMatchObject({ code: "NOT_FOUND" });
      });
    });

    test.each<[string, string, () => object, { message: unknown }]>([
      ["a new administrator", "users", () => account("new", asAdmin()), GIVING],
      ["ADMIN in a dry run", "users?dryRun=true", () => ({ id: id.staff, ...asAdmin() }), GIVING],
      ["an administrator's password", "users", () => ({ id: id.root, password: PASSWORD }), ACCOUNT],
      ["a role's name", "roles", () => ({ id: id.guests, name: "admin" }), ROLE],
      ["a declared role's name", "roles", () => ({ id: id.STAFF, name: "CREW" }), DECLARED],
    ])("an import refuses %s", async (_, path, row, { message }) => {
      const { status, text } = await send(clients.manager!, path, JSON.stringify([row()]));
      expect([status >= 400, text]).toEqual([true, message]);
    });

    test("a hook's data and its records are the caller's", async () => {
      const patch = async () => fromRest(await clients.manager!.patch(`/api/users/${id.staff}`, { note: "hook" }));
      userHooks.beforeWrite = () => asAdmin() as object;
      expect(await patch()).toMatchObject(GIVING);
      userHooks.beforeWrite = undefined;
      userHooks.afterWrite = (_, { records }) => records.update(User, id.root, { note: "x" }).catch(() => undefined);
      expect(await patch()).toMatchObject(ACCOUNT);
    });

    test("a hook's write as the system does not excuse the caller's own", async () => {
      userHooks.beforeWrite = async ({ previous }, { records }) => {
        if (previous?.id === id.manager) await records.asSystem().update(User, id.root, { note: "told" });
      };
      expect(fromRest(await clients.manager!.patch(`/api/users/${id.manager}`, asAdmin()))).toMatchObject(GIVING);
    });

    test("the system cannot delete a declared role either", async () => {
      await expect(api.records.delete(Role, id.STAFF)).rejects.toMatchObject(DECLARED);
    });
  });

  describe.each(TRANSPORTS)("$api", (transport) => {
    test("lets a manager write all other accounts and roles", async () => {
      const { users, roles, companies, desks, teams } = routesOf(clients.manager!, transport);
      const made = async (writing: Promise<Outcome>) => {
        const { message, data } = await writing;
        expect(message).toBeUndefined();
        return data?.id;
      };
      const [companyId, deskId] = [
        await made(companies.create({ name: "a" })),
        await made(desks.create({ name: "a" })),
      ];
      const user = await made(users.create(account("ada", { companyId, deskId, roleIds: [id.MANAGER] })));
      // Some collations take it for ADMIN. Sessions do not.
      const role = await made(roles.create({ name: "ÁDMIN", userIds: [user] }));
      expect((await api.signIn("ada")).user.roles).toEqual(["MANAGER", "STAFF", "ÁDMIN"]);
      await made(users.update(user, { password: PASSWORD, enabled: false }));
      await made(roles.update(role, { name: "OTHER" }));
      await made(users.update(id.root, { username: "root", roleIds: [id.ADMIN, id.guests] }));
      const team = await made(teams.create({ name: "a", userIds: [id.root] }));
      for (const [resource, key] of [
        [teams, team],
        [roles, role],
        [desks, deskId],
        [companies, companyId],
      ] as const) {
        await made(resource.delete(key));
      }
      expect(await api.records.get(User, user)).toBeNull();
    });
  });

  test("an administrator, by any such role or by token, may do it all", async () => {
    const owner = await api.signIn("owner");
    const token = bearer(api, (await owner.post("/api/auth/tokens", { name: "script" })).body.token);
    const { id: made } = (await token.post("/api/users", account("bea", asAdmin()))).body;
    expect(await isAdmin(made)).toBe(true);
    const bea = await api.signIn("bea");
    const operations = [update("users", made, { roleIds: [] }), update("users", id.asleep, { note: "last act" })];
    const answers = [
      await owner.patch(`/api/users/${id.owner}`, { note: "mine" }),
      await owner.patch(`/api/roles/${id.STAFF}`, { name: "ROLE_STAFF" }),
      await bea.post("/api/batch", { operations }),
      await owner.post("/api/auth/password", { currentPassword: PASSWORD, newPassword: PASSWORD }),
    ];
    expect(answers.map(({ status }) => status)).toEqual([200, 200, 200, 200]);
  });

  test.each(["beforeWrite", "afterWrite"] as const)(
    "a manager's %s hook may give ADMIN as the system",
    async (hook) => {
      const { id: other } = await api.records.create(User, account(hook));
      userHooks[hook] = async ({ previous }: any, { records }: any) => {
        if (previous.id === id.staff) await records.asSystem().update(User, other, asAdmin());
      };
      expect((await clients.manager!.patch(`/api/users/${id.staff}`, { note: hook })).status).toBe(200);
      expect(await isAdmin(other)).toBe(true);
    },
  );

  test("a demoted administrator cannot come back while an instance still trusts their session", async () => {
    const cai = await api.addUser("cai", "ADMIN");
    await cai.get("/api/auth/me");
    await api.run(`delete from user_role_list where id_user = ${cai.user.id}`);
    expect(fromRest(await cai.patch(`/api/users/${cai.user.id}`, asAdmin()))).toMatchObject(GIVING);
  });

  test("a new account does not inherit ADMIN from a link that an old table left behind", async () => {
    const dropKeys = await column(
      api,
      `select constraint_name as c0 from information_schema.key_column_usage
      where table_name = 'user_role_list' and column_name = 'id_user' and position_in_unique_constraint is not null
      and table_schema = ${target.dialect === "mysql" ? "database()" : "current_schema()"}`,
    );
    for (const name of dropKeys) await api.run(`alter table user_role_list drop constraint ${name}`);
    const { id: left } = await api.records.create(User, account("left"));
    await api.records.delete(User, left);
    await api.run(`insert into user_role_list (id_user, id_role) values (${left}, ${id.ADMIN})`);
    const restoring = clients.manager!.post(`/api/users/${left}/restore`, { password: PASSWORD });
    expect(fromRest(await restoring)).toMatchObject(GIVING);
  });

  test("a password change that meets the account's promotion is refused", async () => {
    await insertUser(api, "dee");
    const [dee] = await column(api, "select id from users where username = 'dee'");
    await clients.manager!.get("/api/auth/me");
    const { db } = api.runtime;
    const begin = db.transaction.bind(db);
    let changing!: Promise<unknown>;
    // The promotion commits only once the manager's write has been planned, hashed, and has asked for a transaction.
    userHooks.afterWrite = () =>
      new Promise<void>((resolve) => {
        userHooks.afterWrite = undefined;
        db.transaction = (work) => {
          db.transaction = begin;
          if (target.driver === "embedded") resolve();
          return begin(async (transaction) => {
            // At REPEATABLE READ, this fixes a snapshot from before the promotion.
            await transaction.query(raw("select username from users"));
            setTimeout(resolve, 50);
            return work(transaction);
          });
        };
        changing = outside(() => clients.manager!.patch(`/api/users/${dee}`, { password: PASSWORD }));
      });
    const outside = AsyncResource.bind((work: () => Promise<unknown>) => work());
    expect((await api.admin.patch(`/api/users/${dee}`, asAdmin())).status).toBe(200);
    expect(fromRest(await changing)).toMatchObject(ACCOUNT);
    expect(await hashOf(api, "dee")).toBe(QUICK_HASH);
  });

  test("the start warns once", () => {
    expect(api.logged.filter((line) => line.includes("MANAGER may create, update and delete accounts"))).toHaveLength(
      1,
    );
  });

  test("_can and /api/meta say what is refused", async () => {
    await api.run(`update user_role set name = 'Role_Owner' where id = ${id.OWNER}`);
    const open = async (client: Client, path: string, ids: number[]) => {
      const { data } = (await client.get(`/api/${path}?fields=_can&limit=100`)).body;
      return ids.map((key) => data.find((record: any) => record.id === key)._can);
    };
    const [yes, no] = [true, false].map((may) => ({ update: may, delete: may }));
    const manager = clients.manager!;
    expect(await open(manager, "users", [id.root, id.owner, id.asleep, id.staff])).toEqual([no, no, no, yes]);
    expect(await open(manager, "roles", [id.ADMIN, id.OWNER, id.guests])).toEqual([no, no, yes]);
    expect(await open(api.admin, "users", [id.root])).toEqual([yes]);
    expect((await manager.graphql(`{ user(id: ${id.root}) { _can { update delete } } }`)).data.user._can).toEqual(no);

    const [own, admins] = [(await manager.get("/api/meta")).body, (await api.admin.get("/api/meta")).body];
    const limited = ({ resources }: any) => resources.find(({ path }: any) => path === "users").limited;
    expect([limited(own), limited(admins)]).toEqual([["create", "update", "delete"], []]);
    const reach = (role: string) => admins.roles.find(({ name }: any) => name === role).can.users.update;
    expect([reach("MANAGER"), reach("OWNER")]).toEqual(["some", "all"]);
  });
});

@Resource({ table: "USER_ROLE_LIST", access: { read: "MANAGER", write: "MANAGER", delete: "MANAGER" } })
class Membership {
  @Id({ column: "id_user" }) id!: number;
  @Integer({ column: "id_role" }) role!: number;
}

describeOn(ONE_TARGET, "where the roles' links are also a resource, under another spelling", (target) => {
  const api = useApi(target, defineApp({ ...DECLARATION, resources: [...DECLARATION.resources, Membership] }));

  test("a manager can neither give nor take ADMIN there", async () => {
    // As on a MySQL server that ignores the case of tables' names.
    await api.run('drop table "USER_ROLE_LIST"');
    await api.run('create view "USER_ROLE_LIST" as select * from user_role_list');
    const manager = await api.addUser("manager", "MANAGER");
    const [role] = await column(api, "select id from user_role where name = 'ADMIN'");
    for (const { via } of TRANSPORTS) {
      const memberships = via(manager, { type: "Membership", plural: "memberships" });
      expect(await memberships.update(manager.user.id, { role: Number(role) })).toMatchObject(GIVING);
      expect(await memberships.delete(api.admin.user.id)).toMatchObject(ACCOUNT);
    }
  });
});
