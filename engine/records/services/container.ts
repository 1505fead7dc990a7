import { Records } from "../client.js";
import type { Context } from "../context.js";
import { enqueueIn, mailIn } from "./outbox.js";
import { RequestContext, type ServiceClass } from "./request-context.js";
import { serviceOptionsOf } from "./service.js";

/** One request's instances. */
export type Instances = Map<ServiceClass, object>;

/** Makes services when they are first asked for. One container serves the process. */
export class Container {
  readonly #singletons: Instances = new Map();

  constructor(private readonly registered: readonly ServiceClass[]) {}

  get<T extends object>(type: ServiceClass<T>, request: RequestContext, instances: Instances): T {
    if ((type as ServiceClass) === RequestContext) return request as T;
    if ((type as ServiceClass) === Records) return request.records as T;
    if (!this.registered.includes(type)) throw new Error(`${type.name} is not registered. Add it to services.`);
    return this.build(type, request, instances);
  }

  /** For a class that is not registered, such as a resolver. Without `@Service`, each request gets its own. */
  build<T extends object>(type: ServiceClass<T>, request: RequestContext, instances: Instances): T {
    const { scope = "request", inject = [] } = serviceOptionsOf(type) ?? {};
    const kept = scope === "singleton" ? this.#singletons : instances;
    if (!kept.has(type)) {
      const needs = inject.map((need) => this.get(need, request, instances));
      kept.set(type, Reflect.construct(type, needs) as T);
    }
    return kept.get(type) as T;
  }

  /** For work that no request caused, such as seeding. */
  outsideRequest(context: Context): RequestContext {
    const instances: Instances = new Map();
    const request: RequestContext = {
      user: context.caller.user,
      records: new Records(context),
      service: (type) => this.get(type, request, instances),
      enqueue: enqueueIn(() => context),
      mail: mailIn(() => context),
    };
    return request;
  }
}
