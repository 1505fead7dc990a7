import type { SignedInUser } from "../../model/rules.js";
import type { Records } from "../client.js";
import type { Enqueue } from "./job.js";
import type { Mail } from "./mail.js";

export type ServiceClass<T = object> = abstract new (...parameters: never[]) => T;

/** What a hand-written resolver, route or hook is given. A per-request service can have it injected. */
export abstract class RequestContext {
  abstract readonly user: SignedInUser | undefined;
  /** Acts as the caller; `records.asSystem()` does not. */
  abstract readonly records: Records;
  /** The instance of a registered service: the process's own, or this request's. */
  abstract readonly service: <T extends object>(type: ServiceClass<T>) => T;
  /** Queues a job, in the open transaction if there is one. */
  abstract readonly enqueue: Enqueue;
  abstract readonly mail: Mail;
}
