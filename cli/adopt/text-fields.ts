import { type EnumRules, enumType } from "../../engine/model/fields/enum.js";
import { longTextType } from "../../engine/model/fields/long-text.js";
import { textType } from "../../engine/model/fields/text.js";
import { LIMITS } from "../../engine/model/limits.js";
import { type ColumnFacts, type Mapping, mapping } from "./mapping.js";

const DEFAULT_LENGTH = 255;
const LONGEST_LINE = 2_048;
/** What `@Enum` asks of its column, unless it is told otherwise. */
const ENUM_LENGTH = 64;
const PROSE = /descr|note|comment|body|content|text|summary|remark|message|bio$|details/i;

export const unionOf = (values: readonly string[]): string => values.map((value) => JSON.stringify(value)).join(" | ");

export function choiceOf(values: readonly string[], rules: EnumRules): Mapping {
  return {
    ...mapping("Enum", unionOf(values), (options) => enumType(values, options), { ...rules }),
    leading: [values],
  };
}

/** An element of a list, which nothing sorts by. */
export function elementTextOf(length: number = LIMITS.longTextCharacters): Mapping {
  return mapping("Text", "string", textType, { max: length === DEFAULT_LENGTH ? undefined : length });
}

export function textOf({ column, traits, indexed, ignoreCase }: ColumnFacts, declared: number | undefined): Mapping {
  const { choices = [], unusual, longest = 0, shortest, lines } = traits;
  const length = declared === 0 ? 1 : declared;
  if (choices.length > 0 && !unusual && !ignoreCase)
    return choiceOf(choices, { length: length !== undefined && length < ENUM_LENGTH ? length : undefined });

  const min = !column.nullable && (column.default?.constant === "" || shortest === 0) ? 0 : undefined;
  const roomy = length === undefined || length > LONGEST_LINE;
  const prose = PROSE.test(column.name) || longest > DEFAULT_LENGTH;
  // A one-line input would lose the line breaks. Long text cannot be sorted, so it is chosen only with a reason.
  if (longest > LONGEST_LINE || (!indexed && (lines || (roomy && (prose || column.type.kind === "varchar"))))) {
    const max = length ?? (longest * 2 > LIMITS.longTextCharacters ? longest * 2 : undefined);
    return mapping("LongText", "string", longTextType, { min, max });
  }
  const max = roomy ? LONGEST_LINE : length;
  const options = { min, max: max === DEFAULT_LENGTH ? undefined : max, ignoreCase: ignoreCase || undefined };
  return mapping("Text", "string", textType, options);
}
