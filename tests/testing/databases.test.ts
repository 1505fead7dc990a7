import { existsSync, mkdirSync, readdirSync, readFileSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "@jest/globals";
import { defineApp, Integer, Text } from "haricot";
import { openApp } from "haricot/testing";
import { FolderCache } from "../../engine/testing/folder-cache.js";
import { scratchFolder } from "../host/process.js";
import { resource } from "../migrations/support.js";
import { describeOnInRelease, TARGETS } from "../support/databases.js";
import { describeInRelease } from "../support/describe-unless.js";
import { app, follow, Parcel } from "./app.js";

describeOnInRelease(
  TARGETS.filter(({ driver }) => driver === "tcp"),
  "openApp with a databaseUrl",
  (target) => {
    test("migrates that database, and works on it", async () => {
      const database = await target.create();
      const { records, as, enqueue, runJobs, close } = await openApp(app, { databaseUrl: database.url, seed: true });
      try {
        await enqueue(follow, { id: 1 });
        expect(await runJobs()).toMatchObject([{ state: "done" }]);
        const { id } = await as("admin").records.create(Parcel, { name: "direct" });
        expect(await runJobs(follow, { id })).toMatchObject([{ state: "done" }]);
        expect(await records.count(Parcel, { sent: { eq: true } })).toBe(2);
      } finally {
        await close();
        await database.drop();
      }
    });
  },
);

describeInRelease("openApp on the embedded database", () => {
  test("a changed class never meets the old table", async () => {
    for (const [field, value] of [
      [Text(), "text"],
      [Integer(), 7],
    ] as const) {
      const Thing = resource("Thing", { value: field });
      const { records, close } = await openApp(defineApp({ resources: [Thing] }));
      expect(await records.create<any>(Thing, { value } as any)).toMatchObject({ id: 1, value });
      await close();
    }
  });

  test("a data migration that has been edited under its name gives its new rows", async () => {
    const Thing = resource("Thing", { value: Text() });
    for (const value of ["old", "new"]) {
      const migrations = [{ name: "first-thing", run: ({ records }) => records.create(Thing, { value }) }];
      const { records, close } = await openApp(defineApp({ resources: [Thing], migrations }));
      expect((await records.list(Thing)).data).toMatchObject([{ value }]);
      await close();
    }
  });

  test("an adopted table is named, with the fix", async () => {
    const adopted = defineApp({ resources: [resource("Old", { name: Text() }, { existing: true })] });
    await expect(openApp(adopted)).rejects.toThrow(/old.*databaseUrl/s);
  });
});

test("the cache keeps the first of two writers, drops what is long unused, and may be unwritable", () => {
  const [home, work] = [scratchFolder(), scratchFolder()];
  const cache = new FolderCache(home);
  const holding = (text: string) => {
    mkdirSync(join(work, text, "inner"), { recursive: true });
    writeFileSync(join(work, text, "inner/file"), text);
    return join(work, text);
  };
  for (const text of ["first", "second"]) cache.keep("0", holding(text));
  for (const name of "1234567") cache.keep(name, holding(name));
  expect(readdirSync(home).join("")).toBe("01234567");
  for (const name of "01234567") utimesSync(join(home, name), Number(name), Number(name));
  expect(cache.restore("0", join(work, "copy"))).toBe(true);
  expect(readFileSync(join(work, "copy/inner/file"), "utf8")).toBe("first");
  cache.keep("8", holding("8"));
  expect(readdirSync(home).join("")).toBe("045678");
  expect([cache.restore("1", join(work, "none")), existsSync(join(work, "none"))]).toEqual([false, false]);
  expect(() => new FolderCache(join(work, "8/inner/file/cache")).keep("9", holding("9"))).not.toThrow();
});
