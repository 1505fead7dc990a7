import type { Json } from "../../http/feature.js";

export const TEXT: Json = { type: "string" };
export const FLAG: Json = { type: "boolean" };
export const INTEGER: Json = { type: "integer" };
export const ID: Json = { type: ["integer", "string"] };
export const INSTANT: Json = { ...TEXT, format: "date-time" };
export const BYTES: Json = { ...TEXT, format: "binary" };
/** Without `additionalProperties`, code generators take an object for an empty one. */
export const OBJECT: Json = { type: "object", additionalProperties: true };

export const oneOf = (...values: readonly string[]): Json => ({ ...TEXT, enum: values });
export const ref = (name: string): Json => ({ $ref: `#/components/schemas/${name}` });
export const listOf = (items: Json): Json => ({ type: "array", items });
export const mapOf = (values: Json): Json => ({ type: "object", additionalProperties: values });
export const orNull = (schema: Json): Json =>
  typeof schema.type === "string" && !schema.enum
    ? { ...schema, type: [schema.type, "null"] }
    : { anyOf: [schema, { type: "null" }] };

export function objectOf(properties: Json, required: readonly string[] = []): Json {
  return { type: "object", properties, required: required.length > 0 ? required : undefined };
}

/** An object whose properties are all required, but for `optional`. Given `T`, the compiler checks their names. */
export function shape<T = Json>(properties: Record<keyof T, Json>, optional: readonly NoInfer<keyof T>[] = []): Json {
  const required = Object.keys(properties).filter((name) => !optional.includes(name as keyof T));
  return objectOf(properties, required);
}
