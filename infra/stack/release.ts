// The order of a deploy: the migration, then the functions that serve, then the pages and the worker's wake-up.
import {
  MIGRATION_TYPE,
  type MigrationProperties,
  PANEL_TYPE,
  type PanelProperties,
  WAKE_UP_TYPE,
  type WakeUpProperties,
} from "../../engine/host/lambda/deploy/resources.js";
import { logicalId } from "./function-names.js";
import type { StackPlan } from "./plan.js";
import {
  attribute,
  generatedSecret,
  ref,
  type Resource,
  type Resources,
  type Template,
  type Value,
} from "./template.js";

// Should the deploy function itself be killed, CloudFormation waits this long for it, and not an hour.
const SERVICE = { ServiceToken: attribute("DeployLambdaFunction", "Arn"), ServiceTimeout: "960" };

function wakeUp(workerKey: string, DeployedAt: string): Resource {
  const properties: WakeUpProperties<Value> = { FunctionName: ref(logicalId(workerKey, "LambdaFunction")), DeployedAt };
  // There is nothing to delete, and the deploy function of an earlier release would not know how.
  const policies = { DeletionPolicy: "Retain", UpdateReplacePolicy: "Retain" } as const;
  return { Type: WAKE_UP_TYPE, ...policies, Properties: { ...SERVICE, ...properties } };
}

export function release({ database, parameters, worker }: StackPlan, pagesDigest: string): Resources {
  const migration: MigrationProperties<Value> = {
    FunctionName: ref("MigrateLambdaFunction"),
    AdminPasswordSecret: ref("AdminPasswordSecret"),
    AllowDataLoss: parameters.allowDataLoss ? "true" : "false",
    InSubnets: database.vpc ? "true" : "false",
    DeployedAt: new Date().toISOString(),
  };
  const panel: PanelProperties<Value> = { Bucket: ref("PagesBucket"), Digest: pagesDigest };
  return {
    AdminPasswordSecret: generatedSecret("the first administrator's password"),
    Migration: {
      Type: MIGRATION_TYPE,
      ...(database.readyAfter.length > 0 && { DependsOn: database.readyAfter }),
      Properties: { ...SERVICE, ...migration },
    },
    Panel: {
      Type: PANEL_TYPE,
      DependsOn: ["RestLambdaFunction", "GraphqlLambdaFunction"],
      Properties: { ...SERVICE, ...panel },
    },
    ...(worker && { WakeUp: wakeUp(worker.key, migration.DeployedAt) }),
  };
}

/** A package may be deployed long after it was made, and must not then pass for a rollback. */
export function stampDeployTime({ Resources: { Migration, WakeUp } }: Template): void {
  const now = new Date().toISOString();
  if (Migration) Migration.Properties.DeployedAt = now;
  if (WakeUp?.Type === WAKE_UP_TYPE) WakeUp.Properties.DeployedAt = now;
}
