import { printSchemaWithDirectives } from "@graphql-tools/utils";
import { assertValidSchema } from "graphql";
import type { App } from "../../app.js";
import type { Feature } from "../../http/feature.js";
import { buildAppSchema } from "./build-schema.js";

/** With the `@auth` directives, which introspection and graphql-js's own printer leave out. */
export async function printAppSchema(app: App, features: readonly Feature[]): Promise<string> {
  const schema = await buildAppSchema(app, features);
  assertValidSchema(schema);
  return `${printSchemaWithDirectives(schema)}\n`;
}
