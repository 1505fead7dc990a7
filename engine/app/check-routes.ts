import { buildRoleGrants } from "../model/build/roles.js";
import { ANY, FUNCTION, type Shapes, soundOptions } from "../model/build/shapes.js";
import type { Model } from "../model/model.js";
import { inputProblems, isDeclaredInput } from "../records/input/declared-input.js";
import type { AnyRoute } from "./route.js";

const METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE"];
const OPTIONS: Shapes<Omit<AnyRoute, symbol>> = {
  method: ANY,
  path: ANY,
  access: ANY,
  summary: ANY,
  body: ANY,
  query: ANY,
  returns: ANY,
  status: ANY,
  handle: FUNCTION,
};

export function routeProblems(model: Model, routes: readonly AnyRoute[]): string[] {
  const problems: string[] = [];
  const report = (subject: string, problem: string): void => void problems.push(`${subject} ${problem}`);
  for (const [position, route] of routes.entries()) {
    const { method, path, access, handle, body, query } = route;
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
    if (isDeclaredInput(body)) {
      if (method === "GET") report(subject, "declares a body, which a GET does not have. Declare it as query.");
      problems.push(...inputProblems(`${subject}'s body`, body));
    }
    if (query !== undefined) problems.push(...inputProblems(`${subject}'s query`, query));
    if (access === undefined) report(subject, "has no rule. Give it access: a role, signedIn or anyone.");
    else buildRoleGrants({ roles: model.roles, report }, subject, access);
  }
  return problems;
}
