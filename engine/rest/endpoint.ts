import type { Call } from "../http/call.js";
import type { HttpResponse } from "../http/messages.js";
import type { Method } from "./route.js";

export type PathParameters = Readonly<Record<string, string>>;

/** One method at one path under `/api`. */
export interface Endpoint {
  readonly method: Method;
  /** `/items/:id` */
  readonly path: string;
  /** Answers everyone alike, so no session is looked up and no database woken. */
  readonly anonymous?: boolean;
  /** A read-only token may use it, though it is no GET. */
  readonly allowsReadOnly?: boolean;
  /** Moves a file, which takes as long as the file is large. */
  readonly isTransfer?: boolean;
  readonly respond: (call: Call, parameters: PathParameters) => HttpResponse | Promise<HttpResponse>;
}
