import type { App } from "../../app.js";
import type { GraphqlModule } from "../../http/feature.js";
import { canUpsert } from "../../records/plan/unique-keys.js";
import { BatchResolver } from "./batch-resolver.js";
import { resourceResolver } from "./resource-resolver.js";
import { upsertResolver } from "./upsert-resolver.js";

export const moduleFor = ({ model }: App): GraphqlModule => ({
  resolvers: [BatchResolver],
  resourceResolver,
  overridableResolvers: model.resources.filter(canUpsert).map(upsertResolver),
});
