// Filters on a field that is named by its path, such as `customer.country`.
import type { JsonValue } from "./field-type.js";

/** `{ customer: { country: comparison } }` */
export const filterAt = (path: string, comparison: JsonValue): JsonValue =>
  path.split(".").reduceRight((inner, name) => ({ [name]: inner }), comparison);

/** Through a relation, it also matches where the related record is missing or hidden. */
export const nullAt = (path: string): JsonValue =>
  path.includes(".") ? { not: filterAt(path, { isNull: false }) } : filterAt(path, { isNull: true });
