// The stack's custom resources, as the template writes them and as the deploy function reads them.
// CloudFormation hands every property over as text.

export const MIGRATION_TYPE = "Custom::HaricotMigration";
export const PANEL_TYPE = "Custom::HaricotPanel";
export const WAKE_UP_TYPE = "Custom::HaricotWakeUp";

/** Where the built pages lie in the deploy function's bundle. */
export const PAGES_FOLDER = "pages";

export interface MigrationProperties<Text = string> {
  readonly FunctionName: Text;
  readonly AdminPasswordSecret: Text;
  readonly AllowDataLoss: "true" | "false";
  readonly InSubnets: "true" | "false";
  /** It runs the migration at every deploy, and goes backwards when CloudFormation returns to an earlier template. */
  readonly DeployedAt: string;
}

export interface PanelProperties<Text = string> {
  readonly Bucket: Text;
  /** Of the pages, so that they are uploaded when they change. */
  readonly Digest: string;
}

export interface WakeUpProperties<Text = string> extends Pick<MigrationProperties, "DeployedAt"> {
  readonly FunctionName: Text;
}

interface EventOf<Type, Properties> {
  readonly RequestType: "Create" | "Update" | "Delete";
  readonly ResourceType: Type;
  /** Whoever has it can respond for the resource, so it stays out of the log. */
  readonly ResponseURL: string;
  readonly StackId: string;
  readonly RequestId: string;
  readonly LogicalResourceId: string;
  readonly PhysicalResourceId?: string;
  readonly ResourceProperties: Properties;
  readonly OldResourceProperties?: Properties;
}

export type MigrationEvent = EventOf<typeof MIGRATION_TYPE, MigrationProperties>;
export type PanelEvent = EventOf<typeof PANEL_TYPE, PanelProperties>;
export type WakeUpEvent = EventOf<typeof WAKE_UP_TYPE, WakeUpProperties>;
export type ResourceEvent = MigrationEvent | PanelEvent | WakeUpEvent;
