export { resolvers, resourceResolver } from "./log-resolvers.js";
export { overridableResolvers } from "./delete-resolvers.js";
