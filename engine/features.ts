import { AUTH } from "./auth/feature.js";
import { CHECK } from "./check/feature.js";
import { EXCHANGE } from "./exchange/feature.js";
import { FILES } from "./files/feature.js";
import { HISTORY } from "./history/feature.js";
import type { Feature } from "./http/feature.js";
import { LIVE } from "./live/feature.js";
import { PREFERENCES } from "./preferences/feature.js";
import { CORE_ENDPOINTS } from "./rest/endpoints.js";
import { SETTLE } from "./settle/feature.js";

/** Reading and writing the resources themselves. */
const CORE: Feature = {
  endpoints: CORE_ENDPOINTS,
  openApi: () => import("./rest/openapi.js"),
  graphql: () => import("./graphql/schema/core.js"),
};

/** In the order in which the OpenAPI document and the GraphQL schema list them. */
export const FEATURES: readonly Feature[] = [AUTH, CORE, HISTORY, PREFERENCES, SETTLE, FILES, LIVE, EXCHANGE, CHECK];
