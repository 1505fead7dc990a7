import { ApiError } from "../model/errors.js";
import type { HttpRequest } from "./messages.js";

const PAUSE_MS = 1_000;

/** A flood that ignores Retry-After would otherwise keep the event loop busy with its refusals. */
export async function slowToRefuse<T>(request: HttpRequest, attempt: Promise<T>): Promise<T> {
  try {
    return await attempt;
  } catch (error) {
    if (error instanceof ApiError && error.details.retryAfter !== undefined) request.pauseMs = PAUSE_MS;
    throw error;
  }
}
