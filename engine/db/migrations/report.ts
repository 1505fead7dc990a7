import { SetupError } from "../../model/errors.js";
import { listed } from "./newer-schema.js";
import type { Change } from "./planning/plan.js";

export interface MigrationReport {
  readonly outcome: "applied" | "upToDate" | "planned" | "superseded";
  readonly changes: readonly Change[];
  /** Logged too, except in a plan. */
  readonly warnings: readonly string[];
  /** In a plan: why the run would be refused. */
  readonly problems: readonly string[];
  /** In a plan: why it would be refused without `allowDataLoss`. */
  readonly losses: readonly string[];
  readonly fingerprint: string;
}

type Reasons = Pick<MigrationReport, "problems" | "losses">;

export function listReasons({ problems, losses }: Reasons): string {
  const consent = losses.length > 0 ? "\nTo accept the loss of data, run `haricot migrate --allow-data-loss`." : "";
  return listed([...problems, ...losses]) + consent;
}

export class MigrationRefused extends SetupError {
  constructor(readonly reasons: Reasons) {
    super(`The database cannot be migrated, and nothing was changed:${listReasons(reasons)}`);
  }
}
