// The fields of an input that is no record: a route's body or query, a job's data, an action's form.
import type { StandardSchemaV1 } from "@standard-schema/spec";
import { sentenceCase } from "change-case";
import { fieldDeclaredBy } from "../declarations/registry.js";
import { isObject } from "../is-object.js";
import type { Field } from "../model.js";
import { readDefault } from "./fields.js";
import { ANY, FLAG, FUNCTION, soundOptions, TEXT } from "./shapes.js";
import type { Report } from "./unfinished.js";

/** @internal */
export type InputField = Pick<
  Field,
  | "name"
  | "label"
  | "type"
  | "description"
  | "required"
  | "needsValue"
  | "defaultValue"
  | "makeDefault"
  | "validate"
  | "relation"
>;

const OPTIONS = { optional: FLAG, default: ANY, validate: FUNCTION, label: TEXT, description: ANY };
/** Field types that set options of a column by themselves. */
const PRESETS: Readonly<Record<string, readonly string[]>> = { username: ["unique", "search"], interval: ["additive"] };

export function isStandardSchema(value: unknown): value is StandardSchemaV1 {
  if (!(isObject(value) || typeof value === "function") || !("~standard" in value)) return false;
  // Zod hides one in each JSON Schema that it writes, and a JSON Schema only describes.
  return Object.getPrototypeOf(value) !== Object.prototype || Object.keys(value).includes("~standard");
}

/** @internal `fix` is for something that is no field type. */
export function inputFieldOf(
  report: Report,
  subject: string,
  name: string,
  decorator: unknown,
  fix: string,
): InputField[] {
  const declared = isStandardSchema(decorator) ? undefined : fieldDeclaredBy(decorator as PropertyDecorator);
  if (!declared || declared.idSource || declared.stamp) {
    report(subject, `is no field type that an input can have. ${fix}`);
    return [];
  }
  const { type } = declared;
  const given = Object.entries(declared.options).filter(([option]) => !PRESETS[type.name]?.includes(option));
  const shapes = { ...OPTIONS, ...Object.fromEntries((type.options ?? []).map((option) => [option, ANY])) };
  const options = soundOptions<typeof declared.options>(report, subject, Object.fromEntries(given), shapes);
  for (const problem of type.problems ?? []) report(subject, problem);
  const field = {
    name,
    label: options.label ?? sentenceCase(name),
    type,
    description: options.description,
    required: !options.optional,
    needsValue: !options.optional && options.default === undefined,
    defaultValue: readDefault({ report }, subject, type, options.default),
    makeDefault: typeof options.default === "function" ? (options.default as () => unknown) : undefined,
    validate: options.validate as Field["validate"],
  };
  return [field];
}
