import { randomBytes } from "node:crypto";
import { beforeEach, expect, test } from "@jest/globals";
import { anyone, ApiError, defineApp, defineJob, Id, Resource, Text } from "../../engine/index.js";
import { MAIL_LIMITS } from "../../engine/model/mail-limits.js";
import type { SentMail } from "../../engine/records/services/mail.js";
import { useApi } from "../support/api.js";
import { describeOn, describeOnInRelease, TARGETS } from "../support/databases.js";
import { contextOf, jobRows, runJobs } from "../support/jobs.js";
import { instance } from "./servers.js";

@Resource({
  access: { read: anyone, write: anyone },
  hooks: {
    async afterWrite({ record }, { mail }) {
      await mail.send({ to: String(record?.email), subject: `Welcome, ${record?.name}`, text: mail.link("/hello") });
      if (record?.name === "refused") throw new ApiError("CONFLICT", "No.");
    },
  },
})
class Guest {
  @Id() id!: number;
  @Text() name!: string;
  @Text() email!: string;
}

const report = defineJob({
  name: "report",
  run: (_, { mail }) => mail.send({ bcc: "boss@example.test", subject: "Report", html: "<h1>Done</h1>" }),
});

const app = defineApp({ resources: [Guest], jobs: [report] });

function useMailingApi(target: Parameters<typeof useApi>[0]) {
  const api = useApi(target, app, { PUBLIC_URL: "https://shop.test/office/" });
  beforeEach(() => api.run("delete from haricot_job"));
  async function delivered() {
    const caught: SentMail[] = [];
    await runJobs(instance(api, { NODE_ENV: "production" }, { catchMail: (mail) => void caught.push(mail) }));
    return caught;
  }
  async function expectWhole(bytes: number) {
    const content = randomBytes(bytes);
    const { records, mail } = contextOf(api);
    const message = { to: "ada@example.test", subject: "Large", attachments: [{ filename: "a.bin", content }] };
    await records.transaction(() => mail.send(message));
    expect((await delivered()).map(({ attachments }) => content.equals(attachments[0]!.content))).toEqual([true]);
  }
  return { api, delivered, expectWhole };
}

describeOn(TARGETS, "mail.send", (target) => {
  const { api, delivered, expectWhole } = useMailingApi(target);

  test("commits and rolls back with the write, on both APIs", async () => {
    for (const name of ["Ada", "refused"]) {
      await api.guest.post("/api/guests", { name, email: "rest@example.test" });
      await api.guest.graphql(`mutation { createGuest(data: { name: "${name}", email: "gql@example.test" }) { id } }`);
    }
    const each = { from: "haricot@localhost", subject: "Welcome, Ada", text: "https://shop.test/office/hello" };
    expect((await delivered()).toSorted((a, b) => +a.date - +b.date)).toMatchObject([
      { ...each, to: ["rest@example.test"] },
      { ...each, to: ["gql@example.test"] },
    ]);
  });

  test("a user's bad address refuses the write, and is not quoted", async () => {
    const { status, body } = await api.guest.post("/api/guests", { name: "Eve", email: "a@x.test, b@y.test" });
    expect([status, body.detail]).toEqual([400, "The mail's to must be one email address, such as ada@example.com."]);
    expect((await api.guest.get("/api/guests?filter[name]=Eve")).body.data).toEqual([]);
    expect(await jobRows(api)).toEqual([]);
  });

  test("works in a job", async () => {
    await contextOf(api).enqueue(report);
    expect(await delivered()).toMatchObject([{ to: [], bcc: ["boss@example.test"], text: "Done" }]);
  });

  test("any text and bytes come through the queue", async () => {
    const text = '\0 🧾 \\u0000 {"$date": 1}';
    await contextOf(api).mail.send({ to: "ada@example.test", subject: "", text });
    expect(await delivered()).toMatchObject([{ text }]);
    await expectWhole(100_000);
  });
});

describeOnInRelease(TARGETS, "a large mail", (target) => {
  const { expectWhole } = useMailingApi(target);
  test("arrives whole", () => expectWhole(MAIL_LIMITS.bytes - 100), 120_000);
});
