// Says which of a request's writes an error belongs to.
import { ApiError } from "../../model/errors.js";
import { fieldMessagesOf, fieldsError, messageOf } from "../../model/message.js";
import type { WriteRequest } from "../requests.js";

export const MOST_ERRORS = 100;

export type ErrorPath = Pick<WriteRequest, "path" | "operation">;

export function withErrorPath({ path, operation }: ErrorPath, error: unknown): unknown {
  if (!path || !(error instanceof ApiError)) return error;
  const own = fieldMessagesOf(error).map(([name, message]) => [`${path}.${name}`, message] as const);
  const errors = Object.fromEntries(own.length > 0 ? own : [[path, messageOf(error)] as const]);
  return fieldsError(error.code, { ...error.details, errors, operation });
}

export async function atErrorPath<T>(place: ErrorPath, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw withErrorPath(place, error);
  }
}

/** Gathers the invalid input of many writes into one error. Any other kind is thrown at once. */
export class InvalidWrites {
  readonly #found: ApiError[] = [];

  add(place: ErrorPath, error: unknown): void {
    const placed = withErrorPath(place, error);
    if (!(placed instanceof ApiError) || placed.code !== "VALIDATION_FAILED") throw placed;
    this.#found.push(placed);
  }

  attempt<T>(place: ErrorPath, check: () => T): T | undefined {
    try {
      return check();
    } catch (error) {
      this.add(place, error);
      return undefined;
    }
  }

  throwIfAny(): void {
    const [first, second] = this.#found;
    if (!first) return;
    if (!second) throw first;
    const all = this.#found.flatMap(fieldMessagesOf);
    const errors = Object.fromEntries(all.slice(0, MOST_ERRORS));
    throw fieldsError("VALIDATION_FAILED", { ...first.details, errors });
  }
}
