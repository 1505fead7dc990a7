import type { FieldDecorator, FieldOptions, Optional } from "../declarations/options.js";
import { declareField } from "../declarations/registry.js";
import type { FieldType } from "../field-type.js";
import { type DecimalRules, decimalType } from "./decimal.js";

type MoneyRules = Omit<DecimalRules, "precision">;

// The column counts the smallest coin in 64 bits.
const PRECISION = 19;

export function moneyType(rules: MoneyRules = {}): FieldType {
  const { scale = 2 } = rules;
  const decimal = decimalType({ ...rules, precision: PRECISION });
  const shape = decimalType({ precision: PRECISION, scale });
  return {
    ...decimal,
    column: { kind: "decimal", precision: PRECISION, scale, money: true },
    options: ["min", "max", "scale"],
    // The database would round a filter's operand too.
    parse(input) {
      const value = decimal.parse(input);
      shape.check?.(value);
      return value;
    },
  };
}

/** A `Decimal` in a column of PostgreSQL's type `money`. Its `scale` is that of the database's currency. */
export function Money<O extends boolean = false>(
  options: FieldOptions<string> & MoneyRules & Optional<O> = {},
): FieldDecorator<string, O> {
  return declareField(moneyType(options), options);
}
