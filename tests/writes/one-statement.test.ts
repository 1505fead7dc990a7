/** @own-sandbox */
// A plan runs as one statement or step by step, and nobody can tell which.
import { afterEach, beforeAll, describe, expect, jest, test } from "@jest/globals";
import fc from "fast-check";
import {
  BelongsTo,
  Bool,
  CreatedAt,
  Decimal,
  defineApp,
  Id,
  Integer,
  Json,
  LongText,
  ManyToMany,
  Resource,
  rows,
  Text,
  Timestamp,
  UpdatedAt,
} from "haricot";
import { Records } from "../../engine/records/client.js";
import { fromSnapshot } from "../../engine/records/history/snapshot.js";
import { systemContext } from "../../engine/records/context.js";
import { Role } from "../../schema/role.js";
import { User } from "../../schema/user.js";
import { type Api, useApi } from "../support/api.js";
import { describeOn, describeOnEachDriver, TARGETS } from "../support/databases.js";
import { TRANSPORTS } from "../support/transports.js";
import { meet } from "./support/meet.js";

const owned = rows<any>("USER", (user) => ({ ownerId: { eq: user.id } }));
const inOwnProject = rows<any>("USER", (user) => ({ project: { ownerId: { eq: user.id } } }));
const inSharedProject = rows<any>("USER", (user) => ({ project: { members: { id: { eq: user.id } } } }));

@Resource({ access: { read: "USER", write: [owned, "ADMIN"] } })
class Project {
  @Id() id!: number;
  @BelongsTo(() => User) owner?: User;
  @ManyToMany(() => User) members?: User[];
}

@Resource({ access: { read: owned, write: owned, delete: owned } })
class Note {
  @Id() id!: number;
  @BelongsTo(() => User, { stamp: "creator" }) owner?: User;
  @Text({ optional: true }) name?: string;
  @BelongsTo(() => Project, { optional: true }) project?: Project;
}

@Resource({ access: { read: inSharedProject, write: inSharedProject, delete: inSharedProject } })
class Memo {
  @Id() id!: number;
  @BelongsTo(() => Project) project?: Project;
  @Text({ optional: true }) name?: string;
}

@Resource({
  access: {
    read: rows<any>("USER", (user) => ({ project: { ownerId: { eq: user.id } }, hours: { lt: 8 } })),
    write: inOwnProject,
    delete: [rows<any>("USER", { done: { eq: true } })],
  },
})
class Task {
  @Id() id!: number;
  @BelongsTo(() => Project) project?: Project;
  @BelongsTo(() => Note, { optional: true }) note?: Note;
  @Text({ optional: true, unique: true }) name?: string;
  @Integer({ default: 1 }) hours!: number;
  @Bool({ default: false }) done!: boolean;
  @Decimal({ optional: true, access: { write: "ADMIN" } }) rate?: string;
  @Timestamp({ optional: true }) dueAt?: Date;
  @LongText({ optional: true }) details?: string;
  @Json({ optional: true }) extra?: object;
  @CreatedAt() createdAt!: Date;
  @UpdatedAt() updatedAt!: Date;
}

/** Its rule reads its own table, which the rest of a statement would see as it was. */
const besideAnOpenOne = rows<any>("USER", { or: [{ nextId: { isNull: true } }, { next: { open: { eq: true } } }] });

@Resource({ access: { read: "USER", write: besideAnOpenOne } })
class Door {
  @Id() id!: number;
  @Bool({ default: true }) open!: boolean;
  @BelongsTo(() => Door, { optional: true }) next?: Door;
}

@Resource({ access: { read: owned, write: owned }, validate: ({ name }) => (name === "bad" ? "Not that." : undefined) })
class Poll {
  @Id() id!: number;
  @BelongsTo(() => User, { stamp: "creator" }) owner?: User;
  @Text() name!: string;
}

const app = defineApp({
  resources: [Project, Note, Memo, Task, Door, Poll, User, Role],
  roles: { USER: [] },
  accounts: { resource: User },
});
const RETURNING = TARGETS.filter(({ dialect }) => dialect === "postgres");

/** Ada owns project 1 and Bob project 2. Each is a member of their own. */
function useTeam(target: (typeof TARGETS)[number], prepare?: (api: Api) => void) {
  const api = useApi(target, app);
  const team = { api } as { api: typeof api; ada: typeof api.admin; bob: typeof api.admin };
  beforeAll(async () => {
    prepare?.(api);
    for (const name of ["ada", "bob"] as const) {
      const { user } = (team[name] = await api.addUser(name, "USER"));
      await api.records.create<any>(Project, { ownerId: user.id, memberIds: [user.id] });
    }
    for (const client of [team.ada, team.bob, api.admin]) await client.get("/api/auth/me");
  });
  return team;
}

describeOnEachDriver(RETURNING, "writes under a row rule", (target) => {
  const team = useTeam(target);
  const { api } = team;
  const asAda = () => new Records({ ...systemContext(api.runtime), caller: { user: team.ada.user } });

  describe.each(TRANSPORTS)("$api", ({ via }) => {
    test.each([
      ["its own column", "Note", {}],
      ["a belongs-to relation", "Task", { done: true }],
      ["a many-to-many relation", "Memo", {}],
    ])("through %s take one statement each", async (_, type, data) => {
      const resource = via(team.ada, { type, plural: `${type.toLowerCase()}s` });
      const results: any[] = [];
      const statements = await api.statementsOf(async () => {
        results.push(await resource.create({ projectId: 1, name: "first", ...data }, ["id", "name"]));
        results.push(await resource.update(results[0].data.id, { name: "second" }, ["name"]));
        results.push(await resource.delete(results[0].data.id));
      });
      expect(results.map(({ code, data }) => code ?? data?.name)).toEqual(["first", "second", undefined]);
      expect(statements).toHaveLength(3);
    });
  });

  test("take one statement with a version, an included relation and the caller's rights", async () => {
    const { body: note } = await team.ada.post("/api/notes", { name: "note" });
    const { body: task } = await team.ada.post("/api/tasks?fields=version", { projectId: 1 });
    let body: any;
    const statements = await api.statementsOf(async () => {
      const data = { noteId: note.id, version: task.version };
      ({ body } = await team.ada.patch(`/api/tasks/${task.id}?include=note&fields=*,_can`, data));
    });
    expect(body).toMatchObject({ note: { name: "note" }, _can: { update: true, delete: false } });
    expect(statements).toHaveLength(1);
  });

  test("a record that its writer may not read comes back as its id, in one statement", async () => {
    let body: any;
    const statements = await api.statementsOf(
      async () => ({ body } = await team.ada.post("/api/tasks", { projectId: 1, hours: 9 })),
    );
    expect([body, statements.length]).toEqual([{ id: expect.any(Number) }, 1]);
  });

  test("a write that leaves the rule fails its transaction, even if the error is caught", async () => {
    const seen: unknown[] = [];
    const run = asAda().transaction(async (records) => {
      seen.push(await records.create<any>(Task, { projectId: 2, name: "caught" }).catch(({ code }) => code));
      seen.push(await records.count(Project));
    });
    await expect(run).rejects.toMatchObject({ code: "FORBIDDEN" });
    expect([seen, await api.records.count<any>(Task, { name: { eq: "caught" } })]).toEqual([["FORBIDDEN", 2], 0]);
  });

  test("a write that the database refuses fails its transaction with its own error, even if that is caught", async () => {
    const run = asAda().transaction(async (records) => {
      await records.create<any>(Task, { projectId: 1, name: "twice" });
      await records.create<any>(Task, { projectId: 1, name: "twice" }).catch(() => undefined);
    });
    await expect(run).rejects.toMatchObject({ code: "CONFLICT", details: { errors: { name: expect.any(String) } } });
  });

  test("so does a record that `validate` refuses", async () => {
    const run = asAda().transaction(async (records) => {
      for (const name of ["good", "bad"]) await records.create<any>(Poll, { name }).catch(() => undefined);
    });
    await expect(run).rejects.toMatchObject({ code: "VALIDATION_FAILED" });
    expect(await api.records.count(Poll)).toBe(0);
  });

  test("of many creates, the one that leaves the rule is named", async () => {
    const operations = [1, 1, 2, 1].map((projectId) => ({ op: "create", resource: "memos", data: { projectId } }));
    const { body } = await team.ada.post("/api/batch", { operations });
    expect([body.code, body.operation, await api.records.count(Memo)]).toEqual(["FORBIDDEN", 2, 0]);
  });

  test("a rule that reads the written table sees the write", async () => {
    const { id } = await api.records.create<any>(Door, {});
    await api.records.update<any>(Door, id, { nextId: id });
    expect((await team.ada.patch(`/api/doors/${id}`, { open: false })).status).toBe(403);
  });
});

describeOn(
  TARGETS.filter(({ name }) => name === "postgres"),
  "one statement that meets a lock",
  (target) => {
    const team = useTeam(target);
    const { api } = team;

    test("an update that has waited responds with the links and relations as they then stand", async () => {
      const { id } = await api.records.create<any>(Project, { ownerId: team.bob.user.id });
      const change = (records: Records) => records.update<any>(Project, id, { memberIds: [team.bob.user.id] });
      const { body } = await meet(api, change, () => api.admin.patch(`/api/projects/${id}`, { ownerId: 1 }));
      expect(body.memberIds).toEqual([team.bob.user.id]);
    });

    test.each(["PATCH", "DELETE"])("%s tests a rule through a relation as it stands after a wait", async (method) => {
      const project = await api.records.create<any>(Project, { ownerId: team.ada.user.id });
      const task = await api.records.create<any>(Task, { projectId: project.id, done: true });
      const takeAway = async (records: Records) => {
        await records.update<any>(Project, project.id, { ownerId: team.bob.user.id });
        await records.lock(Task, [task.id]);
      };
      const send = () => team.ada.send(method, `/api/tasks/${task.id}`, method === "PATCH" ? { hours: 2 } : undefined);
      const response = await meet(api, takeAway, send);
      const { data } = await api.records.list<any>(Task, { filter: { projectId: { eq: project.id } } });
      expect([response.status, data]).toMatchObject([404, [{ hours: 1 }]]);
    });
  },
);

const maybe = <T>(value: fc.Arbitrary<T>) => fc.option(value, { freq: 4 });
const taskData = fc.record(
  {
    projectId: fc.constantFrom(1, 1, 1, 1, 2, 9),
    noteId: maybe(fc.constantFrom(1, 1, 2, 9)),
    name: maybe(fc.constantFrom("a", "b", "c", 'quote " \\ 🌱')),
    hours: fc.constantFrom(1, 2, 3, 9),
    done: fc.boolean(),
    dueAt: maybe(fc.constantFrom("2027-01-02T03:04:05.006Z", "1999-12-31T23:00:00Z")),
    details: maybe(fc.constantFrom("", "one\n", 'two " \\ 🌱')),
    extra: maybe(fc.constantFrom({ a: 1 }, { b: [null, "🌱"], a: 1.5 }, [])),
  },
  { requiredKeys: [] },
);
const operation = fc.record({
  user: fc.constantFrom<"ada" | "bob" | "admin">("ada", "ada", "ada", "admin", "bob"),
  query: fc.constantFrom("", "?include=project,note", "?fields=name,version,_can", "?include=project.owner"),
  version: fc.constantFrom(undefined, undefined, "current", "stale"),
  keyed: fc.boolean(),
  request: fc.oneof(
    { weight: 2, arbitrary: taskData.map((data) => ["POST", "tasks", { projectId: 1, ...data }]) },
    {
      weight: 4,
      arbitrary: fc.tuple(fc.constant("PATCH"), fc.constantFrom("tasks/1", "tasks/2", "tasks/3"), taskData),
    },
    fc.constantFrom("1.50", null).map((rate) => ["PATCH", "tasks/1", { rate, hours: 4 }]),
    fc.constantFrom("tasks/1", "tasks/2", "tasks/3", "notes/1", "notes/2").map((path) => ["DELETE", path]),
    fc.constantFrom(2, 3).map((ownerId) => ["POST", "projects", { ownerId }]),
    fc.constantFrom(2, 3).map((ownerId) => ["PATCH", "projects/1", { ownerId }]),
    fc
      .array(taskData, { minLength: 2, maxLength: 3 })
      .map((all) => all.map((data) => ({ op: "create", resource: "tasks", data: { projectId: 1, ...data } })))
      .map((operations) => ["POST", "batch", { operations }]),
  ) as fc.Arbitrary<[string, string, object?]>,
});

describeOn(RETURNING, "both ways of running a plan", (target) => {
  let stepRuns = 0;
  const joined = useTeam(target);
  // A step that offers no SQL, as a new feature's may be.
  const apart = useTeam(target, ({ runtime }) =>
    (runtime.engine.writeSteps as unknown[]).push({
      stage: "after",
      covers: () => true,
      run: () => (stepRuns++, undefined),
    }),
  );
  afterEach(() => void jest.useRealTimers());

  test("a step that offers no SQL is run", async () => {
    const before = stepRuns;
    const { id } = await apart.api.records.create(Door, {});
    await apart.api.records.update(Door, id, { open: false });
    await apart.api.records.delete(Door, id);
    expect(stepRuns - before).toBe(3);
  });

  let keys = 0;
  async function play(
    { api, ...users }: typeof joined,
    operations: (typeof operation extends fc.Arbitrary<infer T> ? T : never)[],
    start: number,
  ) {
    const seen: unknown[] = [];
    let inOne = 0;
    for (const table of ["task", "note", "project where id > 2", "haricot_change"])
      await api.run(`delete from ${table}`);
    await api.run("update project set owner_id = id + 1");
    await api.run("insert into note (id, owner_id) values (1, 2), (2, 3)");
    await api.run(`insert into task (id, project_id, name, hours, done, details, created_at, updated_at)
      values (1, 1, 'a', 1, true, 'long', '2026-01-01', '2026-01-01'), (2, 1, null, 2, false, null, '2026-01-01', '2026-01-01')`);
    for (const [place, { user, query, version, keyed, request }] of operations.entries()) {
      const [method, path, data] = request;
      const client = user === "admin" ? api.admin : users[user];
      jest.setSystemTime(start + place);
      // A write that fails may have drawn an id, on either way.
      await api.run(
        `select cast(setval('task_id_seq', ${2 + place * 3}) + setval('project_id_seq', ${2 + place}) as text) as c0`,
      );
      const headers: Record<string, string> = keyed ? { "idempotency-key": `key ${keys++}` } : {};
      if (version && method !== "POST")
        headers["if-match"] = (version === "current" && (await client.get(`/api/${path}`)).headers.etag) || '"0"';
      const url = `/api/${path}${method === "DELETE" || path === "batch" ? "" : query}`;
      const statements = await api.statementsOf(async () => {
        const { status, body, headers: received } = await client.send(method, url, data, headers);
        seen.push({ status, body, etag: received.etag });
      });
      if (statements.length === 1) inOne++;
    }
    for (const table of ["task", "note", "project"])
      seen.push(await api.run(`select cast(t.* as text) as c0 from ${table} t order by id`));
    const log = await api.run(`select table_name as c0, old_values as c1, new_values as c2,
      concat_ws(' ', record_id, action, username, changed_at, secret_changed) as c3 from haricot_change order by id`);
    for (const [table, before, after, rest] of log as string[][]) {
      const resource = app.model.byPath.get(`${table}s`)!;
      const read = (text: string | null = null) => [
        Object.keys(JSON.parse(text ?? "{}")).sort(),
        fromSnapshot(resource, text),
      ];
      seen.push([table, rest, read(before), read(after)]);
    }
    return { seen, inOne };
  }

  test("give the same responses, rows and history", async () => {
    const start = Date.now();
    const timers = ["Timeout", "Interval", "Immediate"].flatMap((name) => [`set${name}`, `clear${name}`]);
    jest.useFakeTimers({ doNotFake: [...timers, "nextTick", "queueMicrotask", "performance", "hrtime"] as any });
    let inOne = 0;
    await fc.assert(
      fc.asyncProperty(fc.array(operation, { minLength: 4, maxLength: 8 }), async (operations) => {
        const [one, other] = [await play(joined, operations, start), await play(apart, operations, start)];
        expect(one.seen).toEqual(other.seen);
        inOne += one.inOne;
      }),
      {
        seed: Number(process.env.TEST_SEED ?? 17),
        numRuns: Number(process.env.TEST_RUNS ?? (target.driver === "tcp" ? 40 : 6)),
      },
    );
    expect(inOne).toBeGreaterThan(0);
  });
});
