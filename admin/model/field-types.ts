import { type FieldType, InvalidValue, type Value } from "../../engine/model/field-type.js";
import { bigIntegerType } from "../../engine/model/fields/big-integer.js";
import { binaryType } from "../../engine/model/fields/binary.js";
import { bitsType } from "../../engine/model/fields/bits.js";
import { dateType } from "../../engine/model/fields/date.js";
import { decimalType } from "../../engine/model/fields/decimal.js";
import { emailType } from "../../engine/model/fields/email.js";
import { fileType, imageType } from "../../engine/model/fields/file.js";
import { floatType } from "../../engine/model/fields/float.js";
import { integerType } from "../../engine/model/fields/integer.js";
import { longTextType } from "../../engine/model/fields/long-text.js";
import { numericType } from "../../engine/model/fields/numeric.js";
import { passwordType } from "../../engine/model/fields/password.js";
import { OutOfRange } from "../../engine/model/fields/range.js";
import { textType } from "../../engine/model/fields/text.js";
import { timeType } from "../../engine/model/fields/time-of-day.js";
import { timestampType } from "../../engine/model/fields/timestamp.js";
import { urlType } from "../../engine/model/fields/url.js";
import { usernameType } from "../../engine/model/fields/username.js";
import { uuidType } from "../../engine/model/fields/uuid.js";
import type { Member } from "./members.js";
import { NUMERALS } from "./numerals.js";
import { asText } from "./row.js";

const TYPES = new Map<string, (rules: object) => FieldType>(
  Object.entries({
    bigInteger: bigIntegerType,
    binary: binaryType,
    bits: bitsType,
    date: dateType,
    decimal: decimalType,
    email: emailType,
    file: fileType,
    float: floatType,
    image: imageType,
    integer: integerType,
    longText: longTextType,
    numeric: numericType,
    password: passwordType,
    serial: bigIntegerType,
    text: textType,
    time: timeType,
    timestamp: timestampType,
    url: urlType,
    username: usernameType,
    uuid: uuidType,
  }),
);

function patternOf({ pattern, patternFlags }: Member["rules"]): RegExp | undefined {
  try {
    return pattern === undefined ? undefined : new RegExp(asText(pattern), asText(patternFlags));
  } catch {
    // An old browser may lack some syntax. The server still checks it.
    return undefined;
  }
}

/** The server's own parser and rules for a member. The others need none, or are left to the server. */
export function fieldTypeOf({ type, rules }: Member): FieldType | undefined {
  return TYPES.get(type)?.({ ...rules, pattern: patternOf(rules) });
}

const NUMBER_TYPES = new Set(["integer", "bigInteger", "decimal", "numeric", "float"]);

/** Throws what the server would, with a number's bounds in the browser's locale. */
export function checkValue(member: Member, value: Value): void {
  const type = fieldTypeOf(member);
  try {
    if (!type || (member.link && value === "")) return;
    const parsed = type.parse(value);
    type.check?.(parsed);
  } catch (error) {
    if (!(error instanceof InvalidValue) || !NUMBER_TYPES.has(member.type)) throw error;
    if (error instanceof OutOfRange) throw new OutOfRange(error.side, NUMERALS.show(error.bound));
    throw NUMERALS.decimalMark === "," ? new InvalidValue(error.message.replace("the point", "the comma")) : error;
  }
}
