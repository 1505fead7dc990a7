import { BatchResolver } from "./batch-resolver.js";

export { resourceResolver } from "./resource-resolver.js";
export const resolvers = [BatchResolver];
