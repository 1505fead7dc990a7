import { expect, test } from "@jest/globals";
import { readSettings } from "../../engine/config/read-settings.js";
import { openDatabase } from "../../engine/db/drivers/open-database.js";
import { raw } from "../../engine/db/sql.js";
import { jsonLog } from "../../engine/log.js";
import { describeInBrowserInRelease } from "../support/browser-suite.js";
import { type Target, targetsNamed, type TestDatabase } from "../support/databases.js";
import { everyType } from "../support/every-type.js";
import { button, heading, input, link, see, useBrowser } from "./browser.js";

const BIG = "912345678901234567891";

describeInBrowserInRelease("the panel, with another application's values", () => {
  const [postgres] = targetsNamed("postgres") as [Target];
  let database: TestDatabase;
  const target: Target = { ...postgres, create: async () => (database = await postgres.create()) };
  const { open, api } = useBrowser(everyType, {}, undefined, target);

  async function run(text: string) {
    const db = await openDatabase(readSettings(database.env).database, jsonLog(console.log));
    return db.execute(raw(text)).finally(() => db.close());
  }

  test("shows them, and saves other changes around them", async () => {
    const { id } = await api("POST", "specimens", { name: "Fern" });
    await run(`update specimen set weight = 'NaN', worth = 'NaN', collected_on = '0044-03-15 BC', seen_at = 'infinity',
      stage = 'LOST', contact = ' no mail ', notes = E'a\\r\\nb', extra = '{"n": ${BIG}, "p": 1.10}'`);
    const page = await open("/admin/specimens?group=stage");
    await see(page, "NaN");
    await page.goto(page.url().replace(/\?.*/, `/${id}/show`));
    for (const text of ["infinity", "-000043-03-15", BIG, "1.10"]) await see(page, text);

    await link(page, "Edit").click();
    expect(await input(page, "Seen at").inputValue()).toBe("infinity");
    await input(page, "Name").fill("Moss");
    await input(page, "Notes").fill("a\nb\nc");
    await input(page, "Extra").fill((await input(page, "Extra").inputValue()).replace("891", "892"));
    await input(page, "Collected on").fill("");
    await input(page, "Collected on").fill("2026-03-01");
    await button(page, "Save").click();
    await heading(page, "Moss");
    await see(page, BIG.replace(/1$/, "2"));
    const { rows } = await run(
      "select concat_ws('|', weight, worth, collected_on, seen_at, stage, contact, notes, extra) as c0 from specimen",
    );
    expect(rows).toEqual([
      [`NaN|NaN|2026-03-01|infinity|LOST| no mail |a\r\nb\r\nc|{"n": 912345678901234567892, "p": 1.10}`],
    ]);
  });
});
