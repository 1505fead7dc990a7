import type { App, ResolverClass } from "../app.js";
import type { Settings } from "../config/settings.js";
import type { OwnTableSpec } from "../db/tables.js";
import type { Meta } from "../model/meta.js";
import type { ResourceModel } from "../model/model.js";
import type { WriteStep } from "../records/write/steps/step.js";
import type { Call } from "./call.js";
import type { Endpoint, Endpoints } from "./endpoint.js";
import type { JobKind } from "./job-kind.js";
import type { Runtime } from "./runtime.js";

/** All that one part of the engine adds to an application. `engine/features.ts` lists them. */
export interface Feature {
  /** Where this is false, the application gets nothing of it, not even its tables. */
  readonly isUsedBy?: (app: App) => boolean;
  /** A further feature, where the settings switch one on. It can have no tables, since a migration may have other settings. */
  readonly withSettings?: (app: App, settings: Switches) => Feature | undefined;
  /** Haricot's own, which migrate along with the application's. */
  readonly tables?: readonly OwnTableSpec[];
  /** Those of its tables that know an account by `user_id`. A later account with the same id must not inherit its rows. */
  readonly accountTables?: readonly OwnTableSpec[];
  /** Called once. The runtime is whole by then, but for the steps themselves. */
  readonly writeSteps?: (runtime: Runtime) => readonly WriteStep[];
  /** Its own jobs. Every start calls this, so their `run` loads its code with `import()`. */
  readonly jobs?: (runtime: Runtime) => readonly JobKind[];
  readonly endpoints?: Endpoints;
  /** Called once, by a process that serves requests. */
  readonly siteEndpoints?: (runtime: Runtime) => readonly SiteEndpoint[];
  /** Loaded with `import()` from the feature's `openapi.ts`, a name by which packaging leaves it out of bundles. */
  readonly openApi?: (app: App) => Promise<OpenApiModule>;
  /** Loaded with `import()`, so that a REST request does not pay for GraphQL. */
  readonly graphql?: (app: App) => Promise<GraphqlModule>;
  /** Where this is false its endpoints are served, but it adds nothing to the OpenAPI document or the GraphQL schema. */
  readonly isDescribedFor?: (app: App) => boolean;
  /** What it adds to `/api/meta`. The members of `signIn` are gathered from all features. */
  readonly meta?: (call: Call) => Partial<Meta>;
  readonly adminPage?: AdminPage;
}

/** The settings that can switch a feature on. */
export type Switches = Pick<Settings, "sso">;

/**
 * An address that a protocol fixes, with a literal path from the site's root. Its caller is nobody yet and proves itself
 * by other means, so no URL rule applies. Under `/api`, any other endpoint at that address wins.
 */
export type SiteEndpoint = Pick<Endpoint, "method" | "path" | "respond">;

/** A page of the panel, for administrators whom the URL rules let read `/api/-/NAME`. */
export interface AdminPage {
  readonly name: string;
  /** It shows an administrator of a tenant only what is theirs. Otherwise they are not offered it. */
  readonly isPerTenant?: true;
  /** Asked at each `/api/meta` of an administrator. True by default. */
  readonly isOffered?: (call: Call) => boolean | Promise<boolean>;
}

export const featuresUsedBy = (app: App, features: readonly Feature[]): Feature[] =>
  features.filter(({ isUsedBy }) => isUsedBy?.(app) ?? true);

export const featuresWith = (app: App, settings: Switches, features: readonly Feature[]): Feature[] =>
  featuresUsedBy(app, features).flatMap((feature) => [feature, feature.withSettings?.(app, settings) ?? []].flat());

export const featuresDescribedFor = (app: App, features: readonly Feature[]): Feature[] =>
  featuresUsedBy(app, features).filter(({ isDescribedFor }) => isDescribedFor?.(app) ?? true);

export const tablesOf = (features: readonly Feature[]): OwnTableSpec[] => features.flatMap(({ tables = [] }) => tables);

export type Json = Readonly<Record<string, unknown>>;

/** An endpoint with `:resource` in its path has one for each resource, or none where it does not apply. */
export type Operation = Json | ((resource: ResourceModel) => Json | undefined);

export interface OpenApiModule {
  /** By the names of the feature's endpoints. */
  readonly operations: Readonly<Record<string, Operation>>;
  readonly schemas?: Json;
  readonly securitySchemes?: Json;
  /** Paragraphs for the top of the document. */
  readonly introduction?: readonly string[];
  /** Members that its errors have beyond the usual ones. */
  readonly problemMembers?: Json;
}

export interface GraphqlModule {
  readonly resolvers?: readonly ResolverClass[];
  /** Each is left out where the application has an operation of the same name. Of a list, the first free one is used. */
  readonly overridableResolvers?: readonly (ResolverClass | readonly ResolverClass[])[];
  readonly resourceResolver?: (resource: ResourceModel) => ResolverClass;
}
