import type { Command } from "commander";
import { FEATURES } from "../../engine/features.js";
import { loadApp } from "../load-app.js";

export function addSchemaCommand(program: Command): void {
  program
    .command("schema")
    .description("print the GraphQL schema")
    .option("--openapi", "print the OpenAPI document instead")
    .action(async ({ openapi }: { openapi?: boolean }) => {
      const app = await loadApp();
      if (openapi) {
        const { openApiDocument } = await import("../../engine/rest/openapi/document.js");
        console.log(JSON.stringify(await openApiDocument(app, FEATURES), undefined, 2));
      } else {
        const { printAppSchema } = await import("../../engine/graphql/schema/print-schema.js");
        process.stdout.write(await printAppSchema(app, FEATURES));
      }
    });
}
