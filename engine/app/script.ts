import type { RequestContext } from "../records/services/request-context.js";

/**
 * What `haricot run FILE` gives the file's default export. Its `records` acts as the system, and there is no `user`.
 *
 * @example export default async function ({ records, args }: ScriptContext) {}
 */
export interface ScriptContext extends RequestContext {
  /** What follows the file's name on the command line. */
  readonly args: readonly string[];
}
