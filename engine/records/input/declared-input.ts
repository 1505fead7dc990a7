// The input that custom code declares for itself: field types as in a class, or a Standard Schema.
import type { StandardSchemaV1 } from "@standard-schema/spec";
import { readDefault } from "../../model/build/fields.js";
import { ANY, FLAG, FUNCTION, soundOptions, TEXT } from "../../model/build/shapes.js";
import type { Report } from "../../model/build/unfinished.js";
import type { FieldDecorator, ValueOf } from "../../model/declarations/options.js";
import { type Declared, fieldDeclaredBy } from "../../model/declarations/registry.js";
import { isObject, isPlainObject } from "../../model/is-object.js";
import type { Field } from "../../model/model.js";

export type InputFields = Readonly<Record<string, PropertyDecorator>>;
export type DeclaredInput = InputFields | StandardSchemaV1;

type OptionalNames<Fields> = {
  [Name in keyof Fields]: Fields[Name] extends FieldDecorator<infer _Value, infer O>
    ? true extends O
      ? Name
      : never
    : never;
}[keyof Fields];
type Flat<T> = { [Name in keyof T]: T[Name] } & {};
type Values<Fields> = { -readonly [Name in keyof Fields]: ValueOf<Fields[Name]> };

/** What passes the declaration. Unknown for a JSON Schema, which checks nothing. */
export type InputOf<Input> = "$schema" extends keyof Input
  ? unknown
  : Input extends StandardSchemaV1
    ? StandardSchemaV1.InferOutput<Input>
    : Input extends InputFields
      ? Flat<Omit<Values<Input>, OptionalNames<Input>> & Partial<Pick<Values<Input>, OptionalNames<Input>>>>
      : unknown;

/** @internal */
export type InputField = Pick<
  Field,
  "name" | "type" | "description" | "required" | "needsValue" | "defaultValue" | "makeDefault" | "validate"
>;

const OPTIONS = { optional: FLAG, default: ANY, validate: FUNCTION, label: TEXT, description: ANY };
/** Field types that set options of a column by themselves. */
const PRESETS: Readonly<Record<string, readonly string[]>> = { username: ["unique", "search"], interval: ["additive"] };
const EXAMPLE = "{ amount: Decimal(), note: Text({ optional: true }) }";
const DEEPEST_SEARCH = 4;

export function isStandardSchema(value: unknown): value is StandardSchemaV1 {
  if (!(isObject(value) || typeof value === "function") || !("~standard" in value)) return false;
  // Zod hides one in each JSON Schema that it writes, and a JSON Schema only describes.
  return Object.getPrototypeOf(value) !== Object.prototype || Object.keys(value).includes("~standard");
}

/** True for a faulty declaration too, which must not pass for a JSON Schema and check nothing. */
export function isDeclaredInput(value: unknown, depth = 0): value is DeclaredInput {
  if (typeof value === "function" || isStandardSchema(value)) return true;
  if (typeof value !== "object" || value === null || depth === DEEPEST_SEARCH) return false;
  return Object.values(value).some((inner) => isDeclaredInput(inner, depth + 1));
}

function declarationOf(decorator: unknown): Declared<"field"> | undefined {
  try {
    return fieldDeclaredBy(decorator as PropertyDecorator);
  } catch {
    // It is some other function.
    return undefined;
  }
}

function fieldOf(report: Report, subject: string, name: string, decorator: unknown): InputField[] {
  const declared = isStandardSchema(decorator) ? undefined : declarationOf(decorator);
  if (!declared || declared.idSource || declared.stamp) {
    const fix = isStandardSchema(decorator)
      ? "Put the whole input into one schema of its library, like z.object({ … })."
      : "Call one, like Text() or Integer(). For nested objects, use a Standard Schema.";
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

/** @internal Start-up has reported the problems by the time anything else asks. */
export function inputFieldsOf(fields: InputFields, subject = "", report: Report = () => {}): InputField[] {
  return Object.entries(fields).flatMap(([name, one]) => fieldOf(report, `${subject}.${name}`, name, one));
}

/** For start-up. `subject` is like "The route POST /tips's body". */
export function inputProblems(subject: string, input: unknown): string[] {
  if (isStandardSchema(input)) {
    const { version, validate } = Object(input["~standard"]) as Partial<StandardSchemaV1.Props>;
    const isSound = version === 1 && typeof validate === "function";
    return isSound
      ? []
      : [`${subject} is no Standard Schema of version 1. Use a release of its library that offers that.`];
  }
  if (!isPlainObject(input) || (Object.keys(input).length > 0 && !isDeclaredInput(input)))
    return [`${subject} must be a Standard Schema, or field types like ${EXAMPLE}.`];
  const problems: string[] = [];
  inputFieldsOf(input as InputFields, subject, (about, problem) => void problems.push(`${about} ${problem}`));
  return problems;
}
