/** For the panel, the explorer and the reference page. Their libraries write styles inline; records may link to pictures. */
export const PAGE_POLICY = [
  "default-src 'self'",
  "script-src 'self'",
  "style-src 'self' 'unsafe-inline'",
  "img-src 'self' data: blob: https: http:",
  "font-src 'self' data:",
  "object-src 'none'",
  "base-uri 'none'",
  "form-action 'self'",
  "frame-ancestors 'none'",
].join("; ");

/** `origins` are those that the pages' scripts may call, beside their own. */
export function pagePolicy(origins: readonly string[]): string {
  return `${PAGE_POLICY}; ${["connect-src 'self'", ...origins].join(" ")}`;
}

/** For all else: opened in a browser, a response can run nothing. */
const DATA_POLICY = "default-src 'none'; frame-ancestors 'none'; sandbox";
// A year, and not the subdomains, which are not this server's to speak for.
const HTTPS_ONLY = "max-age=31536000";

const DEFAULTS = Object.entries({
  "cache-control": "no-store",
  "content-security-policy": DATA_POLICY,
  "x-content-type-options": "nosniff",
  "x-frame-options": "DENY",
  "referrer-policy": "same-origin",
  "cross-origin-opener-policy": "same-origin",
});

/** A response keeps the headers that it has set itself. */
export function addSecurityHeaders(headers: Record<string, string>, secure = false): void {
  for (const [name, value] of DEFAULTS) headers[name] ??= value;
  if (secure) headers["strict-transport-security"] ??= HTTPS_ONLY;
}
