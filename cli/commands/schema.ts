import { type Command, Option } from "commander";
import { FEATURES } from "../../engine/features.js";
import { printedOutline } from "../../infra/app-outline.js";
import { loadApp } from "../load-app.js";

export function addSchemaCommand(program: Command): void {
  program
    .command("schema")
    .description("print the GraphQL schema")
    .option("--openapi", "print the OpenAPI document instead")
    .addOption(new Option("--outline", "check the schema, and print what packaging needs to know").hideHelp())
    .action(async ({ openapi, outline }: { openapi?: boolean; outline?: boolean }) => {
      const app = await loadApp();
      if (openapi) {
        const { openApiDocument } = await import("../../engine/rest/openapi/document.js");
        console.log(JSON.stringify(await openApiDocument(app, FEATURES), undefined, 2));
      } else {
        const { printAppSchema } = await import("../../engine/graphql/schema/print-schema.js");
        const schema = await printAppSchema(app, FEATURES);
        process.stdout.write(outline ? printedOutline(app) : schema);
      }
    });
}
