import { Records } from "../client.js";
import { RequestContext, type ServiceClass } from "./request-context.js";
import { serviceOptionsOf } from "./service.js";

const PER_REQUEST: readonly ServiceClass[] = [Records as ServiceClass, RequestContext];

function* problemsOf(type: ServiceClass, registered: readonly ServiceClass[]): Generator<string> {
  const options = serviceOptionsOf(type);
  if (!options) return;
  const { scope, inject = [] } = options;
  if (scope !== "singleton" && scope !== "request") yield `${type.name} needs a scope: "singleton" or "request".`;
  if (inject.length < type.length)
    yield `${type.name} takes ${type.length} parameters, but injects ${inject.length}. List them all in inject.`;
  for (const [position, need] of inject.entries()) {
    // A class can name only those declared before it, so a circle of services shows as a missing class.
    if (typeof need !== "function")
      yield `${type.name} injects no class at position ${position}. Check its import, and that two services do not need each other.`;
    else if (!PER_REQUEST.includes(need) && !registered.includes(need))
      yield `${type.name} injects ${need.name}, which is not registered. Add ${need.name} to services.`;
    else if (scope === "singleton" && (PER_REQUEST.includes(need) || serviceOptionsOf(need)?.scope === "request"))
      yield `${type.name} is a singleton, but injects ${need.name}, which belongs to one request. Give ${type.name} the scope "request".`;
  }
}

/** `users` are checked against the registered services too: resolver classes, which nothing injects. */
export function serviceProblems(registered: readonly ServiceClass[], users: readonly ServiceClass[] = []): string[] {
  const own = registered.flatMap((type, position) => {
    if (typeof type !== "function") return `services[${position}] is not a class. Check its import.`;
    if (!serviceOptionsOf(type)) return `${type.name} is registered, but is no service. Put @Service() on it.`;
    return [...problemsOf(type, registered)];
  });
  return [...own, ...users.flatMap((type) => [...problemsOf(type, registered)])];
}
