import { randomUUID } from "node:crypto";
import type { App } from "../app.js";
import type { Log, LogFields } from "../log.js";
import type { SignedInUser } from "../model/rules.js";
import type { ErrorSource } from "../monitoring/on-error.js";
import { ScopedLog } from "../monitoring/scoped-log.js";
import { loggedPath } from "./secret-paths.js";

export const REQUEST_ID_HEADER = "x-request-id";

export interface RequestObservers {
  readonly log: Log;
  readonly app: Pick<App, "onError" | "routes">;
}

/** How a response fell short: the client left before its end, or its stream failed after the status had gone out. */
export type Shortfall = "abandoned" | "failed";

/** The one line that each request gets, on either host. The query string stays out: a filter holds users' data. */
export type RequestLine = {
  readonly id: string;
  readonly method: string;
  readonly path: string;
  readonly status: number;
  readonly address: string;
  readonly ms: number;
  readonly statements: number;
  readonly user?: SignedInUser["id"];
  readonly incomplete?: Shortfall;
};

export class RequestLog extends ScopedLog {
  readonly method: string;
  readonly path: string;
  statements = 0;
  /** Asked each time, since the caller becomes known only while the request runs. */
  identity?: { readonly caller: { readonly user?: SignedInUser } };
  /** The template that the path has matched, such as `/api/items/:id`. */
  route?: string;
  /** Of a GraphQL request. */
  operation?: { readonly type: string; readonly name?: string };
  readonly #began = performance.now();

  constructor(
    observers: RequestObservers,
    request: { readonly method: string; readonly path: string },
    readonly id: string = randomUUID(),
  ) {
    super(observers);
    this.method = request.method;
    this.path = loggedPath(observers.app.routes, request.path);
  }

  get user(): SignedInUser | undefined {
    return this.identity?.caller.user;
  }

  /** Where the user is known by other means than the request's headers, as on a socket. */
  setUser(user: SignedInUser | undefined): this {
    this.identity = { caller: { user } };
    return this;
  }

  line(status: number, address: string, incomplete?: Shortfall): RequestLine {
    const { id, method, path, statements } = this;
    const ms = Math.round((performance.now() - this.#began) * 10) / 10;
    return { id, method, path, status, address, ms, statements, user: this.user?.id, incomplete };
  }

  protected get fields(): LogFields {
    return { id: this.id, method: this.method, path: this.path, user: this.user?.id };
  }

  protected get source(): ErrorSource {
    const { id, method, path, user } = this;
    return { id, method, path, user: user && { id: user.id, username: user.username, roles: [...user.roles] } };
  }
}
