import { SpecialDate } from "../../model/special-values.js";

/** A Date that keeps the microseconds of a stored time, for JSON and for the next statement. */
export class MicrosecondDate extends Date {
  readonly #digits: string;

  /** `digits` are the three after the milliseconds. */
  constructor(ms: number, digits: string) {
    super(ms);
    this.#digits = digits;
  }

  override toJSON(): string {
    return Number.isNaN(this.getTime()) ? super.toJSON() : `${this.toISOString().slice(0, -1)}${this.#digits}Z`;
  }
}

/** ISO 8601 in UTC with all the digits that it has, or "infinity". Undefined for an invalid Date. */
export const exactTextOf = (date: Date): string | undefined =>
  date instanceof SpecialDate || !Number.isNaN(date.getTime()) ? date.toJSON() : undefined;
