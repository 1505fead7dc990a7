import type { Feature } from "../http/feature.js";
import { AUTH_ENDPOINTS } from "./endpoints.js";

export const AUTH: Feature = {
  endpoints: AUTH_ENDPOINTS,
  openApi: () => import("./openapi.js"),
  graphql: () => import("./graphql.js"),
};
