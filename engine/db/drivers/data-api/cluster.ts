import {
  BeginTransactionCommand,
  CommitTransactionCommand,
  ExecuteStatementCommand,
  type ExecuteStatementResponse,
  type RDSDataClient,
  RollbackTransactionCommand,
} from "@aws-sdk/client-rds-data";
import type { DataApiSettings } from "../../../config/settings.js";
import { type CurrentCutoff, outOfTime } from "../../cutoff.js";
import { DatabaseError } from "../../database-error.js";
import type { Dialect } from "../../dialects/dialect.js";
import { createClient } from "./client.js";
import { BAD_CLUSTER_ARN, misconfigured, toDatabaseError } from "./failures.js";
import { withRetries } from "./retries.js";
import type { Statement } from "./statement.js";

type Call<T> = (client: RDSDataClient, options: { abortSignal: AbortSignal }) => Promise<T>;

interface CallOptions {
  /** Running it twice does no harm. */
  readonly repeatable?: boolean;
  /** It saves nothing by itself, so it can be given up as soon as the host's time runs short. */
  readonly undoable?: boolean;
  readonly timeoutMs?: number;
}

/** The Data API responds within 45 s, so a call that takes longer than this is lost. */
const LONGEST_CALL_MS = 60_000;
/** Short, so that one lost call leaves time for another. */
const CLEAN_UP_CALL_MS = 2_000;
const SOCKET_TRUSTED_MS = 30_000;

/** The Data API's calls on one cluster, each sent again only where that is safe. Failures are DatabaseErrors. */
export class Cluster {
  isClosed = false;
  private readonly client?: RDSDataClient;
  private readonly arns: { readonly resourceArn: string; readonly secretArn: string };
  private running = 0;
  private lastUsed = Date.now();

  constructor(
    readonly settings: DataApiSettings,
    readonly dialect: Dialect,
    readonly cutoff: CurrentCutoff = () => undefined,
  ) {
    const region = /^arn:[\w-]+:rds:([a-z][a-z\d-]*\d):\d+:cluster:./.exec(settings.clusterArn)?.[1];
    if (region) this.client = createClient(region);
    this.arns = { resourceArn: settings.clusterArn, secretArn: settings.secretArn };
  }

  execute(
    statement: Statement,
    { transactionId, repeatable, untimed }: { transactionId?: string; repeatable?: boolean; untimed?: boolean } = {},
  ): Promise<ExecuteStatementResponse> {
    const timeoutMs = statement.continueAfterTimeout || untimed ? undefined : this.settings.statementTimeoutMs;
    const undoable = transactionId !== undefined;
    return this.call(this.executing(statement, transactionId), { repeatable, undoable, timeoutMs });
  }

  async begin(): Promise<string> {
    const command = new BeginTransactionCommand({ ...this.arns, database: this.settings.database });
    // A transaction whose id was lost holds no locks, and expires.
    const harmless = { repeatable: true, undoable: true };
    const { transactionId } = await this.call((client, options) => client.send(command, options), harmless);
    // Without an id, each statement would commit itself.
    if (!transactionId) throw new DatabaseError("unavailable", "The Data API began a transaction but gave no id.");
    return transactionId;
  }

  async commit(transactionId: string): Promise<void> {
    const command = new CommitTransactionCommand({ ...this.arns, transactionId });
    await this.call((client, options) => client.send(command, options));
  }

  /** One attempt, at any time. */
  async rollBack(transactionId: string): Promise<void> {
    const command = new RollbackTransactionCommand({ ...this.arns, transactionId });
    await this.once((client, options) => client.send(command, options));
  }

  /** One attempt, at any time, at a statement that clears the way for a rollback. */
  cleanUp(statement: Statement, transactionId?: string): Promise<ExecuteStatementResponse> {
    return this.once(this.executing(statement, transactionId));
  }

  close(): void {
    this.isClosed = true;
    this.client?.destroy();
  }

  private executing(statement: Statement, transactionId: string | undefined): Call<ExecuteStatementResponse> {
    const command = new ExecuteStatementCommand({
      ...this.arns,
      ...statement,
      database: this.settings.database,
      transactionId,
      resultSetOptions: { longReturnType: "STRING" },
    });
    return (client, options) => client.send(command, options);
  }

  private once<T>(call: Call<T>): Promise<T> {
    return this.attempt(call, CLEAN_UP_CALL_MS).catch((error: unknown) => {
      throw error instanceof DatabaseError ? error : toDatabaseError(error, this.dialect);
    });
  }

  private call<T>(call: Call<T>, { repeatable = false, undoable, timeoutMs }: CallOptions = {}): Promise<T> {
    const { stopWork, stopAll } = this.cutoff() ?? {};
    const limitMs = Math.min(timeoutMs || Infinity, LONGEST_CALL_MS);
    return withRetries(this, repeatable, stopWork, () => this.attempt(call, limitMs, undoable ? stopWork : stopAll));
  }

  private async attempt<T>(call: Call<T>, timeoutMs: number, stop?: AbortSignal): Promise<T> {
    if (this.isClosed) throw new DatabaseError("unavailable", "The database has been closed.");
    if (!this.client) throw misconfigured("The cluster's ARN is malformed, or names no region.", BAD_CLUSTER_ARN);
    if (stop?.aborted) throw outOfTime();
    // A frozen Lambda wakes with dead sockets, and a write that is lost on one could not be sent again.
    if (this.running === 0 && Date.now() - this.lastUsed > SOCKET_TRUSTED_MS) this.client.destroy();

    const abort = new AbortController();
    const giveUp = (): void => abort.abort();
    const timer = setTimeout(giveUp, timeoutMs);
    stop?.addEventListener("abort", giveUp);
    this.running++;
    try {
      return await call(this.client, { abortSignal: abort.signal });
    } catch (error) {
      if (!abort.signal.aborted) throw error;
      if (stop?.aborted) throw outOfTime();
      throw new DatabaseError("timeout", `The Data API gave no answer within ${timeoutMs} ms.`);
    } finally {
      clearTimeout(timer);
      stop?.removeEventListener("abort", giveUp);
      this.running--;
      this.lastUsed = Date.now();
    }
  }
}
