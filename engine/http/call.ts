import type { TokenCaller } from "../auth/account-guard.js";
import { changePassword, type PasswordChange } from "../auth/change-password.js";
import type { Auth } from "../auth/create-auth.js";
import { BROWSER_SECONDS } from "../auth/known-browsers.js";
import { OwnAccount } from "../auth/own-account.js";
import type { Session, Started } from "../auth/sessions.js";
import { type Credentials, SESSION_MS, signIn, type Visitor } from "../auth/sign-in.js";
import type { Settings } from "../config/settings.js";
import type { Log } from "../log.js";
import { ApiError } from "../model/errors.js";
import type { SignedInUser } from "../model/rules.js";
import { COOKIE_HEADER, ROLES_HEADER, rolesText, USER_HEADER, userText } from "../model/user-headers.js";
import { Records } from "../records/client.js";
import type { Caller, Context, Engine } from "../records/context.js";
import type { MemoryBudget } from "../records/limits/memory-budget.js";
import { RequestLimits } from "../records/limits/request-limits.js";
import { readOnlyTokenError, accessDenied } from "../records/plan/access.js";
import { joinShared } from "../records/transaction.js";
import type { Container, Instances } from "../services/container.js";
import type { RequestContext } from "../services/request-context.js";
import { BROWSER_COOKIE, cookieFor, readCookie, SESSION_COOKIE } from "./cookies.js";
import { isOpenToAll } from "./cors.js";
import { checkCookieUse, isForeign } from "./cross-site.js";
import type { HttpRequest } from "./messages.js";
import { slowToRefuse } from "./slow-to-refuse.js";
import { tokenOf } from "./token.js";
import { visitorOf } from "./visitor.js";

/** What the transports need of a running application. */
export interface HttpRuntime {
  readonly engine: Engine;
  readonly auth?: Auth;
  readonly settings: Settings;
  readonly log: Log;
  readonly container: Container;
  readonly memory: MemoryBudget;
  /** On Lambda: gives long work to the exchange function. */
  readonly handOver?: (job: object) => Promise<void>;
}

interface SignedIn {
  readonly token: string;
  readonly user: SignedInUser;
}

interface State {
  identified?: boolean;
  session?: Session;
  tokenRefused?: boolean;
  passwordTried?: boolean;
  instances?: Instances;
}

/** One request, with who sent it. */
export class Call implements RequestContext {
  /** The Set-Cookie values of the answer. */
  readonly cookies: string[] = [];
  readonly limits: RequestLimits;
  // Apollo hands resolvers a shallow copy, so state lies in shared objects, and not in #private fields.
  private readonly state: State = {};

  constructor(
    readonly runtime: HttpRuntime,
    readonly request: HttpRequest,
  ) {
    const { engine, memory, settings } = runtime;
    this.limits = new RequestLimits(engine.db, memory, settings.requestTimeoutMs, request.notAfter);
  }

  /** For work on behalf of a session that was found in another way than by this request. */
  static within(session: Session | undefined, runtime: HttpRuntime, request: HttpRequest): Call {
    const call = new Call(runtime, request);
    Object.assign(call.state, { session, identified: true });
    return call;
  }

  /** A cookie that has run out is no cookie; such a token is an error. So is any account but one that the request names. */
  async identify(): Promise<void> {
    const { state, request, runtime } = this;
    if (state.identified) return;
    const { authorization } = request.headers;
    if (authorization && /^(?!Bearer$)\S+$/i.test(authorization))
      throw new ApiError("UNAUTHENTICATED", "The Authorization header has no scheme. Write Bearer before the token.");
    const sent = tokenOf(request);
    if (sent) {
      if (!sent.isBearer) checkCookieUse(runtime.settings.security.corsOrigins, request);
      state.session = await runtime.auth?.sessions.find(sent.token);
      state.tokenRefused = sent.isBearer && !state.session;
    }
    if (request.headers[USER_HEADER] !== undefined && !this.isNamedUser) {
      const cause = state.session ? "This browser is now signed in to another account" : "The session has ended";
      throw new ApiError("UNAUTHENTICATED", `${cause}. Sign in again.`);
    }
    state.identified = true;
  }

  /** Tells a page that names its user of a change to their roles, at no statement's cost. */
  addRolesHeader(headers: Record<string, string>): void {
    if (this.state.session && this.isNamedUser) headers[ROLES_HEADER] = rolesText(this.state.session.user.roles);
  }

  get user(): SignedInUser | undefined {
    if (this.state.tokenRefused)
      throw new ApiError("UNAUTHENTICATED", "The token is unknown or has expired. Sign in again.");
    return this.state.session?.user;
  }

  get session(): Session | undefined {
    return this.state.session;
  }

  /** Whether the request's token, if it has one, has been looked up. */
  get isIdentified(): boolean {
    return this.state.identified === true;
  }

  /** For the log, which must not throw. */
  get userId(): SignedInUser["id"] | undefined {
    return this.state.session?.user.id;
  }

  /** With an Idempotency-Key, inside the request's transaction. */
  get context(): Context {
    return joinShared(this.ownContext);
  }

  get records(): Records {
    return new Records(this.ownContext);
  }

  get instances(): Instances {
    return (this.state.instances ??= new Map());
  }

  /** Bound, so that a handler can take it out of its context. */
  get service(): RequestContext["service"] {
    return (type) => this.runtime.container.get(type, this, this.instances);
  }

  get account(): OwnAccount {
    return new OwnAccount(...this.inPerson("manage your sessions and tokens"), this.limits.db);
  }

  /** Hand-written code may write as the system, or elsewhere, so the pipeline's own refusal is not enough. */
  refuseIfReadOnly(): void {
    if (this.state.session?.kind === "read-only token") throw readOnlyTokenError();
  }

  async signIn(credentials: Credentials): Promise<SignedIn> {
    const { auth, settings } = this.runtime;
    if (!auth) throw new ApiError("NOT_FOUND", "This application has no accounts. Declare accounts in defineApp.");
    const origins = settings.security.corsOrigins;
    if (isForeign(origins, this.request) && !isOpenToAll(origins)) {
      throw new ApiError("FORBIDDEN", "Another site's page may not sign in here, unless CORS_ORIGINS lists it.");
    }
    const visitor = this.tryPassword();
    const started = await slowToRefuse(this.request, signIn(auth, credentials, visitor, this.limits));
    return this.handOver(started, visitor, this.request.headers[COOKIE_HEADER] === "keep");
  }

  async changePassword(change: PasswordChange): Promise<SignedIn> {
    const [auth, session] = this.inPerson("change your password");
    const visitor = this.tryPassword();
    const started = await slowToRefuse(this.request, changePassword(auth, session, change, visitor, this.limits));
    this.state.session = started.session;
    return this.handOver(started, visitor, this.hasOtherCookie);
  }

  async signOut(): Promise<void> {
    if (this.state.session) await this.runtime.auth?.sessions.end(this.limits.db, this.state.session);
    this.state.session = undefined;
    if (!this.hasOtherCookie) this.setCookie(SESSION_COOKIE, "", 0);
  }

  private get isNamedUser(): boolean {
    const { userId, request } = this;
    return userId !== undefined && request.headers[USER_HEADER] === userText(userId);
  }

  /** The request rests on a bearer token, and the browser's cookie is another session's. */
  private get hasOtherCookie(): boolean {
    const cookie = readCookie(this.request, SESSION_COOKIE);
    return cookie !== undefined && cookie !== tokenOf(this.request)?.token;
  }

  private get ownContext(): Context {
    const { engine } = this.runtime;
    const { user } = this;
    const kind = this.state.session?.kind ?? "session";
    const caller: Caller | TokenCaller =
      kind === "session" ? { user } : { user, apiToken: true, readOnly: kind === "read-only token" };
    const { limits, request } = this;
    return {
      engine,
      db: limits.db,
      caller,
      request: this,
      responseBytes: request.responseBytes,
      limits,
      usage: limits.usage,
    };
  }

  /** A leaked API token must not be a way to more of them, or to the account. */
  private inPerson(what: string): [Auth, Session] {
    const { auth } = this.runtime;
    const { session } = this.state;
    if (!this.user || !auth || !session) throw accessDenied({}, what);
    if (session.kind !== "session") throw new ApiError("FORBIDDEN", `An API token cannot ${what}. Sign in for that.`);
    return [auth, session];
  }

  /** With GraphQL's aliases, one request could otherwise order a hundred hashes. */
  private tryPassword(): Visitor {
    if (this.state.passwordTried) throw new ApiError("BAD_REQUEST", "A request may try one password only.");
    this.state.passwordTried = true;
    return visitorOf(this.request, this.runtime.settings.security, this.runtime.log);
  }

  private handOver({ token, session }: Started, { browser }: Visitor, keepsCookie: boolean): SignedIn {
    const lifetimeMs = session.expiresAt - session.createdAt;
    if (browser !== undefined) this.setCookie(BROWSER_COOKIE, browser, BROWSER_SECONDS);
    // Last, since a load balancer without multi-value headers passes on that one alone.
    if (!keepsCookie) this.setCookie(SESSION_COOKIE, token, lifetimeMs > SESSION_MS ? lifetimeMs / 1000 : undefined);
    return { token, user: session.user };
  }

  /** Another site could otherwise sign the browser in to an account of its own, or out. */
  private setCookie(name: string, value: string, maxAge: number | undefined): void {
    if (isForeign(this.runtime.settings.security.corsOrigins, this.request)) return;
    this.cookies.push(cookieFor(this.request, name, value, maxAge));
  }
}
