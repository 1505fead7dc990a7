// Totals and formulas: fields that the database works out at each read, and that no table holds.
import type { ArchivedChoice } from "./archive.js";
import type { Field, Model, Relation, ResourceModel, ToManyRelation } from "./model.js";

/** A member that a derived field reads, with the relations that lead to it from the derived field's own record. */
export interface Use {
  readonly path: readonly Relation[];
  readonly member: Field | Relation;
}

export interface Derivation {
  readonly kind: "sum" | "count" | "min" | "max" | "formula";
  readonly resource: ResourceModel;
  /** A total's records: the relation's targets that match the filter. */
  readonly over?: { readonly relation: ToManyRelation; readonly filter?: object; readonly archived?: ArchivedChoice };
  /** Fields of those records, or for a formula those of its own. Any may be derived too. */
  readonly inputs: readonly Field[];
  /** Whoever may not read one of these may not read the result. */
  readonly uses: readonly Use[];
  /** The relations that it follows, also by way of other derived fields. Empty where one row decides its value. */
  readonly follows: readonly Relation[];
  /** Its expression, given those of the inputs. A total's is the aggregate alone. */
  readonly sql: (dialect: "postgres" | "mysql", inputs: readonly string[]) => string;
  /** Why a formula's text is not for that dialect. */
  readonly faults?: { readonly postgres?: string; readonly mysql?: string };
}

/** Whether other records than its own decide the field's value. */
export const readsOtherRecords = ({ derived }: Field): boolean => derived !== undefined && derived.follows.length > 0;

/** The record's own stored fields that hold the value, or that a formula makes it from. */
export function sourcesOf(field: Field): readonly Field[] {
  const { derived } = field;
  if (!derived) return [field];
  return derived.over ? [] : derived.inputs.flatMap(sourcesOf);
}

/** `@Count("lines") linesCount`, which gives what the built-in count of that name does. */
export function isBuiltInCount({ name, derived, access }: Field): boolean {
  const { relation, filter, archived } = derived?.over ?? {};
  const isPlain = !filter && archived === undefined && !access.read;
  return derived?.kind === "count" && name === `${relation?.name}Count` && isPlain;
}

export const hasDerived = ({ resources }: Model): boolean => resources.some(({ derived }) => derived.size > 0);
