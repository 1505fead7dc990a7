import { randomBytes } from "node:crypto";
import type { Target } from "../support/databases.js";
import { administer } from "../support/servers.js";

/** On MySQL a schema is a database of the shared server, so it needs a name of its own, and must be dropped. */
export function otherSchemas<const N extends string>({ dialect }: Target, ...names: N[]) {
  const prefix = dialect === "mysql" ? `haricot_test_${randomBytes(4).toString("hex")}_` : "";
  const named = Object.fromEntries(names.map((name) => [name, prefix + name])) as Record<N, string>;
  async function drop() {
    const drops = names.map((name) => `drop database if exists ${prefix}${name}`);
    if (dialect === "mysql") await administer(dialect, "set foreign_key_checks = 0", ...drops);
  }
  return { ...named, drop };
}

export const ownSchemaOf = ({ dialect }: Target, url: string | undefined): string =>
  dialect === "mysql" ? new URL(url!).pathname.slice(1) : "public";
