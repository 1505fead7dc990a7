// This function stays outside any VPC and loads none of the application, so that it can always answer.
import { functionLog as log } from "../function-log.js";
import { applyMigration, isRollback } from "./migration.js";
import { applyPanel } from "./panel.js";
import { MIGRATION_TYPE, PANEL_TYPE, type ResourceEvent } from "./resources.js";
import { respond } from "./respond.js";
import { wakeWorker } from "./wake-worker.js";

export type DeployFunction = (event: ResourceEvent, context: { getRemainingTimeInMillis(): number }) => Promise<void>;

const TIME_TO_RESPOND_MS = 30_000;

/** Why the work failed, or nothing. */
async function attempt(event: ResourceEvent, limitMs: number): Promise<string | undefined> {
  const signal = AbortSignal.timeout(Math.max(limitMs, 0));
  try {
    if (event.ResourceType === MIGRATION_TYPE) await applyMigration(event, signal);
    else if (event.ResourceType === PANEL_TYPE) await applyPanel(event, signal);
    else await wakeWorker(event, signal);
    return undefined;
  } catch (error) {
    if (signal.aborted) return "It did not finish in the time that Lambda allows. Deploy again to go on from there.";
    return error instanceof Error ? error.message || error.name : String(error);
  }
}

export const deploy: DeployFunction = async (event, context) => {
  const reason = await attempt(event, context.getRemainingTimeInMillis() - TIME_TO_RESPOND_MS);
  const fields = { resource: event.LogicalResourceId, request: event.RequestType, reason };
  if (reason) log.error("failed", fields);
  else log.info("done", fields);

  // A rollback that fails leaves the stack stuck, and has nothing to migrate anyway.
  const excused = event.ResourceType !== PANEL_TYPE && isRollback(event);
  // When the bucket is replaced, so is this id, and CloudFormation then asks for the old bucket to be emptied.
  const fixedId = event.ResourceType === MIGRATION_TYPE ? "migration" : "wake-up";
  const ownId = event.ResourceType === PANEL_TYPE ? event.ResourceProperties.Bucket : fixedId;
  const physicalId = event.RequestType === "Delete" ? (event.PhysicalResourceId ?? ownId) : ownId;
  await respond(event, physicalId, excused ? undefined : reason);
};
