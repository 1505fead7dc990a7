// PGlite swallows whatever its WebAssembly throws and calls it again, so after a PANIC it spins for ever, or runs the
// rest of a request on broken state. Here the first such failure ends the engine, as it ends a PostgreSQL process.
import { constants } from "node:os";
import { type Extension, PGlite } from "@electric-sql/pglite";
import { pg_trgm } from "@electric-sql/pglite/contrib/pg_trgm";
import { messageOf } from "../connection.js";

/** What PGlite's loop calls. The loop's catch calls `stackRestore`, so throwing from that ends the loop. */
const LOOP_CALLS = [
  "_PostgresMainLoopOnce",
  "_PostgresMainLongJmp",
  "_PostgresSendReadyForQueryIfNecessary",
  "_pgl_pq_flush",
  "stackRestore",
] as const;
/** How an ordinary SQL error leaves the WebAssembly. */
const SQL_ERROR_STATUS = 100;
const EMSCRIPTEN_ENOSPC = 51;

/** What is used of PGlite's Emscripten module, whose version is pinned. */
interface Runtime extends Record<(typeof LOOP_CALLS)[number], (argument?: number) => unknown> {
  readonly FS: { readonly streams: readonly (object | null)[]; close(stream: object): void };
  readonly NODEFS: { tryFSOperation: (operation: () => unknown) => unknown };
  _clear_setitimer(): void;
}

/** Why the engine stopped, or did not start. */
export class EmbeddedFailure extends Error {
  readonly diskFull = /No space left/i.test(this.message);
}

/** Node gives no code for some errors, such as a full quota, and Emscripten takes an unknown code for success. */
function nameFileErrors({ NODEFS }: Runtime): void {
  const { tryFSOperation } = NODEFS;
  NODEFS.tryFSOperation = (operation) =>
    tryFSOperation(() => {
      try {
        return operation();
      } catch (error) {
        const failure = error as NodeJS.ErrnoException;
        if (failure.errno === -constants.errno.EDQUOT) failure.code = "ENOSPC";
        else if (failure.code?.startsWith("Unknown system error")) failure.code = "EIO";
        throw failure;
      }
    });
}

/** One run of PostgreSQL on a folder. Its calls fail with an EmbeddedFailure, after which it touches no file again. */
export class EmbeddedPostgres {
  failure?: EmbeddedFailure;
  private pglite!: PGlite;
  private runtime?: Runtime;
  /** PostgreSQL gives the reason in its log alone. */
  private loggedReason?: string;

  static async start(folder: string): Promise<EmbeddedPostgres> {
    const engine = new EmbeddedPostgres();
    const guard: Extension = {
      name: "guard",
      setup: async (_pglite, options: object) => ({
        emscriptenOpts: { ...options, postRun: [(runtime: Runtime) => engine.guard(runtime)] },
      }),
    };
    const onStderr = (line: string): boolean => {
      engine.loggedReason ??= /^[^:]*\d:\d\d:[^:]* (?:PANIC|FATAL): +(.+)/.exec(line)?.[1];
      return false;
    };
    engine.pglite = await engine.call(() => PGlite.create(folder, { extensions: { pg_trgm, guard }, onStderr }));
    return engine;
  }

  /** `onData` is given chunks that lie in the engine's own memory. */
  exchange(request: Uint8Array, onData: (chunk: Uint8Array) => void): Promise<void> {
    const { exitCode } = process;
    this.loggedReason = undefined;
    // The engine has run by the time this returns.
    const done = this.pglite.execProtocolRawStream(request, { syncToFs: false, onRawData: onData });
    process.exitCode = exitCode;
    return done.catch((error: unknown) => Promise.reject(this.end(error)));
  }

  /** Fails if the last checkpoint could not be written. The next start then recovers from the write-ahead log. */
  async stop(): Promise<void> {
    if (this.failure) return;
    this.loggedReason = undefined;
    await this.call(() => this.pglite.close());
    if (this.loggedReason) throw new EmbeddedFailure(this.loggedReason);
  }

  /** The engine's runtime writes its own exit status to the process when it starts and stops, which is undone here. */
  private async call<T>(call: () => Promise<T>): Promise<T> {
    const { exitCode } = process;
    try {
      return await call();
    } catch (error) {
      throw this.end(error);
    } finally {
      process.exitCode = exitCode;
    }
  }

  private guard(runtime: Runtime): void {
    this.runtime = runtime;
    nameFileErrors(runtime);
    for (const name of LOOP_CALLS) {
      const call = runtime[name];
      runtime[name] = (argument) => {
        if (this.failure) throw this.failure;
        try {
          return call(argument);
        } catch (error) {
          throw (error as { status?: number }).status === SQL_ERROR_STATUS ? error : this.end(error);
        }
      };
    }
  }

  /** Lets go of the files with no shutdown, whose checkpoint would write broken state to them. */
  private end(error: unknown): EmbeddedFailure {
    if (this.failure) return this.failure;
    const cause =
      (error as { errno?: unknown }).errno === EMSCRIPTEN_ENOSPC ? "No space left on device" : messageOf(error);
    this.failure = new EmbeddedFailure(this.loggedReason ?? cause);
    const { runtime } = this;
    if (!runtime) return this.failure;
    const releases = [
      () => runtime._clear_setitimer(),
      ...runtime.FS.streams.map((stream) => () => stream && runtime.FS.close(stream)),
    ];
    for (const release of releases) {
      try {
        release();
      } catch {
        // The others are still worth trying, and the first failure is the one to report.
      }
    }
    return this.failure;
  }
}
