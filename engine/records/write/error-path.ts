// Says which of a request's writes an error belongs to.
import { ApiError } from "../../model/errors.js";
import {
  apiError,
  atPath,
  type FieldMessages,
  fieldMessagesOf,
  type Message,
  messageOf,
  sentences,
} from "../../model/message.js";
import type { WriteRequest } from "../requests.js";

export const MOST_ERRORS = 100;
const SUMMARISED_ERRORS = 10;

export type ErrorPath = Pick<WriteRequest, "path" | "operation">;

export function summarise(errors: FieldMessages): Message {
  const first = Object.entries(errors).slice(0, SUMMARISED_ERRORS);
  return sentences(...first.map(([name, message]) => atPath(name, message)));
}

export function withErrorPath({ path, operation }: ErrorPath, error: unknown): unknown {
  if (!path || !(error instanceof ApiError)) return error;
  const own = fieldMessagesOf(error).map(([name, message]) => [`${path}.${name}`, message] as const);
  const errors = Object.fromEntries(own.length > 0 ? own : [[path, messageOf(error)] as const]);
  return apiError(error.code, summarise(errors), { ...error.details, errors, operation });
}

export async function atErrorPath<T>(place: ErrorPath, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw withErrorPath(place, error);
  }
}

/** Gathers the invalid input of many writes into one refusal. Any other error is thrown at once. */
export class InvalidWrites {
  readonly #found: ApiError[] = [];

  add(place: ErrorPath, error: unknown): void {
    const blamed = withErrorPath(place, error);
    if (!(blamed instanceof ApiError) || blamed.code !== "VALIDATION_FAILED") throw blamed;
    this.#found.push(blamed);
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
    throw apiError("VALIDATION_FAILED", summarise(errors), { ...first.details, errors });
  }
}
