import type { FieldDecorator, Optional } from "../declarations/options.js";
import { declareField } from "../declarations/registry.js";
import type { FieldType } from "../field-type.js";
import { invalidValue, msg } from "../message.js";
import { type TextOptions, type TextRules, textType } from "./text.js";

interface UrlRules extends TextRules {
  /** The panel shows the picture at the address. */
  readonly image?: boolean;
}

// Other schemes are refused, since `javascript:` in a link runs as code.
function isWebAddress(value: string): boolean {
  if (/[\s\\\p{Cc}]/u.test(value)) return false;
  return /^\/(?!\/)/.test(value) || (/^https?:\/\//i.test(value) && URL.canParse(value));
}

export function urlType(rules: UrlRules = {}): FieldType {
  const text = textType({ ...rules, max: rules.max ?? 2_048 });
  return {
    ...text,
    name: "url",
    jsonSchema: { ...text.jsonSchema, format: "iri-reference" },
    widget: rules.image ? "imageUrl" : "url",
    options: [...(text.options ?? []), "image"],
    check(value: string) {
      text.check?.(value);
      if (!isWebAddress(value)) {
        const message = msg`url.invalid: Must be a web address with no spaces, such as https://example.com/a or /a.`;
        throw invalidValue(message);
      }
    },
  };
}

/** An http or https address, or a path on this site. */
export function Url<O extends boolean = false>(
  options: TextOptions & UrlRules & Optional<O> = {},
): FieldDecorator<string, O> {
  return declareField(urlType(options), options);
}
