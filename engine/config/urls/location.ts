import type { DialectName, TlsMode } from "../settings.js";

export const DEFAULT_PORTS: Readonly<Record<DialectName, number>> = { postgres: 5432, mysql: 3306 };

export interface Credentials {
  readonly user?: string;
  readonly password?: string;
}

/** What a database URL says. Whatever it leaves out is undefined. */
export interface Location {
  readonly dialect: DialectName;
  readonly host: string;
  readonly port?: number;
  readonly database?: string;
  /** These beat separate variables. */
  readonly credentials?: Credentials;
  /** Separate variables beat these. */
  readonly fallbackCredentials?: Credentials;
  readonly tls?: TlsMode;
  /** Where the URL's driver does not default to `prefer`. */
  readonly defaultTls?: TlsMode;
  readonly caFile?: string;
  readonly schema?: string;
  /** As it is written. */
  readonly timeZone?: string;
  readonly logSql?: boolean;
  readonly preparedStatements?: boolean;
}

/** Its message follows the variable's name. It quotes no part of the URL: in a broken one, any may be the password. */
export class BadUrl extends Error {}
