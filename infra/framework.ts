// The part of the plugin interface that osls and Serverless 4 share.
import type { Statement, Template, Value } from "./stack/template.js";

export interface FunctionConfig {
  readonly name: string;
  readonly handler?: string;
  readonly runtime?: string;
  readonly architecture?: string;
  readonly condition?: string;
  readonly disableLogs?: boolean;
  timeout?: number;
  role?: Value;
  environment?: Record<string, Value>;
  dependsOn?: string[];
  reservedConcurrency?: number;
  maximumEventAge?: number;
  vpc?: { readonly subnetIds: readonly string[]; readonly securityGroupIds: readonly string[] } | null;
  package?: { artifact?: string; individually?: boolean; patterns?: unknown };
}

export interface Credentials {
  readonly accessKeyId: string;
  readonly secretAccessKey: string;
  readonly sessionToken?: string;
}

export interface AwsProvider {
  readonly naming: { getStackName(): string };
  getStage(): string;
  getRegion(): string;
  /** Only osls has it. */
  getAwsSdkV3Config?(): Promise<{ readonly credentials: Credentials | (() => Promise<Credentials>) }>;
  /** Only in Serverless 4 do these two work. */
  request(service: string, method: string, parameters: object): Promise<unknown>;
  getCredentials(): Promise<Credentials>;
}

type Params = Readonly<Record<string, unknown>>;

export interface Framework {
  readonly serviceDir: string;
  readonly configurationInput: {
    readonly params?: Readonly<Record<string, Params | undefined>>;
    readonly stages?: Readonly<Record<string, { readonly params?: Params } | undefined>>;
  };
  readonly service: {
    readonly functions: Record<string, FunctionConfig>;
    readonly custom?: { readonly haricot?: unknown };
    readonly package?: { readonly patterns?: unknown };
    readonly provider: {
      readonly runtime?: string;
      readonly architecture?: string;
      readonly environment?: Readonly<Record<string, Value>>;
      readonly iam?: { readonly role?: { readonly statements?: Statement[]; readonly permissionsBoundary?: Value } };
      readonly compiledCloudFormationTemplate: Template;
    };
  };
  readonly configSchemaHandler: { defineTopLevelProperty(name: string, schema: object): void };
  readonly classes: { readonly Error: new (message: string, code: string) => Error };
  getProvider(name: "aws"): AwsProvider;
  addServiceOutputSection(name: string, lines: readonly string[]): void;
}

export interface CommandOptions {
  readonly param?: string | readonly string[];
}

export interface Writers {
  readonly log: { warning(text: string): void; info(text: string): void };
}
