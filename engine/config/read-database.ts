import { type CommonSettings, readTcp } from "./read-tcp.js";
import { readTimeZone } from "./read-time-zone.js";
import type { DataApiSettings, DatabaseSettings, DialectName, Settings } from "./settings.js";
import type { Given, VariableReader } from "./variable-reader.js";

/** Each is of use only beside the variable that says where the database is. */
const INCOMPLETE = [
  ["DB_SECRET_ARN", "DB_CLUSTER_ARN"],
  ["DB_PASSWORD_SECRET_ARN", "JDBC_CONNECTION_STRING"],
  ["RDS_DB_NAME", "RDS_HOSTNAME"],
] as const;

function dialectNamed(name: string): DialectName | undefined {
  if (/^(aurora-)?postgres(ql)?$/i.test(name)) return "postgres";
  return /^((aurora-)?mysql|mariadb)$/i.test(name) ? "mysql" : undefined;
}

function readDataApi(read: VariableReader, cluster: Given, common: CommonSettings): DataApiSettings {
  const secret = read.arn("DB_SECRET_ARN", "secretsmanager", "secret");
  const name = read.text("DB_NAME");
  if (!secret) read.problems.push(`${cluster.origin} needs DB_SECRET_ARN, the secret with the database's credentials.`);
  if (!name) read.problems.push(`${cluster.origin} needs DB_NAME, the name of the database in the cluster.`);
  read.take("database.driver", cluster);
  return {
    driver: "data-api",
    dialect: read.take("database.dialect", common.engine, "postgres"),
    clusterArn: read.take("database.clusterArn", cluster, ""),
    secretArn: read.take("database.secretArn", secret, ""),
    database: read.take("database.database", name, ""),
    logSql: read.take("database.logSql", common.logSql, false),
    statementTimeoutMs: common.statementTimeoutMs,
    // API Gateway gives up after 30 seconds, and the caller should get our 503 before that.
    resumeTimeoutMs: read.take("database.resumeTimeoutMs", read.duration("DB_RESUME_TIMEOUT_SECONDS", 0, 900), 25_000),
    ...readTimeZone(read),
  };
}

/** Undefined only when a problem has been noted. */
export function readDatabase(
  read: VariableReader,
  { onLambda, dataDir }: Pick<Settings, "onLambda" | "dataDir">,
): DatabaseSettings | undefined {
  const timeout = read.duration("DB_STATEMENT_TIMEOUT_SECONDS", 0.1, 86_400);
  const common: CommonSettings = {
    onLambda,
    engine: read.parsed("DB_ENGINE", "postgres or mysql", dialectNamed),
    logSql: read.flag("DB_LOG_SQL"),
    statementTimeoutMs: read.take("database.statementTimeoutMs", timeout, 15_000),
  };

  const cluster = read.arn("DB_CLUSTER_ARN", "rds", "cluster");
  if (cluster) return readDataApi(read, cluster, common);

  const url = read.text("JDBC_CONNECTION_STRING") ?? read.text("SPRING_DATASOURCE_URL") ?? read.text("DATABASE_URL");
  if (url || read.text("RDS_HOSTNAME")) return readTcp(read, url, common);

  for (const [name, needed] of INCOMPLETE) {
    const stray = read.text(name);
    if (stray) read.problems.push(`${stray.origin} is set, but ${needed} is not. Set both, or neither.`);
  }
  if (onLambda) {
    read.problems.push(
      "No database is named, and the embedded one cannot run on Lambda. Set JDBC_CONNECTION_STRING, or DB_CLUSTER_ARN, DB_SECRET_ARN and DB_NAME.",
    );
  }
  return {
    driver: "embedded",
    dialect: "postgres",
    dataDir: read.take("database.dataDir", read.text("DATA_DIR"), dataDir),
    logSql: read.take("database.logSql", common.logSql, false),
    statementTimeoutMs: common.statementTimeoutMs,
    ...readTimeZone(read),
  };
}
