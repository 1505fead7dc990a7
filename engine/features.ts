import { ARCHIVE } from "./actions/archive-feature.js";
import { ACTION_RUNS, BULK_ACTIONS } from "./actions/bulk/feature.js";
import { RECORD_ACTIONS } from "./actions/feature.js";
import type { App } from "./app.js";
import { ACCOUNT_MAIL, PASSWORD_RESET, SIGN_UP } from "./auth/by-mail/feature.js";
import { AUTH } from "./auth/feature.js";
import { SECOND_FACTOR } from "./auth/second-factor/feature.js";
import { SSO } from "./auth/sso/feature.js";
import { CHECK } from "./check/feature.js";
import { DATA_MIGRATIONS } from "./data-migrations/feature.js";
import type { OwnTableSpec } from "./db/tables.js";
import { EXCHANGE } from "./exchange/feature.js";
import { FILES } from "./files/feature.js";
import { HISTORY } from "./history/feature.js";
import { type Feature, featuresUsedBy, tablesOf } from "./http/feature.js";
import { JOBS, SCHEDULES } from "./jobs/feature.js";
import { LIVE, LIVE_TENANTS } from "./live/feature.js";
import { MAIL } from "./mail/feature.js";
import { PREFERENCES } from "./preferences/feature.js";
import { CHANGE_TABLE, COUNTER_TABLE, IDEMPOTENCY_TABLE } from "./records/tables.js";
import { CORE_ENDPOINTS } from "./rest/endpoints.js";
import { SETTLE } from "./settle/feature.js";
import { WEBHOOKS } from "./webhooks/feature.js";

/** Reading and writing the resources themselves. */
const CORE: Feature = {
  tables: [CHANGE_TABLE, COUNTER_TABLE, IDEMPOTENCY_TABLE],
  endpoints: CORE_ENDPOINTS,
  openApi: () => import("./rest/openapi.js"),
  graphql: async (app) => (await import("./graphql/schema/core.js")).moduleFor(app),
};

/** Tables, write steps, the OpenAPI document and the GraphQL schema all keep this order. */
export const FEATURES: readonly Feature[] = [
  AUTH,
  SECOND_FACTOR,
  SSO,
  ACCOUNT_MAIL,
  PASSWORD_RESET,
  SIGN_UP,
  CORE,
  RECORD_ACTIONS,
  // Before any route like `/:resource/:id/archive`, which would take `actions` for an id.
  BULK_ACTIONS,
  ACTION_RUNS,
  ARCHIVE,
  HISTORY,
  PREFERENCES,
  SETTLE,
  FILES,
  LIVE,
  LIVE_TENANTS,
  EXCHANGE,
  CHECK,
  JOBS,
  SCHEDULES,
  MAIL,
  WEBHOOKS,
  DATA_MIGRATIONS,
];

/** Those that every application has. */
export const SYSTEM_TABLES = tablesOf(FEATURES.filter(({ isUsedBy }) => !isUsedBy));

/** Those that come and go with their feature. */
export const OPTIONAL_TABLES = tablesOf(FEATURES.filter(({ isUsedBy }) => isUsedBy));

export const systemTablesOf = (app: App): OwnTableSpec[] => tablesOf(featuresUsedBy(app, FEATURES));
