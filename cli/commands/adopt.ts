import { resolve } from "node:path";
import type { Command } from "commander";
import { SetupError } from "../../engine/model/errors.js";
import { describe, FOLDER, nextStep, printTally } from "../adopt/report.js";
import { loadApp } from "../load-app.js";
import { withDatabase } from "../with-database.js";

interface AdoptFlags {
  readonly plan?: boolean;
  readonly infer?: boolean;
  readonly schema?: string[];
}

const addNames = (text: string, earlier: string[] = []): string[] => [
  ...earlier,
  ...text.split(",").map((name) => name.trim()),
];

export function addAdoptCommand(program: Command): void {
  program
    .command("adopt")
    .description("write a class for each table and view of an existing database")
    .argument("[tables...]", "only these, like customer or sales.customer")
    .option("--schema <names>", "only these schemas, with commas between; on MySQL, databases", addNames)
    .option("--infer", "accept the relations that are guessed where there is no foreign key")
    .option("--plan", "print the classes, and write nothing")
    .action((tables: string[], { plan, infer, schema: schemas }: AdoptFlags, command: Command) =>
      withDatabase(command, async ({ db, settings }) => {
        const { planAdoption, writeAdoption } = await import("../adopt/adopt.js");
        const [app, folder] = [await loadApp(), resolve(FOLDER)];
        const adoption = await planAdoption({ db, app, folder, tables, schemas, infer });
        if (adoption.files.length === 0 && settings.database.driver === "embedded") {
          throw new SetupError(
            "The embedded database has nothing to adopt. Name your own with JDBC_CONNECTION_STRING or DATABASE_URL.",
          );
        }
        if (plan) {
          for (const { name, text } of adoption.files) console.log(`// ${FOLDER}/${name}\n${text}`);
          const { edits, accounts, index } = adoption;
          for (const { name, after } of [...edits, { name: "index.ts", after: accounts && index.after }])
            if (after) console.log(`// ${FOLDER}/${name}\n${after}`);
          console.error([...describe(adoption, { plan, infer }), printTally(adoption)].join("\n\n"));
          return;
        }
        await writeAdoption(folder, adoption, loadApp);
        const next = nextStep(adoption, Boolean(app.model.accounts));
        console.log([...describe(adoption, { infer }), next, printTally(adoption)].join("\n\n"));
      }),
    );
}
