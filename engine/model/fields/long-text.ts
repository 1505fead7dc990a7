import type { FieldDecorator, Optional } from "../declarations/options.js";
import { declareField } from "../declarations/registry.js";
import type { FieldType } from "../field-type.js";
import { LIMITS } from "../limits.js";
import { type TextOptions, type TextRules, textType } from "./text.js";

export function longTextType(rules: TextRules = {}): FieldType {
  return {
    ...textType({ ...rules, max: rules.max ?? LIMITS.longTextCharacters }),
    name: "longText",
    column: { kind: "text" },
    widget: "longText",
    sortable: false,
    aggregates: undefined,
    unbounded: true,
  };
}

/** Paragraphs. Lists filter and search by it, but do not sort. */
export function LongText<O extends boolean = false>(
  options: Omit<TextOptions, "ignoreCase"> & Optional<O> = {},
): FieldDecorator<string, O> {
  return declareField(longTextType(options), options);
}
