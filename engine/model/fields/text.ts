import type { FieldDecorator, FieldOptions, Optional } from "../declarations/options.js";
import { declareField } from "../declarations/registry.js";
import { type FieldType, TEXT_OPERATORS } from "../field-type.js";
import { invalidValue, msg } from "../message.js";

export interface TextRules {
  readonly optional?: boolean;
  /** In characters. A required text needs at least 1 by default. */
  readonly min?: number;
  readonly max?: number;
  readonly pattern?: RegExp;
  /** `eq` and uniqueness ignore letter case. */
  readonly ignoreCase?: boolean;
}

export interface TextOptions extends FieldOptions<string>, TextRules {
  /** Lets `q` search it. */
  readonly search?: boolean;
}

const DEFAULT_LENGTH = 255;
// MySQL fits all of a row's varchar columns in 64 KB, at four bytes a character.
const LONGEST_VARCHAR = 2_048;

export function parseText(input: unknown): string {
  if (typeof input !== "string") throw invalidValue(msg`text.invalid: Must be text.`);
  if (input.includes("\0")) throw invalidValue(msg`text.nul: Must not contain the NUL character.`);
  if (/\p{Surrogate}/u.test(input))
    throw invalidValue(msg`text.surrogate: Must be valid Unicode; it holds half of a character.`);
  return input;
}

/** Counts as databases do: an emoji is one character, not two UTF-16 units. */
function countCharacters(text: string): number {
  return text.length - (text.match(/[\uD800-\uDBFF]/g)?.length ?? 0);
}

export function textType(rules: TextRules = {}): FieldType {
  const { min = rules.optional ? 0 : 1, max = DEFAULT_LENGTH, ignoreCase } = rules;
  // A global or sticky expression would remember where its last match ended.
  const pattern =
    typeof rules.pattern === "object" ? new RegExp(rules.pattern, rules.pattern.flags.replace(/[gy]/g, "")) : undefined;
  const unbounded = max > LONGEST_VARCHAR;
  const problems: string[] = [];
  if (![min, max].every(Number.isInteger) || min < 0 || max < 1) {
    problems.push("has a min or max that is no length. Give whole numbers, with max at least 1.");
  } else if (min > max) problems.push("has a min above its max. Swap them.");
  if (rules.pattern && !pattern)
    problems.push("has a pattern that is no regular expression. Write it like /^[A-Z]+$/.");
  if (unbounded && ignoreCase) problems.push(`ignores case, so its max must be at most ${LONGEST_VARCHAR}.`);

  return {
    name: "text",
    column: unbounded ? { kind: "text" } : { kind: "varchar", length: max, ignoreCase },
    graphql: "String",
    jsonSchema: {
      type: "string",
      minLength: min,
      maxLength: max,
      pattern: pattern?.flags ? undefined : pattern?.source,
    },
    widget: "text",
    options: ["min", "max", "pattern", "ignoreCase"],
    rules: { min, max, pattern: pattern?.source, patternFlags: pattern?.flags },
    operators: TEXT_OPERATORS,
    sortable: !unbounded,
    aggregates: () => (unbounded ? {} : { min: textType(rules), max: textType(rules) }),
    unbounded,
    problems,
    parse: parseText,
    check(value: string) {
      const length = countCharacters(value);
      if (length < min)
        throw invalidValue(
          min === 1 ? msg`text.empty: Must not be empty.` : msg`text.tooShort: Must be at least ${{ min }} characters.`,
        );
      if (length > max)
        throw invalidValue(msg`text.tooLong: Must be at most ${{ max }} characters; this has ${{ length }}.`);
      if (pattern && !pattern.test(value))
        throw invalidValue(msg`text.pattern: Must match the pattern ${{ pattern: String(pattern) }}.`);
    },
    toStored: (value: string) => value,
    fromStored: (text) => text,
  };
}

/** One line of text, of at most 255 characters unless `max` says otherwise. */
export function Text<O extends boolean = false>(options: TextOptions & Optional<O> = {}): FieldDecorator<string, O> {
  return declareField(textType(options), options);
}
