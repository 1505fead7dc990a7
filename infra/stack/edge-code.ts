// The source of the distribution's two functions, in the subset of JavaScript that CloudFront runs.
import { EDGE_HEADERS } from "../../engine/host/lambda/edge.js";
import { FRAGILE, PLACEHOLDER } from "../../engine/model/fragile-segment.js";

/** Any address that names no file is one of the panel's screens, as on the Node server. */
export const DEEP_LINKS = String.raw`function handler(event) {
  var request = event.request;
  if (!/^\/admin\/(assets\/.+|[^\/]+)\.\w+$/.test(request.uri)) request.uri = "/admin/index.html";
  return request;
}`;

/** Of a route key such as `GET /api/hooks/{id}`, to match a method, a space and a path. */
export function patternOf(routeKey: string): string {
  const pattern = routeKey.replace(/\{[^}]*\}|^ANY\b|[^\w /]/g, (part) => {
    if (part === "ANY") return String.raw`\w+`;
    if (part.length === 1) return `\\${part}`;
    return part.endsWith("+}") ? ".+" : "[^/]+";
  });
  return `^${pattern}$`;
}

/**
 * It overwrites whatever the viewer sent under these names, and keeps a header's value to ASCII. Only Haricot puts
 * segments back, so paths outside /api are left alone, and so are the routes of the application's own functions.
 */
export const nameViewer = (
  otherRoutes: readonly string[] = [],
): string => `var OTHER_ROUTES = ${JSON.stringify(otherRoutes.map(patternOf))};

function decoded(segment) {
  try {
    return decodeURIComponent(segment);
  } catch (error) {
    return "%";
  }
}

function handler(event) {
  var request = event.request;
  request.headers["${EDGE_HEADERS.address}"] = { value: event.viewer.ip };
  request.headers["${EDGE_HEADERS.host}"] = { value: request.headers.host.value };
  delete request.headers["${EDGE_HEADERS.segments}"];

  var segments = request.uri.split("/");
  if (decoded(segments.filter(Boolean)[0] || "") !== "api") return request;
  var line = request.method + " " + request.uri;
  if (OTHER_ROUTES.some(function (pattern) { return new RegExp(pattern).test(line); })) return request;
  var moved = [];
  for (var at = 0; at < segments.length; at++) {
    if (!/${FRAGILE.source}/.test(decoded(segments[at]))) continue;
    moved.push(segments[at].replace(/[^!-~]+/g, function (text) { return encodeURIComponent(text); }));
    segments[at] = "${PLACEHOLDER}";
  }
  if (moved.length === 0) return request;
  request.uri = segments.join("/");
  request.headers["${EDGE_HEADERS.segments}"] = { value: moved.join("/") };
  return request;
}`;
