import { Records } from "../client.js";
import { RequestContext, type ServiceClass } from "./request-context.js";
import { serviceOptionsOf } from "./service.js";

const PER_REQUEST: readonly ServiceClass[] = [Records as ServiceClass, RequestContext];

/** `users` are checked against the registered services too: resolver classes, which nothing injects. */
export function serviceProblems(registered: readonly ServiceClass[], users: readonly ServiceClass[] = []): string[] {
  const problems: string[] = [];
  const check = (type: ServiceClass): void => {
    const options = serviceOptionsOf(type);
    if (!options) return;
    const { scope, inject = [] } = options;
    if (scope !== "singleton" && scope !== "request")
      problems.push(`${type.name} needs a scope: "singleton" or "request".`);
    if (inject.length < type.length)
      problems.push(
        `${type.name} takes ${type.length} parameters, but injects ${inject.length}. List them all in inject.`,
      );
    for (const [position, need] of inject.entries()) {
      // A class can name only those declared before it, so services cannot form a circle: it shows as this.
      if (typeof need !== "function")
        problems.push(
          `${type.name} injects no class at position ${position}. Check its import, and that two services do not need each other.`,
        );
      else if (!PER_REQUEST.includes(need) && !registered.includes(need))
        problems.push(`${type.name} injects ${need.name}, which is not registered. Add ${need.name} to services.`);
      else if (scope === "singleton" && (PER_REQUEST.includes(need) || serviceOptionsOf(need)?.scope === "request")) {
        problems.push(
          `${type.name} is a singleton, but injects ${need.name}, which belongs to one request. Give ${type.name} the scope "request".`,
        );
      }
    }
  };
  for (const [position, type] of registered.entries()) {
    if (typeof type !== "function") problems.push(`services[${position}] is not a class. Check its import.`);
    else if (serviceOptionsOf(type)) check(type);
    else problems.push(`${type.name} is registered, but is no service. Put @Service() on it.`);
  }
  users.forEach(check);
  return problems;
}
