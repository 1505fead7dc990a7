// A delete and a write to what is around it, in both orders.
import { beforeAll, expect, test } from "@jest/globals";
import { anyone, BelongsTo, defineApp, HasMany, Id, ManyToMany, Resource, Text } from "haricot";
import { useApi } from "../support/api.js";
import { describeOn, TARGETS } from "../support/databases.js";
import { meet, replaceForeignKeys } from "./support/meet.js";

const access = { read: anyone, write: anyone, delete: anyone };

@Resource({ access })
class Client {
  @Id() id!: number;
}

@Resource({ access })
class Project {
  @Id() id!: number;
  @Text({ optional: true }) name?: string;
  @BelongsTo(() => Client, { optional: true }) client?: Client;
  @HasMany(() => Task, "project") tasks?: { id: number }[];
}

@Resource({ access })
class Label {
  @Id() id!: number;
  @ManyToMany(() => Task, { inverse: "labels" }) tasks?: { id: number }[];
}

@Resource({ access })
class Task {
  @Id() id!: number;
  @Text({ optional: true }) name?: string;
  @BelongsTo(() => Project, { onDelete: "cascade" }) project?: Project;
  @ManyToMany(() => Label, { onDelete: "clear" }) labels?: Label[];
}

@Resource({ access })
class Note {
  @Id() id!: number;
  @BelongsTo(() => Task, { onDelete: "cascade" }) task?: Task;
}

@Resource({ access })
class Booking {
  @Id() id!: number;
  @BelongsTo(() => Task) task?: Task;
}

@Resource({ access })
class Pin {
  @Id() id!: number;
  @BelongsTo(() => Task, { optional: true, onDelete: "clear" }) task?: Task;
}

const app = defineApp({ resources: [Client, Project, Label, Task, Note, Booking, Pin] });
const OVER_TCP = TARGETS.filter(({ driver }) => driver === "tcp");
// The embedded database runs one transaction at a time.
const SERVERS = TARGETS.filter(({ driver }) => driver !== "embedded");

for (const [keys, targets] of [
  ["declared", OVER_TCP],
  ["cascading", OVER_TCP],
  ["none", SERVERS],
] as const) {
  describeOn(targets, `writes that meet, with foreign keys: ${keys}`, (target) => {
    const api = useApi(target, app);
    beforeAll(async () => {
      if (keys !== "declared") await replaceForeignKeys(api, keys);
    });

    const make = async (type: any, data: any = {}): Promise<number> => (await api.records.create<any>(type, data)).id;
    const read = (type: any, id: number): Promise<any> => api.records.get(type, id);
    async function family() {
      const [project, other] = [await make(Project), await make(Project)];
      return { project, other, task: await make(Task, { projectId: project }) };
    }
    async function logOf(table: string, id: number) {
      const rows = await api.run(
        `select action as c0, old_values as c1 from haricot_change where table_name = '${table}' and record_id = '${id}' order by id`,
      );
      return (rows as string[][]).map(([action, before]) => ({ action, before: JSON.parse(before ?? "null") }));
    }
    const actionsOf = async (table: string, id: number) => (await logOf(table, id)).map(({ action }) => action);
    const linksOf = (task: number) => api.run(`select concat(label_id) as c0 from task_label where task_id = ${task}`);
    const deleteProject = (id: number) => () => api.guest.delete(`/api/projects/${id}`);

    test("a child that moves away stays, with its own children", async () => {
      const { project, other, task } = await family();
      const note = await make(Note, { taskId: task });
      const deleted = await meet(api, (r) => r.update(Task, task, { projectId: other }), deleteProject(project));
      expect([deleted.status, await read(Task, task), await read(Note, note)]).toMatchObject([
        204,
        { projectId: other },
        { taskId: task },
      ]);
    });

    test("a child and a grandchild that are made meanwhile go, with history", async () => {
      for (const type of [Task, Note]) {
        const { project, task } = await family();
        let id = 0;
        const data = type === Task ? { projectId: project } : { taskId: task };
        await meet(api, async (r) => ({ id } = await r.create<any>(type, data)), deleteProject(project));
        expect([await read(type, id), await actionsOf(type.name.toLowerCase(), id)]).toEqual([
          null,
          ["create", "delete"],
        ]);
      }
    });

    test("a child that changes meanwhile is logged as it last was", async () => {
      const { project, task } = await family();
      const label = await make(Label);
      await meet(api, (r) => r.update<any>(Task, task, { name: "last", labelIds: [label] }), deleteProject(project));
      // The stand-in leaves MySQL at REPEATABLE READ, where a list of links is read from the transaction's snapshot.
      const links = api.runtime.db.dialect.lockForLatest === "" && { labelIds: [String(label)] };
      expect((await logOf("task", task)).at(-1)?.before).toMatchObject({ name: "last", ...links });
    });

    test.each<[string, (task: number, pin: number) => Promise<{ status: number }>]>([
      ["create", (taskId) => api.guest.post("/api/notes", { taskId })],
      ["update", (taskId, pin) => api.guest.patch(`/api/pins/${pin}`, { taskId })],
      [
        "batch",
        (taskId) =>
          api.guest.post("/api/batch", { operations: [{ op: "create", resource: "notes", data: { taskId } }] }),
      ],
      ["link", (task) => api.guest.post("/api/labels", { taskIds: [task] })],
    ])("no %s comes to point to a record that is being deleted", async (_, write) => {
      const [{ project, task }, pin] = [await family(), await make(Pin)];
      const answer = await meet(
        api,
        (r) => r.delete(Project, project),
        () => write(task, pin),
      );
      expect(answer).toMatchObject({ status: 422, body: { detail: expect.stringContaining("There is no task") } });
    });

    test("a record that comes to need a child refuses the delete", async () => {
      const { project, task } = await family();
      const deleted = await meet(api, (r) => r.create<any>(Booking, { taskId: task }), deleteProject(project));
      expect([deleted.status, await api.records.count<any>(Booking, { taskId: { eq: task } })]).toEqual([409, 1]);
    });

    test("a delete with nothing to take along is refused likewise, and is one statement where a key guards it", async () => {
      const [client, unused] = [await make(Client), await make(Client)];
      const deleted = await meet(
        api,
        (r) => r.create<any>(Project, { clientId: client }),
        () => api.guest.delete(`/api/clients/${client}`),
      );
      expect([deleted.status, await api.records.count<any>(Project, { client: { id: { eq: client } } })]).toEqual([
        409, 1,
      ]);
      const statements = await api.statementsOf(() => api.records.delete(Client, unused));
      expect(statements.length === 1).toBe(keys === "declared" && target.dialect === "postgres");
    });

    test("a reference that is set meanwhile is cleared with history, and one that moves away is left", async () => {
      const [{ project, task }, { task: elsewhere }] = [await family(), await family()];
      const [coming, leaving] = [await make(Pin), await make(Pin, { taskId: task })];
      const moves = [
        { id: coming, data: { taskId: task } },
        { id: leaving, data: { taskId: elsewhere } },
      ];
      await meet(api, (r) => r.updateMany<any>(Pin, moves), deleteProject(project));
      expect([await read(Pin, coming), await read(Pin, leaving)]).toMatchObject([
        { taskId: null },
        { taskId: elsewhere },
      ]);
      expect([await actionsOf("pin", coming), await actionsOf("pin", leaving)]).toEqual([
        ["create", "update", "update"],
        ["create", "update"],
      ]);
    });

    test("a link that is added as its target is deleted goes, with history", async () => {
      const [{ task }, label] = [await family(), await make(Label)];
      await meet(
        api,
        (r) => r.update<any>(Task, task, { labelIds: [label] }),
        () => api.guest.delete(`/api/labels/${label}`),
      );
      expect([await linksOf(task), await actionsOf("task", task)]).toEqual([[], ["create", "update", "update"]]);
    });

    if (keys === "cascading") return;

    test("one link can be added from both sides at once", async () => {
      const [{ task }, label] = [await family(), await make(Label)];
      const answer = await meet(
        api,
        (r) => r.update<any>(Task, task, { labelIds: [label] }),
        () => api.guest.patch(`/api/labels/${label}`, { taskIds: [task] }),
      );
      expect([answer.status, await linksOf(task)]).toEqual([200, [[String(label)]]]);
    });

    test("a list that is written from one side holds against a removal from the other", async () => {
      const [{ task }, { task: second }, label] = [await family(), await family(), await make(Label)];
      await api.records.update<any>(Task, task, { labelIds: [label] });
      const changes = [
        { id: task, data: { labelIds: [] } },
        { id: second, data: { name: "locked" } },
      ];
      const answer = await meet(
        api,
        (r) => r.updateMany<any>(Task, changes),
        () => api.guest.patch(`/api/labels/${label}`, { taskIds: [task, second] }),
      );
      expect(answer.body.taskIds).toEqual([task, second]);
    });

    test("a link from the other side is logged with the fields that it waited for", async () => {
      const [{ task }, label] = [await family(), await make(Label)];
      await meet(
        api,
        (r) => r.update(Task, task, { name: "renamed" }),
        () => api.guest.patch(`/api/labels/${label}`, { taskIds: [task] }),
      );
      const [[after]] = (await api.run(
        "select new_values as c0 from haricot_change where table_name = 'task' order by id desc limit 1",
      )) as any;
      expect(JSON.parse(after)).toMatchObject({ name: "renamed", labelIds: [String(label)] });
    });

    test("a version from before a link from the other side is stale", async () => {
      const [{ task }, label] = [await family(), await make(Label)];
      const { version } = await read(Label, label);
      const answer = await meet(
        api,
        (r) => r.update<any>(Task, task, { labelIds: [label] }),
        () => api.guest.patch(`/api/labels/${label}`, { taskIds: [], version }),
      );
      expect([answer.status, await linksOf(task)]).toEqual([412, [[String(label)]]]);
    });

    test("a child that moves away is not deleted through its former parent", async () => {
      const { project, other, task } = await family();
      const answer = await meet(
        api,
        (r) => r.update(Task, task, { projectId: other }),
        () => api.guest.patch(`/api/projects/${project}`, { tasks: [{ id: task, _delete: true }] }),
      );
      expect([answer.status, await read(Task, task)]).toMatchObject([422, { projectId: other }]);
    });

    test("a record that is sent back whole does not wait for its parent", async () => {
      const { project, task } = await family();
      const answer = await meet(
        api,
        (r) => r.lock(Project, [project]),
        () => api.guest.patch(`/api/tasks/${task}`, { name: "renamed", projectId: project }),
      );
      expect(answer).toMatchObject({ status: 200, overtook: true });
    });

    test("a delete does not wait for the children of others", async () => {
      const [{ project }, { task }] = [await family(), await family()];
      const deleted = await meet(api, (r) => r.update(Task, task, { name: "locked" }), deleteProject(project));
      expect(deleted).toMatchObject({ status: 204, overtook: true });
    });
  });
}
