// Without an example, a viewer makes a body up from the schema, with every optional property and "string" in each.
import type { Json } from "../../http/feature.js";
import { type ExampleField, exampleValue, fieldToChange } from "../../model/examples/example-value.js";
import { isObject } from "../../model/is-object.js";
import type { Field, ResourceModel } from "../../model/model.js";
import type { Example } from "./operation.js";

export type Paths = Readonly<Record<string, Json>>;

const JSON_TYPE = "application/json";
const TYPE_OF_FORMAT: Readonly<Record<string, string>> = {
  date: "date",
  "date-time": "timestamp",
  email: "email",
  password: "password",
  uri: "url",
  uuid: "uuid",
};
const TYPES: Readonly<Record<string, string>> = { boolean: "boolean", integer: "integer", number: "float" };

function described({ key, indexes }: ResourceModel, field: Field): ExampleField & { readonly name: string } {
  const { name, label, type, relation } = field;
  const unique = key.has(field) || indexes.some((index) => index.unique && index.fields.includes(field));
  return { name, label, type: type.name, rules: type.rules, unique, refers: relation !== undefined };
}

export function createBody(resource: ResourceModel, variant: number, among = resource.fields): Json {
  const all = among.filter(({ needsValue, readOnly }) => needsValue && !readOnly);
  const needed = all.filter((field) => !all.some(({ parts }) => parts?.includes(field)));
  return Object.fromEntries(needed.map((field) => [field.name, exampleValue(described(resource, field), variant)]));
}

function updateBody(resource: ResourceModel): Json {
  const writable = resource.fields.filter((field) => !field.readOnly && !resource.key.has(field));
  const field = fieldToChange(writable.map((one) => described(resource, one)));
  return field ? { [field.name]: exampleValue(field, 1) } : {};
}

/** The least that a JSON Schema asks for, unless it has an example. `named` has those of the document's own schemas. */
function exampleOf(schema: unknown, name: string, named: ReadonlyMap<string, unknown>): unknown {
  if (!isObject(schema)) return {};
  const { $ref, properties, required = [], minItems = 0, format, pattern } = schema;
  const first = (list: unknown): unknown => (Array.isArray(list) ? list[0] : undefined);
  const given = first(schema.examples) ?? schema.example ?? schema.const ?? schema.default ?? first(schema.enum);
  if (given !== undefined) return given;
  if (typeof $ref === "string") return named.get($ref.split("/").at(-1) ?? "") ?? {};
  const choice = first(schema.oneOf) ?? first(schema.anyOf);
  if (choice) return exampleOf(choice, name, named);
  const type = String(first(schema.type) ?? schema.type);
  if (type === "array")
    return Array.from({ length: Math.max(1, Number(minItems)) }, () => exampleOf(schema.items, name, named));
  if (type !== "string" && !TYPES[type]) {
    const inner = isObject(properties) ? properties : {};
    return Object.fromEntries((required as string[]).map((key) => [key, exampleOf(inner[key], key, named)]));
  }
  const rules = { min: schema.minimum ?? schema.minLength, max: schema.maximum ?? schema.maxLength, pattern };
  const field = { label: name, type: TYPES[type] ?? TYPE_OF_FORMAT[String(format)] ?? "text", unique: false };
  return exampleValue({ ...field, rules: rules as ExampleField["rules"] });
}

export const creatable = (resources: readonly ResourceModel[]): ResourceModel[] =>
  resources.filter(({ view, access }) => !view && access.create.length > 0);

/** Gives each JSON body an example that passes the declared rules. `others` are further schemas that a body may name. */
export function withExamples(paths: Paths, resources: readonly ResourceModel[], others: Paths = {}): Paths {
  const named = new Map<string, unknown>(
    resources.flatMap((resource): [string, Json][] => [
      [`${resource.name}Create`, createBody(resource, 0)],
      [`${resource.name}Update`, updateBody(resource)],
    ]),
  );
  // Twice, since one may refer to another that comes later.
  for (const [name, schema] of [...Object.entries(others), ...Object.entries(others)])
    named.set(name, exampleOf(schema, "value", named));
  function withExample(operation: unknown): unknown {
    if (!isObject(operation) || !isObject(operation.requestBody)) return operation;
    const { content, required } = operation.requestBody as { content: Paths; required?: boolean };
    const media = content[JSON_TYPE];
    if (!media) return operation;
    const given = media.example as Example | undefined;
    const example =
      (typeof given === "function" ? given(resources) : given) ??
      (required ? exampleOf(media.schema, "value", named) : {});
    const requestBody = { ...operation.requestBody, content: { ...content, [JSON_TYPE]: { ...media, example } } };
    return { ...operation, requestBody };
  }
  const ofItem = (item: Json): Json =>
    Object.fromEntries(Object.entries(item).map(([method, operation]) => [method, withExample(operation)]));
  return Object.fromEntries(Object.entries(paths).map(([path, item]) => [path, ofItem(item)]));
}
