// A request looks at a bounded part of a long log, and says where to go on.
import { afterEach, expect, jest, test } from "@jest/globals";
import { LIVE_LIMITS } from "../../engine/model/live-limits.js";
import { button, see, useBrowser } from "../admin/browser.js";
import { type Client, useApi } from "../support/api.js";
import { describeInBrowser } from "../support/browser-suite.js";
import { describeOn, TARGETS } from "../support/databases.js";
import { app, Task } from "./app.js";
import { LAMP } from "./support.js";

afterEach(() => void jest.restoreAllMocks());

async function pagesOf(client: Client, url: string) {
  const pages: any[][] = [];
  for (let next = ""; next !== null;) {
    const { body } = await client.get(`/api/${url}&after=${next}`);
    pages.push(body.data);
    ({ next } = body);
  }
  return pages;
}

describeOn(
  TARGETS.filter(({ driver }) => driver === "tcp"),
  "a long log",
  (target) => {
    const api = useApi(target, app);
    const numbers = (name: string, count: number) =>
      `(${Array.from({ length: count }, (_, n) => `select ${n} as n`).join(" union all ")}) ${name}`;
    /** Updates of a field that only a supervisor reads. */
    const fill = (id: number, tens: number) =>
      api.run(`insert into haricot_change (table_name, record_id, action, changed_at, old_values, new_values)
      select 'task', '${id}', 'update', 1, '{"budget":"1"}', '{"budget":"2"}' from ${numbers("a", 10)}, ${numbers("b", tens)}`);

    test("is searched and followed in stages, which together find every entry once", async () => {
      jest.replaceProperty(LIVE_LIMITS, "searchedEntries", 20);
      let { next } = (await api.admin.get("/api/changes")).body;
      const ids: number[] = [];
      for (let n = 0; n < 2; n++) {
        ids.push((await api.admin.post("/api/shelves", { name: `Rare ${n}` })).body.id);
        await fill(0, 5);
      }
      const pages = await pagesOf(api.admin, "history?q=rare");
      expect([pages[0], pages.flat().map(({ recordId }) => recordId)]).toEqual([[], ids.toReversed()]);

      const followed: any[][] = [];
      for (let more = true; more;) {
        const { body } = await api.admin.get(`/api/changes?resource=shelves&after=${next}`);
        followed.push(body.data);
        ({ next, more } = body);
      }
      expect([followed.at(-1), followed.flat().map(({ id }) => id)]).toEqual([[], ids]);
      const { body } = await api.admin.get("/api/history?since=0&user=nobody");
      expect(body).toEqual({ data: [], next: next.split("-")[0] });
    });

    test("a record's own long history is paged under a row rule, and an earlier holder of its id stays hidden", async () => {
      const ann = await api.addUser("ann", "USER");
      const { id } = await api.records.create(Task, { assignee: "bob" });
      await api.admin.delete(`/api/tasks/${id}`);
      const [{ id: deletion }] = (await api.admin.get(`/api/tasks/${id}/history`)).body.data;
      await api.admin.post(`/api/tasks/${id}/restore`, { assignee: "ann" });
      await fill(id, 170);

      const pages = await pagesOf(ann, `tasks/${id}/history?limit=200`);
      expect(pages.map((page) => page.map(({ action }) => action))).toEqual([[], ["restore"]]);
      expect((await ann.get(`/api/tasks/${id}/history?after=${deletion}`)).body).toEqual({ data: [], next: null });
    });
  },
);

describeInBrowser("a long log in the panel", () => {
  const { open, api } = useBrowser();

  test("a search goes on by itself for a while, and then says that it has not reached the end", async () => {
    await api("POST", "items", { ...LAMP, name: "Quagga" });
    const operations = Array(15).fill({ op: "create", resource: "items", data: LAMP });
    await api("POST", "batch", { operations });
    jest.replaceProperty(LIVE_LIMITS, "searchedEntries", 1);
    const page = await open("/admin/history?q=quagga");
    await see(page, "Nothing so far");
    await button(page, "Look further back").click();
    await see(page.getByRole("list", { name: "Changes" }), "Quagga");
  });
});
