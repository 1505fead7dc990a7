import type { VariableReader } from "./variable-reader.js";

export interface SecuritySettings {
  /** The client is this many entries from the right of X-Forwarded-For. With 0 it is the peer. */
  readonly trustedProxies: number;
  /** For each account, and each address of guests. 0 is no limit. */
  readonly requestsPerMinute: number;
  /** As browsers spell them, or `*` alone. */
  readonly corsOrigins: readonly string[];
  readonly introspection: boolean;
  /** Another application verifies the same password hashes. By default it does if their table is `existing`. */
  readonly sharedAccounts?: boolean;
  readonly allowWeakHashes: boolean;
}

const MOST_PROXIES = 10;

function parseOrigin(text: string): string | undefined {
  // Any scheme, since an app in a web view has one of its own: capacitor://localhost.
  if (!/^[a-z][\w+.-]*:\/\/[^/?#@*]+\/?$/i.test(text) || !URL.canParse(text)) return undefined;
  const { protocol, host } = new URL(text);
  return `${protocol}//${host}`;
}

function parseOrigins(text: string): string[] | undefined {
  if (text === "*") return [text];
  const origins = (text.match(/[^\s,]+/g) ?? []).map(parseOrigin);
  return origins.every((origin) => origin !== undefined) ? origins : undefined;
}

export function readSecurity(read: VariableReader): SecuritySettings {
  const origins = "origins such as https://app.example.com, with commas between and no path or wildcard, or * alone";
  return {
    trustedProxies: read.take("security.trustedProxies", read.integer("TRUSTED_PROXIES", 0, MOST_PROXIES), 0),
    requestsPerMinute: read.take("security.requestsPerMinute", read.integer("RATE_LIMIT_PER_MINUTE", 0, 10_000_000), 0),
    corsOrigins: read.take("security.corsOrigins", read.parsed("CORS_ORIGINS", origins, parseOrigins), []),
    introspection: read.take("security.introspection", read.flag("GRAPHQL_INTROSPECTION"), true),
    sharedAccounts: read.take("security.sharedAccounts", read.flag("SHARED_ACCOUNTS")),
    allowWeakHashes: read.take("security.allowWeakHashes", read.flag("ALLOW_WEAK_PASSWORD_HASHES"), false),
  };
}
