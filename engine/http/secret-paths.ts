// Some addresses are a permission in themselves, and so stay out of logs.
import type { Route } from "../app/route.js";
import { LIMITS } from "../model/limits.js";
import { POSTED_READ } from "../model/posted-read.js";

/** An upload's address takes its bytes from anyone who knows it. */
const BUILT_IN = ["/files/:secret/:name", "/-/uploads/:secret"];
const SECRET_PARAMETER = /^:\w*(token|secret|password|signature|key$)/i;

const masksOf = new WeakMap<readonly Route[], readonly RegExp[]>();

const partPattern = (part: string): string =>
  `/+${part.startsWith(":") ? "[^/]+" : part.replace(/[^\w-]/g, String.raw`\$&`)}`;

/** One for each secret of the template. It asks only for what comes before, so a mistyped address is covered too. */
function masksFor(template: string): RegExp[] {
  const parts = template.split("/").slice(1);
  return parts.flatMap((part, place) => {
    const before = parts.slice(0, place).map(partPattern).join("");
    return SECRET_PARAMETER.test(part) ? new RegExp(`^(/+api(?:${POSTED_READ})?${before}/+)[^/]+`) : [];
  });
}

/** The path as logs, spans and `onError` get it. It needs no routing, since a request may be refused before that. */
export function loggedPath(routes: readonly Route[], path: string): string {
  let masks = masksOf.get(routes);
  if (!masks) masksOf.set(routes, (masks = [...BUILT_IN, ...routes.map((route) => route.path)].flatMap(masksFor)));
  let shown = path.slice(0, LIMITS.loggedPathLength);
  for (const mask of masks) shown = shown.replace(mask, "$1***");
  return shown;
}
