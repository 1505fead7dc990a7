// The schema is compiled without a type check. A misspelt `unique` must not pass for no option, nor a misshapen one crash.
import { isObject } from "../is-object.js";
import { didYouMean } from "../suggest.js";
import type { Report } from "./unfinished.js";

export interface Shape {
  readonly fits: (value: unknown) => boolean;
  /** Follows "It must be". */
  readonly wanted: string;
}

/** The compiler holds each table to its interface. */
export type Shapes<T> = Readonly<Record<keyof T, Shape>>;

export const isText = (value: unknown): boolean => typeof value === "string" && value !== "";
export const isListOf = (fits: Shape["fits"], value: unknown): boolean => Array.isArray(value) && value.every(fits);

/** For an option whose own pass has a better message. */
export const ANY: Shape = { fits: () => true, wanted: "" };
export const TEXT: Shape = { fits: isText, wanted: "text" };
export const FLAG: Shape = { fits: (value) => typeof value === "boolean", wanted: "true or false" };
export const FUNCTION: Shape = { fits: (value) => typeof value === "function", wanted: "a function" };
export const LIST: Shape = { fits: Array.isArray, wanted: "a list" };
/** For a name by which the database knows a declaration. */
export const storedNameLike = (example: string): Shape => ({
  fits: (name) => typeof name === "string" && /^[a-z\d][\w.:-]{0,99}$/i.test(name),
  wanted: `up to 100 letters, digits, dots, dashes, colons and underscores, like "${example}"`,
});
export const objectLike = (example: string): Shape => ({ fits: isObject, wanted: `like ${example}` });

/** Reports the unknown and the misshapen options. Returns the others, so that later passes can find more problems. */
export function soundOptions<T extends object>(
  report: Report,
  subject: string,
  options: T,
  shapes: Readonly<Record<string, Shape>>,
): T {
  if (!isObject(options)) {
    report(subject, "has options that are no object. Write them like { name: value }.");
    return {} as T;
  }
  const known = Object.keys(shapes);
  const sound = Object.entries(options).filter(([name, value]) => {
    const shape = Object.hasOwn(shapes, name) ? shapes[name] : undefined;
    if (!shape) report(subject, `has no option "${name}".${didYouMean(name, known) || ` Use: ${known.join(", ")}.`}`);
    else if (value === undefined || shape.fits(value)) return true;
    else report(subject, `cannot use its option "${name}". It must be ${shape.wanted}.`);
    return false;
  });
  return Object.fromEntries(sound) as T;
}
