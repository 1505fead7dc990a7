import { readDatabaseCredentials } from "./read-credentials.js";
import { readTimeZone } from "./read-time-zone.js";
import type { DialectName, TcpSettings } from "./settings.js";
import { BadUrl, DEFAULT_PORTS, type Location } from "./urls/location.js";
import { parseDatabaseUrl } from "./urls/parse-database-url.js";
import { TLS_MODES } from "./urls/tls-options.js";
import type { Given, VariableReader } from "./variable-reader.js";

/** What is read before the driver is known. */
export interface CommonSettings {
  readonly onLambda: boolean;
  readonly engine?: Given<DialectName>;
  readonly logSql?: Given<boolean>;
  readonly statementTimeoutMs: number;
}

interface Place {
  readonly location: Location;
  readonly origin: string;
  /** The parts that have a variable of their own. */
  readonly except?: Readonly<Partial<Record<keyof Location, string>>>;
}

function fromUrl(read: VariableReader, url: Given): Place | undefined {
  try {
    return { location: parseDatabaseUrl(url.value), origin: url.origin };
  } catch (error) {
    if (!(error instanceof BadUrl)) throw error;
    read.problems.push(`${url.origin} ${error.message}`);
    return undefined;
  }
}

/** Beanstalk's variables do not name the engine, so the port has to. */
function fromRds(read: VariableReader, engine: Given<DialectName> | undefined): Place | undefined {
  const host = read.parsed("RDS_HOSTNAME", "a host name alone", (text) =>
    /^[\w.-]+$|^[\da-f]*:[\da-f]*:[\da-f:.]*$/i.test(text) ? text : undefined,
  );
  const port = read.integer("RDS_PORT", 1, 65535);
  const name = read.text("RDS_DB_NAME");
  const dialect = engine?.value ?? (["postgres", "mysql"] as const).find((each) => DEFAULT_PORTS[each] === port?.value);
  if (!dialect) read.problems.push("RDS_PORT is neither 5432 nor 3306, so set DB_ENGINE to postgres or mysql.");
  if (!dialect || !host) return undefined;
  return {
    location: { dialect, host: host.value, port: port?.value, database: name?.value },
    origin: host.origin,
    except: {
      dialect: (engine ?? port)?.origin,
      port: port?.origin ?? "RDS_PORT",
      database: name?.origin ?? "RDS_DB_NAME",
    },
  };
}

export function readTcp(read: VariableReader, url: Given | undefined, common: CommonSettings): TcpSettings | undefined {
  const place = url ? fromUrl(read, url) : fromRds(read, common.engine);
  const tls = read.parsed("DB_TLS", `one of ${TLS_MODES.join(", ")}`, (text) =>
    TLS_MODES.find((mode) => mode === text.toLowerCase()),
  );
  const prepared = read.flag("DB_PREPARED_STATEMENTS");
  const secretArn = read.arn("DB_PASSWORD_SECRET_ARN", "secretsmanager", "secret");
  // A Lambda instance serves one request at a time, and there may be hundreds of instances.
  const poolSize = read.take("database.poolSize", read.integer("DB_POOL_SIZE", 1, 1000), common.onLambda ? 2 : 10);
  // Long enough for a paused Aurora cluster to wake.
  const connectTimeout = read.duration("DB_CONNECT_TIMEOUT_SECONDS", 0.1, 900);
  if (!place) return undefined;

  const { location } = place;
  const originOf = (name: keyof Location): string => place.except?.[name] ?? place.origin;
  const part = <K extends keyof Location>(name: K): Given<NonNullable<Location[K]>> | undefined => {
    const value = location[name];
    return value === undefined ? undefined : { value, origin: originOf(name) };
  };

  const { user, password } = readDatabaseCredentials(read, location, place.origin, common.onLambda);
  if (!user && !secretArn)
    read.problems.push(`${place.origin} names no database user. Set DB_USERNAME and DB_PASSWORD.`);
  const database =
    part("database") ?? read.text("DB_NAME") ?? (url && location.dialect === "postgres" ? user : undefined);
  if (!database) {
    read.problems.push(
      url
        ? `${url.origin} names no database. Add its name after the host, as in //host/shop.`
        : `${place.origin} needs RDS_DB_NAME, the name of the database.`,
    );
  }

  const caFile = read.text("DB_CA_FILE");
  // Naming a certificate authority turns verification on.
  const mode = tls ?? part("tls") ?? (caFile && ({ value: "verify-full", origin: caFile.origin } as const));
  const schema = read.text("DB_SCHEMA") ?? part("schema");

  read.take("database.driver", part("host"));
  return {
    driver: "tcp",
    dialect: read.take("database.dialect", part("dialect"), location.dialect),
    host: read.take("database.host", part("host"), location.host),
    port: read.take("database.port", part("port"), DEFAULT_PORTS[location.dialect]),
    database: read.take("database.database", database, ""),
    user: read.take("database.user", user, ""),
    password: read.take("database.password", password, ""),
    passwordSecretArn: read.take("database.passwordSecretArn", secretArn),
    tls: read.take("database.tls", mode, location.defaultTls ?? "prefer"),
    caFile: read.take("database.caFile", caFile ?? part("caFile")),
    schema: read.take("database.schema", location.dialect === "postgres" ? schema : undefined),
    logSql: read.take("database.logSql", common.logSql ?? part("logSql"), false),
    preparedStatements: read.take("database.preparedStatements", prepared ?? part("preparedStatements"), true),
    poolSize,
    connectTimeoutMs: read.take("database.connectTimeoutMs", connectTimeout, 20_000),
    statementTimeoutMs: common.statementTimeoutMs,
    ...readTimeZone(read, part("timeZone")),
    origins: {
      host: place.origin,
      port: originOf("port"),
      database: database === user ? place.origin : (database?.origin ?? place.origin),
      schema: schema?.origin ?? "DB_SCHEMA",
      user: user?.origin ?? secretArn?.origin ?? "DB_USERNAME",
      password: secretArn?.origin ?? password?.origin ?? "DB_PASSWORD",
      tls: mode?.origin ?? "DB_TLS",
    },
  };
}
