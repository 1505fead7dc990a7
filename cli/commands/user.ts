import { type Command, InvalidArgumentError } from "commander";
import { authOf } from "../../engine/auth/create-auth.js";
import { EXEMPT_HOURS, PASSWORD_FORM } from "../../engine/auth/password/passwords-off.js";
import { generatePassword } from "../../engine/auth/password/passwords.js";
import { createMissingRoles } from "../../engine/auth/provision/first-accounts.js";
import { addAccount, resetAccount } from "../../engine/auth/provision/recovery.js";
import { migrateApp } from "../../engine/migrate-app.js";
import { SetupError } from "../../engine/model/errors.js";
import { systemContext } from "../../engine/records/context.js";
import { createRuntime } from "../../engine/runtime.js";
import { loadApp } from "../load-app.js";
import { readPassword } from "../read-password.js";
import { withDatabase } from "../with-database.js";
import { addFactorCommands } from "./user-factors.js";

interface UserOptions {
  readonly role?: string[];
  readonly enable?: boolean;
  readonly set?: Record<string, string>;
  readonly passwordStdin?: boolean;
}

/** Reads `--set email=ada@example.com`. */
function withValue(text: string, values: Record<string, string> = {}): Record<string, string> {
  const [, name, value] = /^(\w+)=(.*)$/s.exec(text) ?? [];
  if (name === undefined || value === undefined) throw new InvalidArgumentError("Write it like email=ada@example.com.");
  return { ...values, [name]: value };
}

function actionOf(change: typeof addAccount, done: string, { setsPassword = true } = {}) {
  return (username: string, { role = [], enable, set, passwordStdin = false }: UserOptions, command: Command) =>
    withDatabase(command, async (parts) => {
      const app = await loadApp();
      const runtime = createRuntime({ ...parts, app });
      const auth = authOf(runtime);
      if (!auth) throw new SetupError("This application has no accounts. Declare accounts in defineApp.");
      if (!setsPassword && role.length === 0 && !enable && !set)
        throw new SetupError("There is nothing to grant. Give --role, --enable or --set.");
      const given = setsPassword ? await readPassword(passwordStdin) : undefined;
      const generated = setsPassword && given === undefined ? generatePassword() : undefined;
      // Unlike a start, this makes no first administrator: that may be the very step that fails.
      const afterwards = (): Promise<void> => createMissingRoles(systemContext(runtime), auth.accounts);
      await migrateApp({ ...parts, app }, { mode: "start", afterwards });

      const password = given ?? generated;
      await runtime.ready?.();
      const { user, enabled } = await change(auth, { username, password, roles: role, enable, values: set });
      console.log(`${done} ${user.username} (roles: ${user.roles.join(", ") || "none"}).`);
      if (generated) console.log(`Password  ${generated}  (shown this once)`);
      if (setsPassword && auth.passwordsOff)
        console.log(`Passwords are switched off. This one works for ${EXEMPT_HOURS} hours, at ${PASSWORD_FORM}.`);
      if (enabled) return;
      console.log(
        enable || change === addAccount
          ? "The filter in accounts.enabled keeps it out. Give the values that it asks for with haricot user grant --set."
          : `The account is disabled${auth.accounts.archive ? " or archived" : ""}. Run this again with --enable to let it sign in.`,
      );
    });
}

export function addUserCommand(program: Command): void {
  const user = program
    .command("user")
    .description("add an account, set its password or roles, or reset its second factor, without signing in");
  const subcommand = (name: string, description: string): Command =>
    user
      .command(name)
      .description(description)
      .argument("<username>")
      .option("--role <name>", "give it this role; may be repeated", (role, roles?: string[]) => [
        ...(roles ?? []),
        role,
      ])
      .option("--set <field=value>", "give a field this value; may be repeated", withValue);
  const STDIN = "read the password from standard input; with no terminal, one is otherwise generated";
  const ENABLE = "enable it, if it is disabled";

  subcommand("add", "add an account").option("--password-stdin", STDIN).action(actionOf(addAccount, "Added"));
  subcommand("passwd", "set an account's password, and end its sessions and API tokens")
    .option("--password-stdin", STDIN)
    .option("--enable", ENABLE)
    .action(actionOf(resetAccount, "Set the password of"));
  subcommand("grant", "give an account roles or enable it, and keep its password")
    .option("--enable", ENABLE)
    .action(actionOf(resetAccount, "Changed", { setsPassword: false }));
  addFactorCommands(user);
}
