import type { ServiceClass } from "./request-context.js";

export interface ServiceOptions<Needs extends readonly ServiceClass[] = readonly ServiceClass[]> {
  /** A singleton lives as long as the process, and so must hold nothing about any user. */
  readonly scope: "singleton" | "request";
  /** The constructor's parameters, in order: other services, `Records` or `RequestContext`. */
  readonly inject?: Needs;
}

type Instances<Needs> = { -readonly [K in keyof Needs]: Needs[K] extends ServiceClass<infer T> ? T : never };

const declared = new WeakMap<object, ServiceOptions>();

/**
 * Makes a class injectable. Register it in `defineApp({ services })`; a resolver class needs no registering.
 *
 * ```ts
 * @Service({ scope: "request", inject: [Records] })
 * export class Stock {
 *   constructor(private readonly records: Records) {}
 * }
 * ```
 */
export function Service<const Needs extends readonly ServiceClass[] = []>(
  options: ServiceOptions<Needs>,
): (target: new (...parameters: Instances<Needs>) => object) => void {
  return (target) => void declared.set(target, options);
}

export function serviceOptionsOf(target: object): ServiceOptions | undefined {
  return declared.get(target);
}
