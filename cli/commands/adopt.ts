import { resolve } from "node:path";
import type { Command } from "commander";
import { SetupError } from "../../engine/model/errors.js";
import type { Adoption } from "../adopt/adopt.js";
import type { Finding } from "../adopt/declarations.js";
import { loadApp } from "../load-app.js";
import { withDatabase } from "../with-database.js";

const FOLDER = "schema";

interface AdoptFlags {
  readonly plan?: boolean;
  readonly schema?: string[];
}

const addNames = (text: string, earlier: string[] = []): string[] => [
  ...earlier,
  ...text.split(",").map((name) => name.trim()),
];

/** Names come from the database, and must not steer the terminal. */
function section(heading: string, lines: readonly string[]): string[] {
  if (lines.length === 0) return [];
  return [[`${heading}:`, ...lines.map((line) => `  ${line.replace(/\p{Cc}/gu, " ")}`)].join("\n")];
}

function describe(
  { files, edits, accounts, advice, joinTables, declared, findings }: Adoption,
  verb: string,
): string[] {
  const listed = (wanted: Finding["kind"]): string[] =>
    findings.filter(({ kind }) => kind === wanted).map(({ subject, reason }) => `${subject} ${reason}.`);
  const width = Math.max(...files.map(({ name }) => name.length));
  return [
    ...section(
      `${verb}, open to ADMIN only`,
      files.map(({ name, table, replaces }) => {
        return `${FOLDER}/${name.padEnd(width)}  ${table}${replaces === undefined ? "" : ", in place of the template's class"}`;
      }),
    ),
    ...section("The project's template", [
      ...edits.map(({ name, reason }) => `${FOLDER}/${name} ${reason}.`),
      ...(accounts ? [`${FOLDER}/index.ts lets the accounts in ${accounts} sign in.`] : []),
    ]),
    ...section("Join tables", joinTables),
    ...section("Declared already", declared),
    ...section("Not mapped", listed("unmapped")),
    ...section("Worth a look", listed("check")),
    ...(advice ? [advice] : []),
  ];
}

function nextStep({ files, index }: Adoption, hasAccounts: boolean): string {
  if (files.length === 0) return "There is nothing new to adopt.";
  const names = files.map(({ className }) => className).join(", ");
  const registration =
    index.after === undefined
      ? `Add ${names} to the resources in ${FOLDER}/index.ts, then run \`haricot start\`.`
      : `${FOLDER}/index.ts lists the new classes. Run \`haricot start\` to serve them, after \`haricot migrate\` if a class needs columns.`;
  return hasAccounts ? registration : `${registration} Nobody can sign in as ADMIN until defineApp has accounts.`;
}

export function addAdoptCommand(program: Command): void {
  program
    .command("adopt")
    .description("write a class for each table and view of an existing database")
    .argument("[tables...]", "only these, like customer or sales.customer")
    .option("--schema <names>", "only these schemas, with commas between; on MySQL, databases", addNames)
    .option("--plan", "print the classes, and write nothing")
    .action((tables: string[], { plan, schema: schemas }: AdoptFlags, command: Command) =>
      withDatabase(command, async ({ db, settings }) => {
        const { planAdoption, writeAdoption } = await import("../adopt/adopt.js");
        const [app, folder] = [await loadApp(), resolve(FOLDER)];
        const adoption = await planAdoption({ db, app, folder, tables, schemas });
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
          console.error(describe(adoption, "Would write").join("\n\n"));
          return;
        }
        await writeAdoption(folder, adoption, loadApp);
        console.log([...describe(adoption, "Wrote"), nextStep(adoption, Boolean(app.model.accounts))].join("\n\n"));
      }),
    );
}
