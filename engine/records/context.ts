import type { Database, Executor } from "../db/database.js";
import type { Log } from "../log.js";
import type { Value } from "../model/field-type.js";
import type { CrudAction, Field, ManyToManyRelation, Model, ResourceModel } from "../model/model.js";
import type { Id } from "../model/record-types.js";
import type { SignedInUser } from "../model/rules.js";
import type { ScopedLog } from "../monitoring/scoped-log.js";
import type { RunningAction } from "./actions/running.js";
import type { Retention } from "./history/retention.js";
import type { Watchers } from "./history/watchers.js";
import type { RequestLimits } from "./limits/request-limits.js";
import type { RequestUsage } from "./limits/request-usage.js";
import type { FindZone } from "./plain-sql/statement-zone.js";
import type { Container } from "./services/container.js";
import type { Outbox } from "./services/outbox.js";
import type { RequestContext } from "./services/request-context.js";
import type { PlannedWrite } from "./write/plan/plan.js";
import type { WriteStep } from "./write/steps/step.js";

export interface Caller {
  readonly user?: SignedInUser;
  /** Code acting as the system passes every access rule. Validation still applies. */
  readonly system?: boolean;
  /** Holds a token that allows no write, whatever the account's roles. */
  readonly readOnly?: boolean;
  /** Stands for anyone with the user's roles, so a row rule that asks who the user is matches nothing. */
  readonly rolesOnly?: boolean;
  /** `user.tenant` is one that an administrator has chosen for this request. Their account has none. */
  readonly choseTenant?: true;
  /** For an administrator who belongs to a tenant: the roles that their account would have without ADMIN. */
  readonly otherRoles?: readonly string[];
  /** For the system: the tenant that its new records get, in place of its user's. */
  readonly tenant?: Id;
  /** For the system: it reaches only the records of that tenant. */
  readonly confined?: boolean;
}

export const SYSTEM: Caller = { system: true };

/** A record as both APIs carry it. */
export type RecordData = Record<string, unknown>;

export interface Write {
  readonly action: Exclude<CrudAction, "read">;
  readonly resource: ResourceModel;
  readonly id?: Value;
  readonly values: ReadonlyMap<Field, Value | null>;
  readonly links?: ReadonlyMap<ManyToManyRelation, readonly Value[]>;
}

/** Made once per process. */
export interface Engine {
  readonly model: Model;
  readonly db: Database;
  /** A statement can run on `db` while the caller's transaction is open, without waiting for that to end. */
  readonly hasSpareConnection?: boolean;
  /** What features add to the pipeline's own steps. */
  readonly writeSteps: readonly WriteStep[];
  readonly log: Log;
  /** The application's `@Service` classes. */
  readonly container: Container;
  readonly outbox: Outbox;
  readonly retention: Retention;
  readonly watchers?: Watchers;
  /** For the application's own SQL. Absent in UTC. */
  readonly findZone?: FindZone;
}

/** Writes that shared a failed statement, by their place among those of the transaction. */
export interface Suspects {
  readonly first: number;
  readonly count: number;
}

export interface TransactionState {
  /** Stays true after a rollback while its code is still running, so that the later writes of that code fail too. */
  open: boolean;
  /** How many writes it has begun. */
  writeCount: number;
  /** In a dry run that looks for a failed write. */
  suspects?: Suspects;
  /** More may follow any one write, and fail; or all of it is to be rolled back. */
  isOpenEnded?: boolean;
  /** The actions that are under way, the innermost last. */
  actions?: RunningAction[];
  /** How many hooks are running inside each other. */
  hookDepth: number;
  /** Rules that can be judged only once the writes under way have ended. Unlike `beforeCommit`, a dry run has them too. */
  readonly lateChecks: (() => Promise<void>)[];
  /** Judges the state that a batch leaves, before any hook hears of it. It gets each of the batch's writes, with its id. */
  afterWrites?: (context: Context, ids: ReadonlyMap<PlannedWrite, Value>) => Promise<void>;
  /** By name, the locks that it has asked for, and that a further attempt takes before all else. */
  readonly firstLocks: Map<string, (db: Executor) => Promise<void>>;
  /** Awaited in turn once the work has ended. One that fails rolls all back. */
  readonly beforeCommit: (() => Promise<unknown>)[];
  readonly afterCommit: (() => unknown)[];
  /** Looks, once all is rolled back, for a more exact error than the one that ended the transaction. */
  diagnose?: (error: unknown) => Promise<unknown>;
  /** The first write that failed. Catching its error does not make the rest safe to commit. */
  failure?: unknown;
}

/** Handed down through one request. Nothing about a caller is kept anywhere else. */
export interface Context {
  readonly engine: Engine;
  readonly db: Executor;
  readonly caller: Caller;
  readonly transaction?: TransactionState;
  /** An action whose `run` outlasts any one transaction. */
  readonly inBackground?: RunningAction;
  /** For hooks, so that they share the request's services. */
  readonly request?: RequestContext;
  /** Of the request or the job. Absent in a seed or a command. */
  readonly log?: ScopedLog;
  /** The most that the transport can carry. A page that would be larger is cut short, with a cursor to the rest. */
  readonly responseBytes?: number;
  /** Absent outside a request, as in a seed or a command. */
  readonly limits?: RequestLimits;
  /** Counts what the client itself asks for. Custom code has none. */
  readonly usage?: RequestUsage;
}

/** For work that no request caused. */
export function systemContext({ engine }: { readonly engine: Engine }): Context {
  return { engine, db: engine.db, caller: SYSTEM };
}

export const logOf = ({ log, engine }: Context): Log => log ?? engine.log;

export function asSystem(context: Context): Context {
  const { user, tenant } = context.caller;
  return { ...context, caller: { user, system: true, ...(tenant !== undefined && { tenant }) }, usage: undefined };
}

/** Marks work that keeps a transaction from sending statements, and is sure to end. */
export function asOwnWork<T>({ limits }: Context, work: Promise<T>): Promise<T> {
  return limits?.whileWorking(work) ?? work;
}
