import type { ApiError } from "../../../model/errors.js";
import { InvalidValue, parseValue, TextValue, type Value } from "../../../model/field-type.js";
import { isObject } from "../../../model/is-object.js";
import { lockVersionOf } from "../../../model/lookups.js";
import { apiError, invalidInput, labelOf, messageOf, msg } from "../../../model/message.js";
import type { ResourceModel } from "../../../model/model.js";
import type { WriteRequest } from "../../requests.js";

export function versionRequired(resource: ResourceModel): ApiError {
  const message = msg`version.required: This ${{ label: labelOf(resource) }} is written by version only. Read it first, and send its version or If-Match.`;
  return apiError("VERSION_REQUIRED", message);
}

/** The lock version that an update sends with its data. Null is what an old row may hold. */
export function seenVersionIn({ resource, action, data }: WriteRequest): Value | null | undefined {
  const field = action === "update" ? lockVersionOf(resource) : undefined;
  const input = field && isObject(data) ? data[field.name] : undefined;
  if (!field || input === undefined) return undefined;
  try {
    return input === null || (input instanceof TextValue && input.text === "") ? null : parseValue(field.type, input);
  } catch (error) {
    throw error instanceof InvalidValue ? invalidInput({ [field.name]: messageOf(error) }) : error;
  }
}
