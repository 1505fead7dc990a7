import { LIMITS } from "../../model/limits.js";
import { badRequest, msg } from "../../model/message.js";

export interface Window {
  readonly limit: number;
  readonly offset: number;
}

export function checkLimit(limit: number, max: number): void {
  if (Number.isInteger(limit) && limit >= 1 && limit <= max) return;
  throw badRequest("limit", msg`value.notFromOne: Must be a whole number from 1 to ${{ max }}.`);
}

/** Both numbers are written into SQL as they are, so nothing else may pass. */
export function planWindow({ limit: asked, offset = 0 }: Partial<Window>, defaultLimit: number): Window {
  const limit = asked ?? defaultLimit;
  checkLimit(limit, LIMITS.pageSize);
  if (!Number.isInteger(offset) || offset < 0 || offset > LIMITS.offset) {
    throw badRequest("offset", msg`value.notFromZero: Must be a whole number from 0 to ${{ max: LIMITS.offset }}.`);
  }
  return { limit, offset };
}
