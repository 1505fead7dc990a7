import { STATUS_CODES } from "node:http";
import { type ApiError, ERROR_STATUS } from "../model/errors.js";
import { stringifyExactly } from "../model/exact-json.js";
import { apiError, type Message, msg, sentences } from "../model/message.js";
import type { HttpResponse } from "./messages.js";

/** An RFC 9457 response. `forGraphql` also puts the error where a GraphQL client looks for it. */
export function problem({ code, message, details }: ApiError, forGraphql = false): HttpResponse {
  const { current, operation, retryAfter, secondFactor } = details;
  const errors = forGraphql ? [{ message, extensions: { code, ...details } }] : details.errors;
  const status = ERROR_STATUS[code];
  const headers: Record<string, string> = { "content-type": "application/problem+json" };
  if (status === 401) headers["www-authenticate"] = "Bearer";
  if (retryAfter !== undefined) headers["retry-after"] = String(Math.ceil(retryAfter));
  const title = STATUS_CODES[status];
  const body = { type: "about:blank", title, status, code, detail: message, errors, current, operation, secondFactor };
  return { status, headers, body: stringifyExactly(body) };
}

export function methodNotAllowed(allowed: readonly string[], hint?: Message): HttpResponse {
  const methods = allowed.join(", ");
  const message = sentences(msg`route.wrongMethod: This address takes ${{ methods }}.`, hint);
  const response = problem(apiError("METHOD_NOT_ALLOWED", message));
  response.headers.allow = methods;
  return response;
}

export function bodyTooLarge(limit: number): ApiError {
  const message = msg`body.tooLarge: The body is larger than the limit of ${{ limit }} bytes. Send less at a time.`;
  return apiError("TOO_LARGE", message);
}
