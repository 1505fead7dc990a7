import type { TcpSettings } from "../../../config/settings.js";
import type { Log } from "../../../log.js";
import type { CurrentCutoff } from "../../cutoff.js";
import type { Database } from "../../database.js";
import type { Dialect } from "../../dialects/dialect.js";
import type { Connection } from "../connection.js";
import { pooledDatabase } from "../pooled-database.js";
import { ConnectFailure, explain } from "./connect-failure.js";
import { type Credentials, withCredentials } from "./credentials.js";
import { type TlsPolicy, tlsPolicy } from "./tls.js";

/** Opens one session and sets it up, or throws a ConnectFailure. */
type Connector = (credentials: Credentials, useTls: boolean) => Promise<Connection>;

/** What the TCP driver needs from a client library. */
export interface ClientLibrary {
  readonly dialect: Dialect;
  connector(settings: TcpSettings, policy: TlsPolicy | undefined, log: Log): Connector;
}

const SHORTEST_WAIT_MS = 10_000;

export async function openTcp(settings: TcpSettings, log: Log, cutoff?: CurrentCutoff): Promise<Database> {
  const { library } = settings.dialect === "postgres" ? await import("./postgres.js") : await import("./mysql.js");
  const open = library.connector(settings, await tlsPolicy(settings), log);

  async function connectAs(credentials: Credentials): Promise<Connection> {
    try {
      return await open(credentials, settings.tls !== "disable");
    } catch (error) {
      const mayFallBack =
        error instanceof ConnectFailure && ["noTls", "handshake", "admission"].includes(error.problem);
      if (settings.tls !== "prefer" || !mayFallBack) throw error;
      return open(credentials, false);
    }
  }

  const connectRenewing = withCredentials(settings, connectAs);
  const connect = (): Promise<Connection> =>
    connectRenewing().catch((error: unknown) => {
      throw error instanceof ConnectFailure ? explain(error, settings) : error;
    });
  const waitMs = Math.max(settings.statementTimeoutMs, SHORTEST_WAIT_MS);
  return pooledDatabase(library.dialect, { size: settings.poolSize, waitMs, connect }, cutoff);
}
