// An application's own field type is a built-in one with more rules. The base keeps deciding how a value is stored,
// sent and compared, so that none of that has to be public.
import { ANY, FUNCTION, type Shapes, soundOptions } from "../build/shapes.js";
import { type FieldType, toCode, type Value } from "../field-type.js";
import { jsonType } from "../fields/json.js";
import { invalidValue, verbatim } from "../message.js";
import type { FieldDecorator, FieldOptions, Optional } from "./options.js";
import { declareField, fieldDeclaredBy } from "./registry.js";

export interface FieldTypeDefinition<V> {
  /** Such as "Color". The panel finds the type's widget by it. */
  readonly name: string;
  /** A text, number or JSON decorator, such as `Text({ max: 7 })`. */
  readonly base: PropertyDecorator;
  /** A valid value, for OpenAPI and the panel's examples. */
  readonly example: V;
  /** Gives the spelling that is stored. It also gets the operands of filters, which need not be valid. */
  readonly normalize?: (value: V) => V;
  /** Returns a message to refuse a normalized value in a write. */
  readonly validate?: (value: V) => string | undefined;
}

type Definition = FieldTypeDefinition<Value>;

const BASES = ["text", "longText", "email", "url", "integer", "bigInteger", "decimal", "float", "json"];
const SHAPES: Shapes<Definition> = { name: ANY, base: ANY, example: ANY, normalize: FUNCTION, validate: FUNCTION };

function refine(base: FieldType, { name, example, normalize, validate }: Definition): FieldType {
  return {
    ...base,
    name,
    jsonSchema: { ...base.jsonSchema, examples: [example] },
    options: [],
    rules: { ...base.rules, example },
    parse: (input) => base.parse(normalize ? normalize(toCode(base, base.parse(input)) as Value) : input),
    check(value) {
      base.check?.(value);
      const message: unknown = validate?.(toCode(base, value) as Value) ?? undefined;
      if (typeof message === "string") throw invalidValue(verbatim(message));
      if (message !== undefined) throw new Error(`The validate of ${name} must return a message or nothing.`);
    },
  };
}

function exampleProblem(type: FieldType, example: Value): string | undefined {
  try {
    const value = type.parse(example);
    type.check?.(value);
    // A restore or an import writes a stored value again.
    if (type.toStored(type.parse(value)) === type.toStored(value)) return undefined;
    return "changes a value that it has normalized already. Make normalize leave its own result alone.";
  } catch (error) {
    return `does not accept its own example. ${(error as Error).message}`;
  }
}

function typeOf(declared: Definition): FieldType {
  const problems: string[] = [];
  const report = (_subject: string, problem: string): void => void problems.push(problem);
  const definition = soundOptions(report, "", declared, SHAPES);
  // Built-in types start with a small letter, so a later one never takes an application's name.
  if (!/^[A-Z]\w*$/.test(definition.name)) problems.push('needs a name that starts with a capital, like "Color".');
  if (definition.example === undefined) problems.push("needs an example. Give a value that it accepts.");
  const base = fieldDeclaredBy(definition.base);
  if (base && !base.idSource && BASES.includes(base.type.name)) {
    const { options = [], problems: own = [] } = base.type;
    const shapes = Object.fromEntries(options.map((name) => [name, ANY]));
    soundOptions((_subject, problem) => problems.push(`has a base that ${problem}`), "", base.options, shapes);
    problems.push(...own);
  } else problems.push("needs a text, number or JSON type as its base. Write it like base: Text({ max: 7 }).");

  // With any type in place of a missing base, start-up goes on to report the other problems.
  const type = refine(base?.type ?? jsonType(), definition);
  const found = problems.length > 0 ? problems : [exampleProblem(type, definition.example) ?? []].flat();
  return { ...type, problems: found.map((problem) => `has a field type that ${problem}`) };
}

/**
 * Makes a field decorator, which takes the options of any field.
 *
 * ```ts
 * const Code = defineFieldType({ name: "Code", base: Text(), example: "AB1", normalize: (code) => code.toUpperCase() });
 * ```
 */
export function defineFieldType<V>(
  definition: FieldTypeDefinition<V>,
): <O extends boolean = false>(
  options?: FieldOptions<V> & { readonly search?: boolean } & Optional<O>,
) => FieldDecorator<V, O> {
  const type = typeOf(definition as FieldTypeDefinition<unknown> as Definition);
  return (options = {}) => declareField(type, options);
}
