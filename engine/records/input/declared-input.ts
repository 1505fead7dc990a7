// The input that custom code declares for itself: field types as in a class, or a Standard Schema.
import type { StandardSchemaV1 } from "@standard-schema/spec";
import { type InputField, inputFieldOf, isStandardSchema } from "../../model/build/input-fields.js";
import type { Report } from "../../model/build/unfinished.js";
import type { FieldDecorator, Picked, ValueOf } from "../../model/declarations/options.js";
import { isPlainObject } from "../../model/is-object.js";
import type { Id } from "../../model/record-types.js";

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

/** `owner: BelongsTo(…)` arrives as `ownerId`. */
type WithIds<Fields> = {
  [Name in keyof Fields as IsPick<Fields[Name]> extends true ? `${Name & string}Id` : Name]: IsPick<
    Fields[Name]
  > extends true
    ? FieldDecorator<Id, null extends ValueOf<Fields[Name]> ? true : false>
    : Fields[Name];
};
type IsPick<Decorator> = 0 extends 1 & ValueOf<Decorator>
  ? false
  : [ValueOf<Decorator>] extends [Picked<Id> | null]
    ? true
    : false;

/** What passes an action's declaration. */
export type ActionInputOf<Input> = unknown extends Input ? Record<string, unknown> : InputOf<WithIds<Input>>;

/** What passes the declaration. Unknown for a JSON Schema, which checks nothing. */
export type InputOf<Input> = "$schema" extends keyof Input
  ? unknown
  : Input extends StandardSchemaV1
    ? StandardSchemaV1.InferOutput<Input>
    : Input extends InputFields
      ? Flat<Omit<Values<Input>, OptionalNames<Input>> & Partial<Pick<Values<Input>, OptionalNames<Input>>>>
      : unknown;

const EXAMPLE = "{ amount: Decimal(), note: Text({ optional: true }) }";
const DEEPEST_SEARCH = 4;

/** True for a faulty declaration too, which must not pass for a JSON Schema and check nothing. */
export function isDeclaredInput(value: unknown, depth = 0): value is DeclaredInput {
  if (typeof value === "function" || isStandardSchema(value)) return true;
  if (typeof value !== "object" || value === null || depth === DEEPEST_SEARCH) return false;
  return Object.values(value).some((inner) => isDeclaredInput(inner, depth + 1));
}

const fixFor = (decorator: unknown): string =>
  isStandardSchema(decorator)
    ? "Put the whole input into one schema of its library, like z.object({ … })."
    : "Call one, like Text() or Integer(). For nested objects, use a Standard Schema.";

/** @internal Start-up has reported the problems by the time anything else asks. */
export function inputFieldsOf(fields: InputFields, subject = "", report: Report = () => {}): InputField[] {
  return Object.entries(fields).flatMap(([name, one]) =>
    inputFieldOf(report, `${subject}.${name}`, name, one, fixFor(one)),
  );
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
