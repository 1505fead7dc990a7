import { expect, test } from "@jest/globals";
import { anyone, defineApp, Id, Integer, Resource, Text } from "../../engine/index.js";
import { useApi } from "../support/api.js";
import { describeOn, TARGETS } from "../support/databases.js";

@Resource({ access: { read: anyone, write: anyone }, history: false })
class Card {
  @Id() id!: number;
  @Text({ unique: true }) pin!: string;
  @Integer() uses!: number;
}

const told: any[] = [];
const app = defineApp({ resources: [Card], onError: (error) => told.push(error) });

describeOn(TARGETS, "a database's faults", (target) => {
  const api = useApi(target, app, { EXPECT_FAULTS: "true" });
  const define = (text: string) => api.runtime.db.define(text);

  test.each([
    "insert into card (pin, uses) values ('s3cret', 1), ('s3cret', 1)",
    "insert into card (pin, uses) values ('s3cret', null)",
    "insert into card (pin, uses) values ('x', 'it''s\na \"s3cret\"')",
  ])("an error names the place and not the values: %j", async (statement) => {
    const error: any = await api.run(statement).catch((failure) => failure);
    expect(error.message).toMatch(/pin|uses|integer/);
    expect(`${error.message} ${error.stack} ${JSON.stringify(error)}`).not.toContain("s3cret");
  });

  test("a trigger that fails is named as the cause, and a deploy is not", async () => {
    const body = "insert into gone (a) values (1)";
    if (target.dialect === "postgres") {
      await define(`create function audit() returns trigger as $$ begin ${body}; return new; end $$ language plpgsql`);
      await define("create trigger audit before insert on card for each row execute function audit()");
    } else await define(`create trigger audit before insert on card for each row ${body}`);
    const { status, body: problem } = await api.guest.post("/api/cards", { pin: "1", uses: 1 });
    expect([status, problem.detail]).toEqual([500, expect.stringContaining("A trigger or function")]);
    expect(told.splice(0).map(({ message }) => message)).toEqual([expect.stringContaining("gone")]);

    await define("alter table card drop column uses");
    const stale = await api.guest.post("/api/cards", { pin: "1", uses: 1 });
    expect([stale.status, stale.body.detail]).toEqual([503, expect.stringContaining("during a deploy")]);
    expect(told.splice(0)).toMatchObject([{ kind: "missingColumn" }]);
  });
});
