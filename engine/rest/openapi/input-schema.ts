// A declared input as JSON Schema.
import type { StandardJSONSchemaV1, StandardSchemaV1 } from "@standard-schema/spec";
import type { Json } from "../../http/feature.js";
import { isStandardSchema } from "../../model/build/input-fields.js";
import { type DeclaredInput, inputFieldsOf } from "../../records/input/declared-input.js";
import { objectOf, ref } from "./json-schema.js";
import { valueSchema } from "./resource-schemas.js";

export type NamedSchemas = Record<string, Json>;

/** Without these, one member that JSON Schema cannot express, such as a Date, leaves all undescribed. */
const LENIENT: Readonly<Record<string, Json>> = { zod: { unrepresentable: "any" }, valibot: { errorMode: "ignore" } };

function offeredBy({ "~standard": schema }: StandardSchemaV1): Json {
  const { jsonSchema } = schema as Partial<StandardJSONSchemaV1.Props>;
  try {
    return jsonSchema?.input({ target: "draft-2020-12", libraryOptions: LENIENT[schema.vendor] }) ?? {};
  } catch {
    // The standard's way to say that there is none.
    return {};
  }
}

/** Inside the document, "#" is the document. So what a schema refers to becomes one of the document's own. */
function withPartsNamed(schema: Json, name: string, named: NamedSchemas): Json {
  const nameOf = (part: string): string => `${name}.${part.replaceAll(/[^\w.-]/g, "_")}`;
  let refersToItself = false;
  const moved = (key: string, value: unknown): unknown => {
    if (key !== "$ref" || typeof value !== "string" || !/^#(\/|$)/.test(value)) return value;
    const [, part, rest = ""] = /^#\/\$defs\/([^/]+)(.*)$/.exec(value) ?? [];
    if (part !== undefined) return ref(nameOf(part.replaceAll("~1", "/").replaceAll("~0", "~")) + rest).$ref;
    refersToItself = true;
    return ref(name + value.slice(1)).$ref;
  };
  const { $schema: _dialect, $defs = {}, ...root } = JSON.parse(JSON.stringify(schema), moved) as Json;
  const parts = Object.entries($defs as NamedSchemas).map(([part, inner]) => [nameOf(part), inner] as const);
  Object.assign(named, Object.fromEntries(parts), refersToItself && { [name]: root });
  // A query's parameters and a body's example are made from the members.
  return parts.find(([part]) => ref(part).$ref === root.$ref)?.[1] ?? root;
}

/** Adds to `named` what the schema refers to, under names that start with `name`. */
export function inputSchema(input: DeclaredInput, name: string, named: NamedSchemas): Json {
  if (isStandardSchema(input)) return withPartsNamed(offeredBy(input), name, named);
  const fields = inputFieldsOf(input);
  const needed = fields.filter(({ needsValue }) => needsValue).map((field) => field.name);
  return objectOf(Object.fromEntries(fields.map((field) => [field.name, valueSchema(field)])), needed);
}
