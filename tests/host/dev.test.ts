import { mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "@jest/globals";
import { describeOn, TARGETS, type TestDatabase } from "../support/databases.js";
import { haricot, type Launched, PASSWORD, projectWith, signInTo } from "./process.js";
import { addTagClass, save } from "./tag-class.js";

describeOn(
  TARGETS.filter(({ name }) => name === "postgres"),
  "haricot dev",
  (target) => {
    const cwd = projectWith("schema");
    let database: TestDatabase;
    let dev: Launched;
    let admin: Awaited<ReturnType<typeof signInTo>>;

    function editTag(from: string, to: string) {
      const file = join(cwd, "schema/tag.ts");
      save(file, readFileSync(file, "utf8").replace(from, to));
    }

    beforeAll(async () => {
      database = await target.create();
      dev = haricot(["dev"], { cwd, env: { PORT: "0", ADMIN_PASSWORD: PASSWORD, ...database.env } });
      admin = await signInTo(dev);
    });
    afterAll(() => database.drop());

    test("serves a class once it is registered", async () => {
      addTagClass(cwd);
      admin = await signInTo(dev);
      expect((await admin.send("POST", "/api/tags", { label: "kept" })).status).toBe(201);
    });

    test("shows a syntax error, and goes on serving", async () => {
      editTag("label!: string;", "label!: string; ???");
      await dev.printed(/schema\/tag\.ts:6.*Waiting for a change/s);
      expect((await admin.get("/api/tags")).status).toBe(200);
    });

    test("shows a faulty declaration, and starts again once it is mended", async () => {
      editTag("???", "@Text({ max: -1, optional: true }) note?: string;");
      await dev.printed(/Tag\.note.*Waiting for a change/s);
      editTag("-1", "20");
      admin = await signInTo(dev);
      expect((await admin.get("/api/tags")).body.data).toEqual([{ id: 1, label: "kept", note: null }]);
    });

    test("takes a rename back when the edit is undone", async () => {
      const [before, after] = [
        "max: 20, optional: true }) note?",
        'max: 20, optional: true, renamedFrom: "note" }) remark?',
      ];
      editTag(before, after);
      admin = await signInTo(dev);
      expect((await admin.send("PATCH", "/api/tags/1", { remark: "too" })).status).toBe(200);
      editTag(after, before);
      admin = await signInTo(dev);
      expect((await admin.get("/api/tags")).body.data).toEqual([{ id: 1, label: "kept", note: "too" }]);
    });

    test("starts again when .env changes", async () => {
      save(join(cwd, ".env"), "DB_LOG_SQL=true\n");
      admin = await signInTo(dev);
      await dev.printed(/sql="select/);
    });

    test("serves custom pages once there are some", async () => {
      mkdirSync(join(cwd, "panel"));
      save(join(cwd, "panel/index.tsx"), "export default {};");
      admin = await signInTo(dev);
      expect((await admin.get("/admin")).text).toContain('id="custom-panel"');
    });

    test("Ctrl-C ends it and its server", async () => {
      dev.signalGroup("SIGINT");
      expect(await dev.exit).toMatchObject({ code: 0, stdout: expect.stringMatching(/Stopped\.\n$/) });
      await expect(admin.get("/api/health")).rejects.toThrow();
    });
  },
);
