import { readdirSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeEach, expect, test } from "@jest/globals";
import { MAIL_LIMITS } from "../../engine/model/mail-limits.js";
import { scratchFolder } from "../host/process.js";
import { useApi } from "../support/api.js";
import { describeOnOneDriver, TARGETS } from "../support/databases.js";
import { contextOf, jobRows, runJobs } from "../support/jobs.js";

const PATH = "/api/-/mailbox";
const HELLO = { to: "Ada <ada@example.test>", subject: "Hello", text: "The code is 4711-body." };

describeOnOneDriver(TARGETS, "the mailbox", (target) => {
  const api = useApi(target, undefined, { DATA_DIR: scratchFolder() });
  const folder = () => join(api.runtime.settings.dataDir, "mailbox");
  const listed = async (query = "") => (await api.admin.get(PATH + query)).body;
  const pagesOf = async (client = api.admin) => (await client.get("/api/meta")).body.adminPages ?? [];
  async function send(more = {}) {
    await contextOf(api).mail.send({ ...HELLO, ...more });
    await runJobs(api);
  }
  beforeEach(async () => {
    await api.run("delete from haricot_job");
    expect((await api.admin.delete(PATH)).status).toBe(204);
  });

  test("is offered to administrators from the first mail on, and is closed to all others", async () => {
    expect(await pagesOf()).not.toContain("mailbox");
    await send({ attachments: [{ filename: "a", content: "a" }] });
    expect(await pagesOf()).toContain("mailbox");

    const user = await api.addUser("ben");
    expect(await pagesOf(user)).toEqual([]);
    const [{ id }] = (await listed()).data;
    for (const call of ["GET ", "DELETE ", `GET /${id}`, `DELETE /${id}`, `GET /${id}/attachments/0`]) {
      const [method, path] = call.split(" ");
      const answers = await Promise.all([api.guest, user].map((client) => client.send(method!, PATH + path)));
      expect(answers.map(({ status }) => status)).toEqual([401, 403]);
    }
  });

  test("keeps a message whole, and the log says that it was not sent", async () => {
    await send({ html: "<b>Hi</b>", attachments: [{ filename: "../é.html", content: "<script>" }] });
    const [summary] = (await listed()).data;
    expect(summary).toMatchObject({ to: [HELLO.to], subject: "Hello", attachmentCount: 1 });
    const { body } = await api.admin.get(`${PATH}/${summary.id}`);
    expect(body).toMatchObject({ text: HELLO.text, html: "<b>Hi</b>" });
    expect(body.attachments).toEqual([{ filename: ".._é.html", contentType: "text/html", size: 8 }]);
    expect(await api.admin.get(`${PATH}/${summary.id}/attachments/0`)).toMatchObject({
      text: "<script>",
      headers: {
        "content-type": "application/octet-stream",
        "content-disposition": expect.stringMatching(/^attachment/),
      },
    });
    for (const path of [`${summary.id}/attachments/1`, `${summary.id}/attachments/length`, "..%2Fdb"])
      expect((await api.admin.get(`${PATH}/${path}`)).status).toBe(404);
    expect(statSync(join(folder(), `${summary.id}.jsonl`)).mode & 0o777).toBe(0o600);
    expect(api.logged.join("")).toContain("A mail was not sent");
    expect(api.logged.join("")).not.toContain("4711-body");
  });

  test("holds a message once, though its job runs twice", async () => {
    await contextOf(api).mail.send(HELLO);
    const [{ payload }] = (await jobRows(api)) as any;
    await runJobs(api);
    await api.run(`update haricot_job set state = 'waiting', next_at = 0, payload = '${payload}'`);
    expect(await runJobs(api)).toMatchObject([{ state: "done", attempt: 2 }]);
    expect(readdirSync(folder())).toHaveLength(1);
  });

  test("lists the newest first, in pages, and deletes one", async () => {
    for (const subject of ["1", "2", "3"]) await send({ subject });
    const first = await listed("?limit=2");
    expect(first.data).toMatchObject([{ subject: "3" }, { subject: "2" }]);
    expect(await listed(`?after=${first.next}`)).toMatchObject({ data: [{ subject: "1" }], next: null });
    await api.admin.delete(`${PATH}/${first.next}`);
    expect((await listed()).data).toMatchObject([{ subject: "3" }, { subject: "1" }]);
    expect((await api.admin.get(`${PATH}?after=x`)).status).toBe(400);
  });

  test("drops the oldest past its limits, and passes over a damaged file", async () => {
    await send();
    const old = (at: number) => join(folder(), `${String(at).padStart(13, "0")}-0123456789abcdef.jsonl`);
    for (let at = 0; at < MAIL_LIMITS.mailboxMessages; at++) writeFileSync(old(at), "{");
    await send();
    expect(readdirSync(folder())).toHaveLength(MAIL_LIMITS.mailboxMessages);
    expect((await listed()).data).toHaveLength(2);
    truncateSync(old(MAIL_LIMITS.mailboxMessages - 1), MAIL_LIMITS.mailboxBytes);
    await send();
    expect(readdirSync(folder())).toHaveLength(3);
  });
});
