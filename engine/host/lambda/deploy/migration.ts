import { InvokeCommand, LambdaClient } from "@aws-sdk/client-lambda";
import { GetSecretValueCommand, SecretsManagerClient } from "@aws-sdk/client-secrets-manager";
import type { MigrateRequest, MigrateResult } from "../migrate-function.js";
import type { MigrationEvent, WakeUpEvent } from "./resources.js";

const CONSENT = "This deploy would lose data. To accept that, deploy once with --param allowDataLoss=true.";
const SUBNET_NEEDS =
  "The subnets must reach the database, and Secrets Manager through a NAT gateway or an interface endpoint.";

export function isRollback({
  ResourceProperties: next,
  OldResourceProperties: last,
}: MigrationEvent | WakeUpEvent): boolean {
  return last !== undefined && next.DeployedAt < last.DeployedAt;
}

async function invoke(name: string, request: MigrateRequest, abortSignal: AbortSignal): Promise<MigrateResult> {
  const command = new InvokeCommand({ FunctionName: name, Payload: JSON.stringify(request) });
  const { Payload, FunctionError } = await new LambdaClient().send(command, { abortSignal });
  const result: unknown = JSON.parse(Payload?.transformToString() ?? "{}");
  if (!FunctionError) return result as MigrateResult;
  throw new Error(`The function ${name} failed: ${(result as { errorMessage?: string }).errorMessage}`);
}

/** Removing the stack leaves the tables alone. */
export async function applyMigration(event: MigrationEvent, abortSignal: AbortSignal): Promise<void> {
  if (event.RequestType === "Delete") return;
  const { FunctionName, AdminPasswordSecret, AllowDataLoss, InSubnets } = event.ResourceProperties;
  const read = new GetSecretValueCommand({ SecretId: AdminPasswordSecret });
  const { SecretString: adminPassword = "" } = await new SecretsManagerClient().send(read, { abortSignal });

  // An earlier template may carry the consent that was given for its own deploy.
  const allowDataLoss = AllowDataLoss === "true" && !isRollback(event);
  const request = { adminPassword, allowDataLoss, isRollback: isRollback(event) };
  const result = await invoke(FunctionName, request, abortSignal);
  if (result.outcome === "done") return;
  const { outcome, reason } = result;
  if (outcome === "unreachable" && InSubnets === "true") throw new Error(`${reason} ${SUBNET_NEEDS}`);
  throw new Error(reason.includes("--allow-data-loss") ? `${CONSENT} ${reason}` : reason);
}
