import type { Command } from "commander";
import { prepareDatabase } from "../../engine/prepare-database.js";
import { createRuntime } from "../../engine/runtime.js";
import { seedDatabase } from "../../engine/seed-database.js";
import { loadApp } from "../load-app.js";
import { withDatabase } from "../with-database.js";

export function addSeedCommand(program: Command): void {
  program
    .command("seed")
    .description("fill an empty database with the sample data")
    .action((_options: unknown, command: Command) =>
      withDatabase(command, async (parts) => {
        const app = await loadApp();
        // Without the seed, or a new embedded database would be seeded before this command gets to it.
        const { admin } = await prepareDatabase({ ...parts, app: { ...app, seed: undefined } }, { mode: "start" });
        if (admin?.generatedPassword)
          console.log(`Made the administrator ${admin.username}, with the password ${admin.generatedPassword}`);
        const { password } = await seedDatabase(createRuntime({ ...parts, app }), admin?.generatedPassword);
        console.log(`Added the sample data.${password ? ` Its accounts have the password ${password}` : ""}`);
      }),
    );
}
