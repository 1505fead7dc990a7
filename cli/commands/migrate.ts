import { type Command, InvalidArgumentError } from "commander";
import { type Change, LOCK_WAIT_MS } from "../../engine/db/migrations/migrate.js";
import { MigrationRefused, type MigrationReport } from "../../engine/db/migrations/report.js";
import { migrateApp } from "../../engine/migrate-app.js";
import { prepareDatabase } from "../../engine/prepare-database.js";
import { loadApp } from "../load-app.js";
import { terminalLog as log } from "../terminal-log.js";
import { withDatabase } from "../with-database.js";

const UP_TO_DATE = "The database is up to date.";
const LONGEST_LOCK_WAIT_SECONDS = 86_400;

interface MigrateFlags {
  readonly plan?: boolean;
  readonly allowDataLoss?: boolean;
  readonly keepUndeclared?: boolean;
  readonly lockWait: number;
  readonly skip?: string[];
  readonly redo?: string[];
}

const withName = (name: string, names: string[] = []): string[] => [...names, name];

function parseSeconds(text: string): number {
  if (/^\d+(\.\d+)?$/.test(text) && Number(text) <= LONGEST_LOCK_WAIT_SECONDS) return Number(text);
  throw new InvalidArgumentError(`Give a number of seconds, up to ${LONGEST_LOCK_WAIT_SECONDS}.`);
}

/** A table's name may hold a line break, which would end an SQL comment. */
function headingOf({ description, losesData }: Change): string {
  return `${description.replace(/\p{Cc}/gu, " ")}${losesData ? " (loses data)" : ""}`;
}

/** Standard output gets nothing but SQL. */
function printPlan(report: MigrationReport): void {
  const { changes, warnings, problems, losses } = report;
  for (const warning of warnings) log.warn(warning);
  if (problems.length > 0) throw new MigrationRefused(report);
  const blocks = changes.map((change) => [`-- ${headingOf(change)}`, ...change.statements.map((text) => `${text};`)]);
  console.log(blocks.map((lines) => lines.join("\n")).join("\n\n") || `-- ${UP_TO_DATE}`);
  for (const loss of losses) log.warn(loss);
  if (losses.length > 0) log.warn("This plan is refused without --allow-data-loss.");
}

export function addMigrateCommand(program: Command): void {
  program
    .command("migrate")
    .description("make the database fit the classes")
    .option("--plan", "print the SQL, and change nothing")
    .option("--allow-data-loss", "also drop what no class declares, and narrow or convert columns")
    .option("--keep-undeclared", "keep the columns and tables that no class declares")
    .option("--skip <name>", "record this data migration without running it; may be repeated", withName)
    .option("--redo <name>", "run this data migration again; may be repeated", withName)
    .option(
      "--lock-wait <seconds>",
      "how long to go on trying for a table that is in use",
      parseSeconds,
      LOCK_WAIT_MS / 1000,
    )
    .action(({ plan, allowDataLoss, keepUndeclared, lockWait, skip, redo }: MigrateFlags, command: Command) =>
      withDatabase(command, async (parts) => {
        const app = await loadApp();
        const options = {
          mode: "migrate",
          allowDataLoss,
          keepUndeclared,
          lockWaitMs: lockWait * 1000,
          skip,
          redo,
        } as const;
        if (plan) return printPlan(await migrateApp({ ...parts, app }, { ...options, plan }));

        const { report, admin } = await prepareDatabase({ ...parts, app }, options);
        console.log(report.changes.map(headingOf).join("\n") || UP_TO_DATE);
        if (!admin) return;
        const password = admin.generatedPassword ? `, with the password ${admin.generatedPassword}` : ".";
        console.log(`Made the administrator ${admin.username}${password}`);
      }),
    );
}
