import type { LiveColumn, StoredType } from "../../engine/db/catalog/catalog.js";
import { bigIntegerType } from "../../engine/model/fields/big-integer.js";
import { decimalType } from "../../engine/model/fields/decimal.js";
import { integerType } from "../../engine/model/fields/integer.js";
import { numericType } from "../../engine/model/fields/numeric.js";
import { type Mapping, mapping } from "./mapping.js";
import type { Traits } from "./traits.js";

export function wholeNumberOf({ min, max }: StoredType & { kind: "integer" }, { unusual }: Traits): Mapping {
  if (max < 2n ** 31n) {
    const options = max === 2n ** 31n - 1n ? {} : { min: Number(min), max: Number(max) };
    return mapping("Integer", "number", integerType, options);
  }
  // An unsigned column that makes use of its last bit.
  if (unusual && max >= 2n ** 63n)
    return mapping("Numeric", "string", numericType, { precision: 20, min: 0, max: String(max) });
  const options = min === 0n ? { min: 0, max: max < 2n ** 53n ? Number(max) : undefined } : {};
  return mapping("BigInteger", "string", bigIntegerType, options);
}

export function decimalOf({ sqlType }: LiveColumn, { precision, scale }: StoredType & { kind: "decimal" }): Mapping {
  const options = { precision, scale, min: sqlType.includes("unsigned") ? 0 : undefined };
  return precision !== undefined && decimalType(options).problems?.length === 0
    ? mapping("Decimal", "string", decimalType, options)
    : mapping("Numeric", "string", numericType, options);
}
