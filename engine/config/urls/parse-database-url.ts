import type { DialectName } from "../settings.js";
import { BadUrl, type Location } from "./location.js";
import { connectorJTls, mariadbTls, pgjdbcTls, plainUrlTls } from "./tls-options.js";
import {
  credentialsIn,
  cut,
  formDecode,
  percentDecode,
  readDatabaseName,
  readFirstHost,
  readHostOptions,
  readOptions,
  readUserInfo,
  refuseCutPassword,
  refuseUserInfo,
  verbatim,
} from "./url-parts.js";

const WRAPPERS = /^(?:(?:log4jdbc|p6spy|aws-wrapper):)*/i;
const FAILOVER_MODE = /^(?:(?:loadbalance|replication|sequential|failover|aurora|aws):)?\/\//i;

const zoneIn = (options: (name: string) => string | undefined): string | undefined =>
  [options("connectionTimeZone"), options("serverTimezone")].find((zone) => zone?.trim());

function pgjdbc(rest: string): Location {
  const [address, query] = cut(rest, "?");
  refuseUserInfo(address);
  const [hosts, path] = address.startsWith("//") ? cut(address.slice(2), "/") : ["", address.replace(/^\/$/, "")];
  if (hosts && path === undefined) throw new BadUrl("needs a / after the host, and then the database's name.");
  if (path?.includes("/")) throw new BadUrl("has too many slashes. Write jdbc:postgresql://host:5432/database.");
  const options = readOptions(query, formDecode);
  return {
    dialect: "postgres",
    ...readFirstHost(hosts),
    database: readDatabaseName(path, formDecode),
    credentials: credentialsIn(options),
    tls: pgjdbcTls(options),
    timeZone: zoneIn(options),
    caFile: options("sslrootcert") || undefined,
    schema: options("currentSchema") || undefined,
    preparedStatements: options("prepareThreshold") === "0" ? false : undefined,
  };
}

function afterSlashes(rest: string, engine: string): string {
  if (!FAILOVER_MODE.test(rest)) throw new BadUrl(`must look like jdbc:${engine}://host:3306/database.`);
  return rest.replace(FAILOVER_MODE, "");
}

function connectorJ(rest: string): Location {
  const whole = afterSlashes(rest, "mysql");
  const [address, query] = cut(cut(whole, "#")[0], "?");
  refuseCutPassword(whole, address);
  const [authority, path] = cut(address, "/");
  const [credentials, hosts] = readUserInfo(authority, formDecode);
  const [ofHost, ofUrl] = [readHostOptions(hosts), readOptions(query, formDecode)];
  return {
    dialect: "mysql",
    database: readDatabaseName(path, formDecode),
    ...readFirstHost(hosts),
    credentials: { user: ofHost("user") ?? credentials.user, password: ofHost("password") ?? credentials.password },
    fallbackCredentials: credentialsIn(ofUrl),
    tls: connectorJTls((name) => ofHost(name) ?? ofUrl(name)),
    timeZone: zoneIn(ofHost) ?? zoneIn(ofUrl),
  };
}

function mariadb(rest: string): Location {
  const [address, query] = cut(afterSlashes(rest, "mariadb"), "?");
  refuseUserInfo(address);
  const [hosts, path] = cut(address, "/");
  const options = readOptions(query, verbatim);
  return {
    dialect: "mysql",
    ...readFirstHost(hosts),
    database: readDatabaseName(path, verbatim),
    credentials: credentialsIn(options),
    tls: mariadbTls(options),
    timeZone: zoneIn((name) => options(name)?.replace(/%2F/gi, "/").replace(/%2B/gi, "+").replace(/%3A/gi, ":")),
    defaultTls: "disable",
    caFile: options("serverSslCert") || undefined,
  };
}

function plainUrl(dialect: DialectName, rest: string): Location {
  const [address, query] = cut(cut(rest, "#")[0], "?");
  refuseCutPassword(rest, address);
  const [authority, path] = cut(address, "/");
  const [credentials, hosts] = readUserInfo(authority, percentDecode);
  const options = readOptions(query, percentDecode);
  const caFile = options("sslrootcert") || options("ssl-ca") || undefined;
  return {
    dialect,
    database: readDatabaseName(path, percentDecode),
    ...readFirstHost(hosts || [options("host") ?? "", options("port")].filter((part) => part !== undefined).join(":")),
    credentials: { user: credentials.user || options("user"), password: credentials.password || options("password") },
    tls: plainUrlTls(options),
    timeZone: zoneIn(options),
    caFile: caFile === "system" ? undefined : caFile,
    schema: (dialect === "postgres" && (options("currentSchema") || options("schema"))) || undefined,
    preparedStatements: options("pgbouncer") === "true" ? false : undefined,
  };
}

const JDBC_DRIVERS = new Map([
  ["postgresql", pgjdbc],
  ["mysql", connectorJ],
  ["mariadb", mariadb],
]);

function unsupported(engine: string): BadUrl {
  if (engine === "mysql+srv")
    return new BadUrl("uses mysql+srv, but SRV records are not looked up. Name the host itself.");
  return new BadUrl(`is for ${engine}, which is not supported. Use postgresql, mysql or mariadb.`);
}

/** Reads a JDBC URL as its Java driver does, or an ordinary `postgres://` or `mysql://` one. Throws BadUrl. */
export function parseDatabaseUrl(url: string): Location {
  if (/^jdbc:/i.test(url)) {
    const wrapped = url.slice("jdbc:".length);
    const [engine, rest] = cut(wrapped.replace(WRAPPERS, ""), ":");
    const parse = JDBC_DRIVERS.get(engine.toLowerCase());
    const logSql = /log4jdbc|p6spy/i.test(WRAPPERS.exec(wrapped)?.[0] ?? "") || undefined;
    if (parse && rest !== undefined) return { ...parse(rest), logSql };
    if (rest !== undefined && /^[\w+-]+$/.test(engine)) throw unsupported(engine);
  } else {
    const [scheme, rest] = cut(url, "://");
    if (rest !== undefined && /^postgres(ql)?$/i.test(scheme)) return plainUrl("postgres", rest);
    if (rest !== undefined && /^(mysql2?|mariadb)$/i.test(scheme)) return plainUrl("mysql", rest);
    if (rest !== undefined && /^[\w+-]+$/.test(scheme)) throw unsupported(scheme);
  }
  if (/^["']/.test(url)) throw new BadUrl("starts with a quotation mark. Remove the quotes around it.");
  throw new BadUrl(
    "must look like jdbc:postgresql://host/database, jdbc:mysql://host/database or postgres://host/database.",
  );
}
