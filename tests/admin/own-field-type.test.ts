import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "@jest/globals";
import { defineApp, defineFieldType, Id, Integer, Resource, Text } from "haricot";
import { Role } from "../../schema/role.js";
import { User } from "../../schema/user.js";
import { blocksOf } from "../docs/pages.js";
import { scratchFolder } from "../host/process.js";
import { describeInBrowser } from "../support/browser-suite.js";
import { button, expectError, input, see, useBrowser } from "./browser.js";

const Color = defineFieldType({
  name: "Color",
  base: Text({ max: 7 }),
  example: "#2f7d4f",
  normalize: (text) => text.trim().toLowerCase(),
  validate: (text) => (text.startsWith("#") ? undefined : "Must be a colour."),
});
const Count = defineFieldType({ name: "Count", base: Integer({ min: 0 }), example: 1 });

@Resource({ access: { read: "ADMIN", write: "ADMIN" } })
class Paint {
  @Id() id!: number;
  @Text() name!: string;
  @Color() shade!: string;
  @Count() tins!: number;
}

describeInBrowser("an application's own field types", () => {
  const project = scratchFolder();
  mkdirSync(join(project, "panel"));
  writeFileSync(join(project, "panel/index.tsx"), blocksOf("tsx", ["docs/resources.md"])[0]!.code);
  const app = defineApp({ resources: [Paint, User, Role], accounts: { resource: User } });
  const { open, api, expectRefusals } = useBrowser(app, {}, project);

  test("are edited with their base's input, and shown by the manual's widget", async () => {
    expectRefusals("422");
    const page = await open("/admin/paints/create");
    await input(page, "Name").fill("Bean");
    await input(page, "Tins").fill("1,200");
    await input(page, "Shade").fill("green");
    await button(page, "Create").click();
    await expectError(input(page, "Shade"), "Must be a colour.");
    await input(page, "Shade").fill(" #2F7D4F ");
    await button(page, "Create").click();
    await see(page, "#2f7d4f");
    expect(await page.getByText("#2f7d4f").getAttribute("style")).toContain("solid rgb(47, 125, 79)");
    expect(await page.getByText("A widget names").count()).toBe(0);
    expect(await api("GET", "paints/1")).toMatchObject({ shade: "#2f7d4f", tins: 1200 });
  });
});
