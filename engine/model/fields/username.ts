import type { FieldDecorator, Optional } from "../declarations/options.js";
import { declareField } from "../declarations/registry.js";
import type { FieldType } from "../field-type.js";
import { invalidValue, msg } from "../message.js";
import { parseText, type TextOptions, type TextRules, textType } from "./text.js";

export function usernameType(rules: TextRules = {}): FieldType {
  const text = textType({ ...rules, max: rules.max ?? 120, ignoreCase: true });
  return {
    ...text,
    name: "username",
    // Names that look the same must be the same: full-width letters, combining accents, stray spaces.
    parse: (input) => parseText(input).normalize("NFKC").trim().replace(/ {2,}/g, " "),
    check(value: string) {
      text.check?.(value);
      if (/[\p{Cc}\p{Default_Ignorable_Code_Point}]/u.test(value)) {
        throw invalidValue(msg`username.invisible: Must not contain invisible characters.`);
      }
    },
  };
}

/** A sign-in name: unique and searchable, whatever its letter case or Unicode spelling. */
export function Username<O extends boolean = false>(
  options: Omit<TextOptions, "ignoreCase" | "unique"> & Optional<O> = {},
): FieldDecorator<string, O> {
  const preset: TextOptions = { search: true, ...options, unique: true };
  return declareField(usernameType(options), preset);
}
