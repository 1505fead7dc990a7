import type { FieldDecorator, Optional } from "../declarations/options.js";
import { declareField } from "../declarations/registry.js";
import type { FieldType } from "../field-type.js";
import { invalidValue, msg } from "../message.js";
import { type TextOptions, type TextRules, textType } from "./text.js";

const ADDRESS = /^[^\s@<>(),;:]+@[^\s@<>(),;:.]+(\.[^\s@<>(),;:.]+)+$/;

export function emailType(rules: TextRules = {}): FieldType {
  const text = textType({ ...rules, max: rules.max ?? 254 });
  return {
    ...text,
    name: "email",
    jsonSchema: { ...text.jsonSchema, format: "idn-email" },
    widget: "email",
    check(value: string) {
      text.check?.(value);
      if (!ADDRESS.test(value))
        throw invalidValue(msg`email.invalid: Must be an email address, such as ada@example.com.`);
    },
  };
}

export function Email<O extends boolean = false>(options: TextOptions & Optional<O> = {}): FieldDecorator<string, O> {
  return declareField(emailType(options), options);
}
