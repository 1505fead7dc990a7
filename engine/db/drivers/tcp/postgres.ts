import { checkServerIdentity, type ConnectionOptions, createSecureContext } from "node:tls";
import pg from "pg";
import { postgres } from "../../dialects/postgres.js";
import { messageOf } from "../connection.js";
import { ConnectFailure, type ConnectProblem, transportProblem } from "./connect-failure.js";
import type { ClientLibrary } from "./driver.js";
import { Pooler } from "./pooler.js";
import { startPostgresSession } from "./postgres-session.js";
import type { TlsPolicy } from "./tls.js";
import { lost, Wire } from "./wire.js";

function problemOf(error: Error & { code?: string }): ConnectProblem {
  if (error.code === "28P01" || /^SASL|password authentication/.test(error.message)) return "credentials";
  if (error.code === "28000") return /pg_hba/.test(error.message) ? "admission" : "credentials";
  if (error.code === "3D000" || error.code === "42501") return "database";
  // PgBouncer has one code for all of its errors.
  if (error.code === "08P01" && error.message.startsWith("no such database")) return "database";
  if ("severity" in error) return "busy";
  if (/does not support SSL/.test(error.message)) return "noTls";
  return /error establishing an SSL/.test(error.message) ? "protocol" : transportProblem(error);
}

function tlsOptions({ ca, checkHost }: TlsPolicy): ConnectionOptions {
  if (!ca) return { rejectUnauthorized: false };
  return {
    rejectUnauthorized: true,
    secureContext: createSecureContext({ ca }),
    checkServerIdentity: checkHost ? checkServerIdentity : () => undefined,
  };
}

export const library: ClientLibrary = {
  dialect: postgres,
  connector(settings, policy, log) {
    const pooler = new Pooler(settings, log);
    const ssl = policy && tlsOptions(policy);
    const { host, port, database } = settings;
    return async ({ user, password }, useTls) => {
      const wire = new Wire();
      const client = new pg.Client({
        host,
        port,
        database,
        user,
        // As a function, an empty password does not send pg looking in PGPASSWORD and ~/.pgpass.
        password: () => password,
        ssl: (useTls && ssl) || false,
        application_name: "haricot",
        stream: () => wire.socket,
      });
      client.on("error", (error) => wire.cut(lost(error.message)));
      try {
        await wire.call(settings.connectTimeoutMs, (resolve, reject) => void client.connect().then(resolve, reject));
      } catch (error) {
        wire.cut();
        throw new ConnectFailure(problemOf(error as Error), messageOf(error) || "The connection was refused.");
      }
      wire.limitResults(client.connection.stream);
      return startPostgresSession(client, wire, settings, pooler).catch((error: unknown) => {
        wire.cut();
        throw error instanceof ConnectFailure ? error : new ConnectFailure("busy", messageOf(error));
      });
    };
  },
};
