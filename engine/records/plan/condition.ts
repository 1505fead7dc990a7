import { readsOtherRecords } from "../../model/derived.js";
import type { Operator, Value } from "../../model/field-type.js";
import type { BelongsToRelation, Field, Relation, ResourceModel } from "../../model/model.js";

interface AsRead {
  /** Compares with the value that a read gives, which can be coarser than the stored one. */
  readonly asRead?: boolean;
}

/** A filter that has been checked against the model and the caller's rights. */
export type Condition =
  | { readonly kind: "and" | "or"; readonly parts: readonly Condition[] }
  | { readonly kind: "not"; readonly part: Condition }
  | { readonly kind: "isNull"; readonly field: Field }
  | ({ readonly kind: "in"; readonly field: Field; readonly values: readonly Value[] } & AsRead)
  | ({
      readonly kind: Exclude<Operator, "ne" | "in" | "nin" | "isNull" | "within">;
      readonly field: Field;
      readonly value: Value;
      /** For `eq`: the text is the very same, whatever the column's collation. */
      readonly exact?: boolean;
    } & AsRead)
  /** One of the fields holds a word of `q`, given as its folded letters. */
  | {
      readonly kind: "search";
      readonly fields: readonly Field[];
      readonly isIndexed: boolean;
      readonly letters: readonly string[];
    }
  /** The field, which holds a role's name or a list of them, names no other roles than these. */
  | { readonly kind: "onlyRoles"; readonly field: Field; readonly names: readonly string[] }
  /** The field names one of `tops`, or a record below one by way of `relation`. The way passes through `rows` alone. */
  | {
      readonly kind: "within";
      readonly field: Field;
      readonly relation: BelongsToRelation;
      readonly tops: Condition;
      readonly rows?: Condition;
    }
  /** Some related record matches. */
  | { readonly kind: "related"; readonly relation: Relation; readonly where?: Condition; readonly notItself?: boolean };

export const ALWAYS: Condition = { kind: "and", parts: [] };
export const NEVER: Condition = { kind: "or", parts: [] };

export function hasId({ key }: ResourceModel, id: Value): Condition {
  return { kind: "and", parts: key.valuesOf(id).map(([field, value]) => ({ kind: "eq", field, value })) };
}

/** The records that have one of these ids. */
export function hasIdIn({ key }: ResourceModel, ids: readonly Value[]): Condition {
  return { kind: "in", field: key.idField, values: ids };
}

/** Moves a test to the records that the relations lead to. With no test, there must only be such a record. */
export function along(path: readonly Relation[], test: Condition): Condition;
export function along(path: readonly Relation[], test?: Condition): Condition | undefined;
export function along(path: readonly Relation[], test?: Condition): Condition | undefined {
  return path.reduceRight<Condition | undefined>((where, relation) => ({ kind: "related", relation, where }), test);
}

/** No condition at all stands for every row. */
export function allOf(...conditions: readonly (Condition | undefined)[]): Condition | undefined {
  const parts = conditions.filter((condition) => condition !== undefined);
  return parts.length > 1 ? { kind: "and", parts } : parts[0];
}

export function partsOf(condition: Condition): readonly Condition[] {
  if ("parts" in condition) return condition.parts;
  return condition.kind === "not" ? [condition.part] : [];
}

/** Whether the condition, or a part of it at any depth, is such a one. It does not look inside a relation. */
export const hasPart = (condition: Condition, isSuch: (part: Condition) => boolean): boolean =>
  isSuch(condition) || partsOf(condition).some((part) => hasPart(part, isSuch));

export const testsTotal = (condition: Condition): boolean => "field" in condition && readsOtherRecords(condition.field);

/** Whether the outcome depends on other records than the one that is tested. */
export const followsRelation = (condition: Condition | undefined): boolean =>
  condition !== undefined &&
  hasPart(condition, (part) => part.kind === "related" || part.kind === "within" || testsTotal(part));
