import type { TcpSettings } from "../../../config/settings.js";
import type { Log } from "../../../log.js";
import type { Dialect } from "../../dialects/dialect.js";
import type { Connection } from "../connection.js";
import type { Credentials } from "./credentials.js";
import type { TlsPolicy } from "./tls.js";

/** Opens one session and sets it up, or throws a ConnectFailure. */
export type Connector = (credentials: Credentials, useTls: boolean) => Promise<Connection>;

/** What the TCP driver needs from a client library. */
export interface ClientLibrary {
  readonly dialect: Dialect;
  connector(settings: TcpSettings, policy: TlsPolicy | undefined, log: Log): Connector;
}
