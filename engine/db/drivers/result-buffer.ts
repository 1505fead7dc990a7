import { LIMITS } from "../../model/limits.js";
import { OversizedResult } from "../database-error.js";
import type { ResultLimit, Row } from "../database.js";

/** A short value takes far more room in memory than on the wire, where a null may be one bit. */
const VALUE_OVERHEAD = 8;

/** Collects one statement's rows, and measures them against its limit as they arrive. */
export class ResultBuffer {
  readonly rows: Row[] = [];
  readonly maxBytes: number;
  private bytes = 0;
  private uncountedValues = 0;

  constructor(private readonly limit?: ResultLimit) {
    this.maxBytes = Math.min(limit?.bytes ?? Infinity, LIMITS.resultBytes);
  }

  add(row: Row): void {
    this.rows.push(row);
    this.uncountedValues += row.length;
  }

  /** Counts bytes that have arrived, or with a negative number takes them back. False once no more may be read. */
  receive(bytes: number): boolean {
    const weight = bytes + this.uncountedValues * VALUE_OVERHEAD;
    this.uncountedValues = 0;
    return (this.bytes += weight) <= this.maxBytes && (this.limit?.take?.(weight) ?? true);
  }

  oversized(): OversizedResult {
    return new OversizedResult(this.maxBytes, this.rows);
  }
}
