import type { Command } from "commander";
import { authOf } from "../../engine/auth/create-auth.js";
import { createMissingRoles } from "../../engine/auth/first-accounts.js";
import { generatePassword } from "../../engine/auth/passwords.js";
import { addAccount, resetAccount } from "../../engine/auth/recovery.js";
import { migrate } from "../../engine/db/migrations/migrate.js";
import { SYSTEM_TABLES } from "../../engine/features.js";
import { SetupError } from "../../engine/model/errors.js";
import { systemContext } from "../../engine/records/context.js";
import { createRuntime } from "../../engine/runtime.js";
import { loadApp } from "../load-app.js";
import { readPassword } from "../read-password.js";
import { withDatabase } from "../with-database.js";

interface UserOptions {
  readonly role?: string[];
  readonly enable?: boolean;
  readonly passwordStdin?: boolean;
}

function actionOf(change: typeof addAccount, done: string) {
  return (username: string, { role = [], enable, passwordStdin = false }: UserOptions, command: Command) =>
    withDatabase(command, async (parts) => {
      const runtime = createRuntime({ ...parts, app: await loadApp() });
      const { app, db, log } = runtime;
      const auth = authOf(runtime);
      if (!auth) throw new SetupError("This application has no accounts. Declare accounts in defineApp.");
      const given = await readPassword(passwordStdin);
      const password = given ?? generatePassword();
      // Unlike a start, this makes no first administrator: that may be the very step that fails.
      const afterwards = (): Promise<void> => createMissingRoles(systemContext(runtime), auth.accounts);
      await migrate(db, app.model, { mode: "start", systemTables: SYSTEM_TABLES, log, afterwards });

      const { user, enabled } = await change(auth, { username, password, roles: role, enable });
      console.log(`${done} ${user.username} (roles: ${user.roles.join(", ") || "none"}).`);
      if (given === undefined) console.log(`Password  ${password}  (shown this once)`);
      if (!enabled) console.log("The account is disabled. Run this again with --enable to let it sign in.");
    });
}

export function addUserCommand(program: Command): void {
  const user = program.command("user").description("add an account, or set its password, without signing in");
  const subcommand = (name: string, description: string): Command =>
    user
      .command(name)
      .description(description)
      .argument("<username>")
      .option("--role <name>", "give it this role; may be repeated", (role, roles?: string[]) => [
        ...(roles ?? []),
        role,
      ])
      .option(
        "--password-stdin",
        "read the password from standard input; with no terminal, one is otherwise generated",
      );

  subcommand("add", "add an account").action(actionOf(addAccount, "Added"));
  subcommand("passwd", "set an account's password, and end its sessions and API tokens")
    .option("--enable", "enable it, if it is disabled")
    .action(actionOf(resetAccount, "Set the password of"));
}
