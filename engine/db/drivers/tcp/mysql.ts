import type { Socket } from "node:net";
import mysql2, { type QueryError } from "mysql2";
import { mysql } from "../../dialects/mysql.js";
import { messageOf, MOST_PREPARED } from "../connection.js";
import { ConnectFailure, type ConnectProblem, transportProblem } from "./connect-failure.js";
import type { ClientLibrary } from "./driver.js";
import { startMysqlSession } from "./mysql-session.js";
import { lost, Wire } from "./wire.js";

// mysql2 compiles a row parser for each list of columns, and by default keeps 15,000 of them, however wide.
mysql2.setMaxParserCache(MOST_PREPARED);

const SERVER_PROBLEMS: Readonly<Record<number, ConnectProblem>> = {
  1044: "database",
  1049: "database",
  1102: "database",
  1045: "credentials",
  1698: "credentials",
  1820: "credentials",
  1862: "credentials",
  3118: "credentials",
  4151: "credentials",
  1130: "admission",
  3159: "needsTls",
};

function problemOf(error: QueryError): ConnectProblem {
  if (error.code === "HANDSHAKE_NO_SSL_SUPPORT") return "noTls";
  const { errno = 0 } = error;
  // The system's error numbers are negative.
  return errno >= 1000 ? (SERVER_PROBLEMS[errno] ?? "busy") : transportProblem(error);
}

function dial(socket: Socket, host: string, port: number): Socket {
  // mysql2 gives TLS no name to check when the host is an IP address. Node then takes the socket's `_host`, which it
  // sets only for names, and failing that would accept a certificate for "localhost".
  return Object.assign(socket.connect(port, host), { _host: host });
}

export const library: ClientLibrary = {
  dialect: mysql,
  connector(settings, policy) {
    const { host, port, database } = settings;
    // mysql2 checks the host only when told to. It keeps its TLS context for as long as this object lives.
    const ssl = policy && {
      ca: policy.ca,
      rejectUnauthorized: policy.ca !== undefined,
      verifyIdentity: policy.checkHost,
    };
    return async ({ user, password }, useTls) => {
      const wire = new Wire();
      try {
        const client = mysql2.createConnection({
          host,
          port,
          database,
          user,
          password,
          ssl: useTls ? ssl : undefined,
          stream: () => dial(wire.socket, host, port),
          connectTimeout: 0,
          flags: ["FOUND_ROWS", "-LOCAL_FILES"],
          maxPreparedStatements: MOST_PREPARED,
          rowsAsArray: true,
          supportBigNumbers: true,
          bigNumberStrings: true,
          dateStrings: true,
          jsonStrings: true,
        });
        let connected = false;
        client.on("error", (error) => wire.cut(connected ? lost(error.message) : error));
        await wire.call(settings.connectTimeoutMs, (resolve) => client.once("connect", resolve));
        connected = true;
        wire.limitResults((client as unknown as { stream: Socket }).stream);
        return await startMysqlSession(client, wire, settings).catch((error: unknown) => {
          throw new ConnectFailure("busy", messageOf(error));
        });
      } catch (error) {
        wire.cut();
        if (error instanceof ConnectFailure) throw error;
        throw new ConnectFailure(problemOf(error as QueryError), messageOf(error) || "The connection was refused.");
      }
    };
  },
};
