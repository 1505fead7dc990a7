import { buildRoleGrants } from "../model/build/roles.js";
import { ANY, FUNCTION, type Shapes, soundOptions } from "../model/build/shapes.js";
import type { Model } from "../model/model.js";
import type { Route } from "./route.js";

const METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE"];
const OPTIONS: Shapes<Route> = {
  method: ANY,
  path: ANY,
  access: ANY,
  summary: ANY,
  body: ANY,
  returns: ANY,
  status: ANY,
  handle: FUNCTION,
};

export function routeProblems(model: Model, routes: readonly Route[]): string[] {
  const problems: string[] = [];
  const report = (subject: string, problem: string): void => void problems.push(`${subject} ${problem}`);
  for (const [position, route] of routes.entries()) {
    const { method, path, access, handle } = route;
    const subject = `The route ${method} ${path}`;
    soundOptions(report, subject, route, OPTIONS);
    if (handle === undefined) report(subject, "has nothing to answer with. Give it a handle function.");
    if (!METHODS.includes(method)) report(subject, `has an unknown method. Use one of: ${METHODS.join(", ")}.`);
    if (!/^(\/[\w.-]+)(\/(:\w+|[\w.-]+))*$/.test(path) || /^\/api(\/|$)/.test(path)) {
      report(subject, 'has a path that cannot be served. Write it like "/covers/:name", with no "/api" in front.');
    }
    if (routes.findIndex((other) => other.method === method && other.path === path) < position) {
      report(subject, "is declared twice. Remove one.");
    }
    if (access === undefined) report(subject, "has no rule. Give it access: a role, signedIn or anyone.");
    else buildRoleGrants({ roles: model.roles, report }, subject, access);
  }
  return problems;
}
