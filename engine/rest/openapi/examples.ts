// Without an example, a viewer makes a body up from the schema, with every optional property and "string" in each.
import { type ExampleField, exampleValue, fieldToChange } from "../../model/examples/example-value.js";
import type { Field, ResourceModel } from "../../model/model.js";
import { isObject } from "../../model/is-object.js";
import { POSTED_READ } from "../../model/posted-read.js";
import { SETTLE_PATH } from "../../model/settled.js";
import type { Json } from "./shapes.js";

type Paths = Readonly<Record<string, Json>>;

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

function described({ id, indexes }: ResourceModel, field: Field): ExampleField & { readonly name: string } {
  const { name, label, type, relation } = field;
  const unique = field === id || indexes.some((index) => index.unique && index.fields.includes(field));
  return { name, label, type: type.name, rules: type.rules, unique, refers: relation !== undefined };
}

function createBody(resource: ResourceModel, variant: number, among = resource.fields): Json {
  const needed = among.filter(({ needsValue, readOnly }) => needsValue && !readOnly);
  return Object.fromEntries(needed.map((field) => [field.name, exampleValue(described(resource, field), variant)]));
}

function updateBody(resource: ResourceModel): Json {
  const writable = resource.fields.filter((field) => !field.readOnly && field !== resource.id);
  const field = fieldToChange(writable.map((one) => described(resource, one)));
  return field ? { [field.name]: exampleValue(field, 1) } : {};
}

/** The least that a JSON Schema asks for, unless it has an example. `named` has those of the document's own schemas. */
function exampleOf(schema: unknown, name: string, named: ReadonlyMap<string, Json>): unknown {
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

/** By path, where the schema alone does not say what would work. */
function ownExamples(resources: readonly ResourceModel[]): Record<string, Json | undefined> {
  const creatable = resources.filter(({ view, access }) => !view && access.create.length > 0);
  const simplest =
    creatable.find(({ fields }) => !fields.some(({ needsValue, relation }) => needsValue && relation)) ?? creatable[0];
  const [upload] = creatable.flatMap(({ path, fields }) =>
    fields.flatMap(({ name, readOnly, type: { upload: rules } }) =>
      rules && !readOnly ? { resource: path, field: name, name: `example.${rules.kinds?.[0] ?? "txt"}`, size: 1 } : [],
    ),
  );
  // The log keeps no secrets, so a restore must give them anew.
  const restores = resources.map((resource): [string, Json] => [
    `/${resource.path}/{id}/restore`,
    createBody(
      resource,
      0,
      resource.fields.filter(({ type }) => type.secret),
    ),
  ]);
  return {
    ...Object.fromEntries(restores),
    [`${POSTED_READ}/-/records`]: { id: "1" },
    "/auth/login": { username: "<your username>", password: "<your password>" },
    "/auth/password": { currentPassword: "<your password>", newPassword: "<a new password>" },
    [SETTLE_PATH]: { key: "123e4567-e89b-42d3-a456-426614174000" },
    "/batch": simplest && { operations: [{ op: "create", resource: simplest.path, data: createBody(simplest, 2) }] },
    "/files": upload,
  };
}

/** Gives each JSON body an example that passes the declared rules. */
export function withExamples(paths: Paths, resources: readonly ResourceModel[]): Paths {
  const own = ownExamples(resources);
  const named = new Map(
    resources.flatMap((resource): [string, Json][] => [
      [`${resource.name}Create`, createBody(resource, 0)],
      [`${resource.name}Update`, updateBody(resource)],
    ]),
  );
  function withExample(path: string, operation: unknown): unknown {
    if (!isObject(operation) || !isObject(operation.requestBody)) return operation;
    const { content, required } = operation.requestBody as { content: Paths; required?: boolean };
    const media = content[JSON_TYPE];
    if (!media) return operation;
    const example = own[path] ?? (required ? exampleOf(media.schema, "value", named) : {});
    const requestBody = { ...operation.requestBody, content: { ...content, [JSON_TYPE]: { example, ...media } } };
    return { ...operation, requestBody };
  }
  const ofItem = (path: string, item: Json): Json =>
    Object.fromEntries(Object.entries(item).map(([method, operation]) => [method, withExample(path, operation)]));
  return Object.fromEntries(Object.entries(paths).map(([path, item]) => [path, ofItem(path, item)]));
}
