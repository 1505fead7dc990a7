#!/usr/bin/env node
import { Command } from "commander";
import { DatabaseError } from "../engine/db/database-error.js";
import { ApiError, SetupError } from "../engine/model/errors.js";
import { ownManifest } from "../infra/package-files.js";
import { checkUsage } from "./check-usage.js";
import { addAdoptCommand } from "./commands/adopt.js";
import { addCheckCommand } from "./commands/check.js";
import { addConfigCommand } from "./commands/config.js";
import { addDevCommand } from "./commands/dev.js";
import { addExportCommand } from "./commands/export.js";
import { addImportCommand } from "./commands/import.js";
import { addInitCommand } from "./commands/init.js";
import { addJobsCommand } from "./commands/jobs.js";
import { addMigrateCommand } from "./commands/migrate.js";
import { addRunCommand } from "./commands/run.js";
import { addSchemaCommand } from "./commands/schema.js";
import { addSeedCommand } from "./commands/seed.js";
import { addStartCommand } from "./commands/start.js";
import { addTestCommand } from "./commands/test.js";
import { addUserCommand } from "./commands/user.js";

/** What the operator can mend is one message. Anything else is a fault, and keeps its stack. */
function explain(error: unknown): unknown {
  if (error instanceof SetupError || error instanceof ApiError) return error.message;
  return error instanceof DatabaseError ? (error.details.advice ?? `The database refused: ${error.message}`) : error;
}

const program = new Command("haricot")
  .description("One class gives a table, REST and GraphQL APIs, access rules and an admin panel.")
  .option("--properties <file>", "read settings from a jdbc.properties or application.properties")
  .option("--stage <name>", "work on a deployed stage")
  .option("--region <name>", "the stage's AWS region, if not that of serverless.yml")
  .option("--stack <name>", "the stage's CloudFormation stack, if serverless.yml does not spell it out")
  .version(ownManifest().version)
  .configureHelp({ showGlobalOptions: true })
  .hook("preAction", (_, command) => checkUsage(command))
  .showHelpAfterError();
for (const add of [
  addInitCommand,
  addStartCommand,
  addDevCommand,
  addTestCommand,
  addConfigCommand,
  addMigrateCommand,
  addAdoptCommand,
  addSeedCommand,
  addRunCommand,
  addUserCommand,
  addJobsCommand,
  addImportCommand,
  addExportCommand,
  addSchemaCommand,
  addCheckCommand,
])
  add(program);

// `haricot schema | head` closes the pipe early, which is no failure.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

try {
  await program.parseAsync();
} catch (error) {
  console.error(explain(error));
  process.exitCode = 1;
}
