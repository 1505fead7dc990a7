// Each declaration brings along the code that builds it, so the bundle of an application that has none lacks that code.
import type { DerivedOptions } from "../model/declarations/options.js";
import { declareMember, type DerivedRecipe, fieldDeclaredBy } from "../model/declarations/registry.js";
import { addDerived } from "./add-derived.js";
import type { FormulaSql, TotalDecorator, TotalOptions } from "./types.js";

function declareDerived(recipe: DerivedRecipe, options: DerivedOptions): PropertyDecorator {
  return declareMember({ kind: "derived", recipe, options, addAll: addDerived });
}

/**
 * The sum of a field over a has-many or many-to-many relation. It is zero where there is no record.
 *
 * ```ts
 * @Sum("lines", "amount") total!: string;
 * ```
 */
export function Sum<Relation extends string, Field extends string, const Where extends object = {}>(
  relation: Relation,
  field: Field,
  options: TotalOptions<Where> = {},
): TotalDecorator<Relation, Field, Where> {
  return declareDerived({ kind: "sum", relation, field }, options);
}

/** The number of a relation's records: `@Count("lines", { filter: { shipped: { eq: false } } }) open!: number`. */
export function Count<Relation extends string, const Where extends object = {}>(
  relation: Relation,
  options: TotalOptions<Where> = {},
): TotalDecorator<Relation, "id", Where> {
  return declareDerived({ kind: "count", relation }, options);
}

/** The least value of a field over a relation, or null where there is none. */
export function Min<Relation extends string, Field extends string, const Where extends object = {}>(
  relation: Relation,
  field: Field,
  options: TotalOptions<Where> = {},
): TotalDecorator<Relation, Field, Where> {
  return declareDerived({ kind: "min", relation, field }, options);
}

/** The greatest value of a field over a relation, or null where there is none. */
export function Max<Relation extends string, Field extends string, const Where extends object = {}>(
  relation: Relation,
  field: Field,
  options: TotalOptions<Where> = {},
): TotalDecorator<Relation, Field, Where> {
  return declareDerived({ kind: "max", relation, field }, options);
}

/**
 * An SQL expression over the record's own fields, totals and other formulas. `type` is a field decorator.
 *
 * ```ts
 * @Formula(Decimal(), "net * 1.19") gross!: string;
 * ```
 */
export function Formula(
  type: PropertyDecorator,
  sql: FormulaSql,
  options: Omit<DerivedOptions, "filter" | "archived"> = {},
): PropertyDecorator {
  return declareDerived({ kind: "formula", typed: fieldDeclaredBy(type), sql }, options);
}
