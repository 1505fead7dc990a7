import type { TcpSettings } from "../../../config/settings.js";
import { DatabaseError, failedWith } from "../../database-error.js";

export type ConnectProblem =
  | "host"
  | "port"
  | "silence"
  /** Something responded, but not this kind of database. */
  | "protocol"
  | "credentials"
  /** The server lets this user in from elsewhere only, or only with TLS turned the other way. */
  | "admission"
  | "database"
  | "schema"
  /** A pooler's session finds Haricot's tables on a search path that the settings do not name. */
  | "searchPath"
  | "noTls"
  | "needsTls"
  | "handshake"
  | "certificate"
  | "certificateName"
  /** Starting, stopping or full: the settings are not at fault. */
  | "busy";

const NETWORK_PROBLEMS: Readonly<Record<string, ConnectProblem>> = {
  ENOTFOUND: "host",
  EAI_AGAIN: "host",
  ECONNREFUSED: "port",
  EADDRNOTAVAIL: "port",
  ETIMEDOUT: "silence",
  EHOSTUNREACH: "silence",
  ENETUNREACH: "silence",
};

export class ConnectFailure extends Error {
  constructor(
    readonly problem: ConnectProblem,
    message: string,
  ) {
    super(message);
  }
}

/** The problem behind an error that is not the server's own. mysql2 overwrites the codes of TLS errors. */
export function transportProblem(error: { readonly code?: string; readonly message: string }): ConnectProblem {
  if (failedWith(error, "timeout")) return "silence";
  const known = NETWORK_PROBLEMS[error.code ?? ""];
  if (known) return known;
  if (/altnames/.test(error.message)) return "certificateName";
  if (/certificate/i.test(error.message)) return "certificate";
  return /SSL|TLS/.test(`${error.code} ${error.message}`) ? "handshake" : "protocol";
}

function adviceFor(problem: ConnectProblem, settings: TcpSettings): string | undefined {
  const { host, port, origins } = settings;
  const check = (...names: string[]): string => `check ${[...new Set(names)].join(" and ")}`;
  const address = `${host.includes(":") ? `[${host}]` : host}:${port}`;
  const engine = settings.dialect === "postgres" ? "PostgreSQL" : "MySQL";
  const sentences: Record<ConnectProblem, string | undefined> = {
    host: `The database host ${host} was not found: ${check(origins.host)}.`,
    port: `Nothing accepts connections at ${address}: ${check(origins.host, origins.port)}, and that the database is running.`,
    silence: `No ${engine} server answered at ${address}: ${check(origins.host, origins.port)}, and any firewall or security group on the way.`,
    protocol: `What answered at ${address} did not behave as a ${engine} server: ${check(origins.host, origins.port)}.`,
    credentials: `The database at ${address} refused the user name or password: ${check(origins.user, origins.password)}.`,
    admission: `The database at ${address} does not admit this user from this machine with TLS set to ${settings.tls}: ${check(origins.user, origins.tls)}.`,
    database: `The server at ${address} has no database ${JSON.stringify(settings.database)} that this user may open: ${check(origins.database)}.`,
    schema: `The database at ${address} has no schema ${JSON.stringify(settings.schema)} that this user may use: create it, or ${check(origins.schema)}.`,
    searchPath: `The pooler at ${address} has a search path of its own, with Haricot's tables on it, and the database's default path has none: set DB_SCHEMA to the schema that this application uses.`,
    noTls: `The database at ${address} does not offer TLS, which ${origins.tls} asks for.`,
    needsTls: `The database at ${address} accepts only TLS connections: ${check(origins.tls)}.`,
    handshake: `No TLS connection could be agreed with ${address}: ${check(origins.tls)}, and that the server has TLS 1.2 or later.`,
    certificate: `The certificate of ${address} has expired or is from an unknown authority: name that authority's PEM file in DB_CA_FILE.`,
    certificateName: `The certificate of ${address} is for another host: ${check(origins.host)}.`,
    busy: undefined,
  };
  return sentences[problem];
}

export function explain(failure: ConnectFailure, settings: TcpSettings): DatabaseError {
  return new DatabaseError("unavailable", failure.message, { advice: adviceFor(failure.problem, settings) });
}
