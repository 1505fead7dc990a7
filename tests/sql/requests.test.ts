import { MemoryBudget } from "../../engine/records/limits/memory-budget.js";
import { RequestLimits } from "../../engine/records/limits/request-limits.js";
import { Records } from "../../engine/index.js";
import { systemContext } from "../../engine/records/context.js";
import { describeOn, TARGETS } from "../support/databases.js";
import { custom, useSql } from "./support.js";

describeOn(TARGETS, "records.sql in a request", (target) => {
  const { api, run, one } = useSql(target, { DB_LOG_SQL: "true" });
  beforeEach(async () => {
    await run`delete from note`;
    api.logged.length = 0;
  });

  function within<T>(
    timeoutMs: number,
    memory: MemoryBudget,
    work: (records: Records, limits: RequestLimits) => Promise<T>,
  ) {
    const limits = new RequestLimits(api.runtime.db, memory, timeoutMs);
    return limits
      .run(() => work(new Records({ ...systemContext(api.runtime), limits }), limits))
      .finally(() => limits.end());
  }

  test("the caller's own client is refused, and the log says what to do", async () => {
    custom.route = (records) => records.sql`select 1`;
    expect((await api.guest.post("/api/report", {})).status).toBe(500);
    expect(api.logged.join()).toContain("asSystem()");
  });

  test("a hook's statement is undone with the write, and its conflict is not put on the write's fields", async () => {
    custom.hook = (records) => records.asSystem().sql`insert into note (title) values (${"hush"})`;
    expect((await api.guest.post("/api/notes", { title: "hush" })).status).toBe(409);
    expect(await one`select count(*) from note`).toBe(0);

    await run`insert into note (title) values (${"hush"})`;
    const { status, body } = await api.guest.post("/api/notes", { title: "other" });
    expect([status, body.errors]).toEqual([409, undefined]);
    expect(api.logged.filter((line) => line.includes('"warn"')).join()).toContain(
      "insert into note (title) values ( ? )",
    );
    expect(api.logged.join()).not.toContain("hush");
  });

  test("a syntax error is logged without the values", async () => {
    custom.route = (records) =>
      records.asSystem().sql`select 1 from note where and title = ${"hush"} or title = ${"hush\\"}`;
    expect((await api.guest.post("/api/report", {})).status).toBe(500);
    expect(api.logged.join()).toMatch(/syntax.*where and title = \?/);
    expect(api.logged.join()).not.toMatch(/hush|68757368/);
  });

  test("nothing is sent after the deadline", async () => {
    const late = within(1, new MemoryBudget(), async (records, { deadline }) => {
      await deadline.race(new Promise(() => {})).catch(() => undefined);
      await records.sql`insert into note (title) values ('late')`;
    });
    await expect(late).rejects.toThrow("Nothing was changed");
    expect(await one`select count(*) from note`).toBe(0);
  });

  test("a result past the request's memory is given up, and the next statement runs", async () => {
    await run`insert into note (title) values ${Array.from({ length: 100 }, (_, at) => [`${at}`])}`;
    const large = within(
      60_000,
      new MemoryBudget(500_000),
      (records) => records.sql`select repeat(a.title, 20) as text from note a, note b`,
    );
    await expect(large).rejects.toMatchObject({ kind: "oversized", message: expect.stringContaining("with a limit") });
    expect(await one`select count(*) from note`).toBe(100);
  });
});
