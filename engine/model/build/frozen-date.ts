import { isPlainObject } from "../is-object.js";

/** The name under which fixed values or a fixed filter hold a Date. `new Date()` there would stay the time of start-up. */
export function frozenDateIn(
  value: unknown,
  isSuspect: (date: Date) => boolean = () => true,
  name = "",
): string | undefined {
  if (value instanceof Date) return isSuspect(value) ? name : undefined;
  if (!isPlainObject(value) && !Array.isArray(value)) return undefined;
  const found = Object.entries(value).map(([key, part]) =>
    frozenDateIn(part, isSuspect, name ? `${name}.${key}` : key),
  );
  return found.find((path) => path !== undefined);
}
