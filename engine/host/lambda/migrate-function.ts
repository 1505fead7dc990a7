import type { App } from "../../app.js";
import { readSettings } from "../../config/read-settings.js";
import { DatabaseError } from "../../db/database-error.js";
import { openDatabase } from "../../db/drivers/open-database.js";
import { SetupError } from "../../model/errors.js";
import { prepareDatabase } from "../../prepare-database.js";
import { functionLog as log } from "./function-log.js";
import { Invocations } from "./invocations.js";
import { LambdaWaker } from "./jobs/lambda-waker.js";

export interface MigrateRequest {
  /** For the first administrator, if there is none yet. */
  readonly adminPassword: string;
  readonly allowDataLoss: boolean;
  readonly isRollback: boolean;
}

export type MigrateResult =
  { readonly outcome: "done" } | { readonly outcome: "refused" | "unreachable"; readonly reason: string };

export type MigrateFunction = (
  request: MigrateRequest,
  context?: { getRemainingTimeInMillis(): number },
) => Promise<MigrateResult>;

const OUT_OF_TIME =
  "The migration did not finish in the time that Lambda allows. Run haricot migrate --stage NAME, then deploy again.";

async function migrate(app: App, request: MigrateRequest, msLeft?: number): Promise<void> {
  const { adminPassword, allowDataLoss, isRollback } = request;
  // Haricot would otherwise make one up, which nobody would ever see.
  if (!adminPassword) throw new SetupError("This function is for deploys. Run haricot migrate --stage NAME instead.");
  const settings = readSettings({ ...process.env, ADMIN_PASSWORD: adminPassword });
  const { database } = settings;
  const patient = database.driver === "data-api" ? { ...database, mayBeNew: true } : database;
  const invocations = new Invocations(log);
  const db = await openDatabase(patient, log, invocations.current);
  // Never flushed: the deploy wakes the worker once that has the new code. Its schedules serve a deploy that fails.
  const waker = new LambdaWaker(process.env, settings, log);
  try {
    const options = { mode: "migrate", allowDataLoss, skipIfSuperseded: isRollback } as const;
    const { report } = await invocations.run(msLeft, () => prepareDatabase({ app, db, settings, log, waker }, options));
    for (const { description } of report.changes) log.info(description);
  } finally {
    await db.close();
  }
}

/** What the operator can mend is a result. Anything else is thrown, so that Lambda logs its stack. */
export async function runMigration(app: App, request: MigrateRequest, msLeft?: number): Promise<MigrateResult> {
  try {
    await migrate(app, request, msLeft);
    return { outcome: "done" };
  } catch (error) {
    if (error instanceof SetupError) return { outcome: "refused", reason: error.message };
    if (!(error instanceof DatabaseError)) throw error;
    if (error.kind === "outOfTime") return { outcome: "refused", reason: OUT_OF_TIME };
    const reason = error.details.advice ?? `The database refused: ${error.message}`;
    return { outcome: error.kind === "unavailable" ? "unreachable" : "refused", reason };
  }
}
