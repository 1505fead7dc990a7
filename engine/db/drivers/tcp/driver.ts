import type { TcpSettings } from "../../../config/settings.js";
import type { Log } from "../../../log.js";
import type { CurrentCutoff } from "../../cutoff.js";
import type { Database } from "../../database.js";
import type { Connection } from "../connection.js";
import { pooledDatabase } from "../pooled-database.js";
import { ConnectFailure, explain } from "./connect-failure.js";
import { type Credentials, CredentialSource } from "./credentials.js";
import type { ClientLibrary } from "./client-library.js";
import { tlsPolicy } from "./tls.js";

const SHORTEST_WAIT_MS = 10_000;

export async function openTcp(settings: TcpSettings, log: Log, cutoff?: CurrentCutoff): Promise<Database> {
  const { engine }: { engine: ClientLibrary } =
    settings.dialect === "postgres" ? await import("./postgres.js") : await import("./mysql.js");
  const open = engine.connector(settings, await tlsPolicy(settings), log);
  const source = new CredentialSource(settings);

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

  async function connectRenewing(): Promise<Connection> {
    const kept = source.current();
    const tried = await kept;
    try {
      return await connectAs(tried);
    } catch (error) {
      if (!(error instanceof ConnectFailure && error.problem === "credentials")) throw error;
      const renewed = await source.renew(kept);
      if (renewed.user === tried.user && renewed.password === tried.password) throw error;
      return connectAs(renewed);
    }
  }

  const connect = (): Promise<Connection> =>
    connectRenewing().catch((error: unknown) => {
      throw error instanceof ConnectFailure ? explain(error, settings) : error;
    });
  const waitMs = Math.max(settings.statementTimeoutMs, SHORTEST_WAIT_MS);
  return pooledDatabase(engine.dialect, { size: settings.poolSize, waitMs, connect }, cutoff);
}
