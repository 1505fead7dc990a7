import type { Field } from "../../../model/model.js";

/** The fields with one of these stamps, each with the time as stored text. */
export function stampNow(fields: readonly Field[], ...stamps: readonly Field["stamp"][]): [Field, string][] {
  const stamped = fields.filter(({ stamp }) => stamp !== undefined && stamps.includes(stamp));
  const now = stamped.length > 0 ? new Date().toISOString() : "";
  return stamped.map((field) => [field, field.type.toStored(now)]);
}
