import { STATUS_CODES } from "node:http";
import { ApiError, ERROR_STATUS } from "../model/errors.js";
import type { HttpResponse } from "./messages.js";

/** An RFC 9457 response. `forGraphql` also puts the error where a GraphQL client looks for it. */
export function problem({ code, message, details }: ApiError, forGraphql = false): HttpResponse {
  const { current, operation, retryAfter } = details;
  const errors = forGraphql ? [{ message, extensions: { code, ...details } }] : details.errors;
  const status = ERROR_STATUS[code];
  const headers: Record<string, string> = { "content-type": "application/problem+json" };
  if (status === 401) headers["www-authenticate"] = "Bearer";
  if (retryAfter !== undefined) headers["retry-after"] = String(Math.ceil(retryAfter));
  const body = {
    type: "about:blank",
    title: STATUS_CODES[status],
    status,
    code,
    detail: message,
    errors,
    current,
    operation,
  };
  return { status, headers, body: JSON.stringify(body) };
}

export function methodNotAllowed(allowed: readonly string[]): HttpResponse {
  const response = problem(new ApiError("METHOD_NOT_ALLOWED", `This address takes ${allowed.join(", ")}.`));
  response.headers.allow = allowed.join(", ");
  return response;
}

export function bodyTooLarge(limit: number): ApiError {
  return new ApiError("TOO_LARGE", `The body is larger than the limit of ${limit} bytes. Send less at a time.`);
}
