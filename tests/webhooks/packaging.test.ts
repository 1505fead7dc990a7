import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "@jest/globals";
import { copyOfCheckout, packageProject } from "../deploy/support/packaging.js";
import { describeInRelease } from "../support/describe-unless.js";

const PARTS = {
  queues: "A webhook has asked for these changes",
  manages: "manage webhooks",
  sends: "A webhook is failing",
};

describeInRelease("webhooks in the functions' bundles", () => {
  test("each function has only the parts that it uses, and none without webhooks", async () => {
    const project = copyOfCheckout();
    async function partsIn(...functions: string[]) {
      const { codeOf, zipOf } = await packageProject(project);
      for (const name of functions) expect(zipOf(name).length).toBeLessThan(1_000_000);
      return functions.map((name) =>
        Object.entries(PARTS).flatMap(([part, text]) => (codeOf(name).includes(text) ? part : [])),
      );
    }
    expect(await partsIn("rest", "graphql", "exchange")).toEqual([[], [], []]);

    const index = join(project, "schema/index.ts");
    writeFileSync(index, readFileSync(index, "utf8").replace("defineApp({", "defineApp({ webhooks: true,"));
    expect(await partsIn("rest", "graphql", "exchange", "worker")).toEqual([
      ["queues", "manages"],
      ["queues", "manages"],
      ["queues"],
      ["queues", "sends"],
    ]);
  }, 180_000);
});
