import { TextValue } from "../../../model/field-type.js";
import { isObject } from "../../../model/is-object.js";
import { msg } from "../../../model/message.js";
import { invalidInput } from "./input.js";

/** From a `version` that the client sends back with its data. */
export function versionsIn(data: unknown): string[] | undefined {
  const version = isObject(data) ? (data.version ?? undefined) : undefined;
  if (version === undefined) return undefined;
  if (version instanceof TextValue) return [version.text];
  if (typeof version !== "string")
    throw invalidInput({ version: msg`version.invalid: Must be the text that a read gave.` });
  return [version];
}
