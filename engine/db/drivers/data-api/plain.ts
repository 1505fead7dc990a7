// The application's own SQL over the Data API. It may write, so it is sent once, and a large result is not read in pieces.
import type { ArrayValue, ColumnMetadata, ExecuteStatementResponse, Field } from "@aws-sdk/client-rds-data";
import { DatabaseError } from "../../database-error.js";
import type { Dialect } from "../../dialects/dialect.js";
import { arrayLiteral } from "../../dialects/postgres-forms.js";
import { mysqlColumn } from "../../plain/mysql-columns.js";
import { postgresTypeNamed } from "../../plain/postgres-columns.js";
import { postgresZone, withMysqlSettings } from "../../plain/session-zone.js";
import { bytesAsText, type PlainResult, type PlainStatement, type ResultColumn } from "../../plain/statement.js";
import { raw, sql, unchecked } from "../../sql.js";
import type { Cluster } from "./cluster.js";
import { ResultTooLarge } from "./failures.js";
import { fitsOneRequest, type Run, textOf } from "./statement.js";

type Work = (run: Run) => Promise<ExecuteStatementResponse>;

/** A transaction: the caller's, or one that is begun for the work. */
export interface Route {
  readonly isOpen: boolean;
  readonly onOneConnection: (work: Work) => Promise<ExecuteStatementResponse>;
}

const TO_TEXT = "Cast that column to text.";
const IN_PAGES = "Select fewer rows at a time, with a limit, and long values in parts.";
const refused = (message: string): DatabaseError => new DatabaseError("other", message, { hasRun: true });

function arrayText(array: ArrayValue): string {
  if (array.longValues?.some((value) => value !== null && !Number.isSafeInteger(value)))
    throw refused("The Data API rounds the large numbers in an array. Cast that column to text[].");
  const values = array.stringValues ?? array.longValues ?? array.doubleValues ?? array.booleanValues ?? [];
  return arrayLiteral(values.map((value) => (value === null ? null : String(value))));
}

function valueOf(field: Field, dialect: Dialect): string | null {
  if (field.blobValue) return bytesAsText(field.blobValue);
  return field.arrayValue ? arrayText(field.arrayValue) : textOf(field, dialect);
}

function columnOf(metadata: ColumnMetadata, dialect: Dialect): ResultColumn {
  const { name: column = "", label: name = column, typeName = "", precision: length = 0, tableName = "" } = metadata;
  if (typeName.toUpperCase() === "BIT" && length > 1)
    throw refused(`The Data API gives the bits of ${name} as one boolean. ${TO_TEXT} On MySQL, select bin(${name}).`);
  if (dialect.name === "postgres") return { name, ...postgresTypeNamed(typeName) };
  return mysqlColumn({ name, typeName: typeName.toUpperCase(), length, table: tableName, column });
}

function resultOf(response: ExecuteStatementResponse, dialect: Dialect): PlainResult {
  const { columnMetadata = [], records = [], generatedFields: [key] = [] } = response;
  return {
    columns: columnMetadata.map((metadata) => columnOf(metadata, dialect)),
    rows: records.map((record) => record.map((field) => valueOf(field, dialect))),
    affected: response.numberOfRecordsUpdated ?? 0,
    insertId: (key && textOf(key, dialect)) ?? undefined,
  };
}

const CURRENT_ZONE = "select current_setting('TimeZone')";
const ownZones = new WeakMap<Cluster, string>();

/** The zone that the cluster's parameter group gives a session. It is asked for once. */
async function zoneOf(cluster: Cluster, route: Route): Promise<string> {
  const known = ownZones.get(cluster);
  if (known !== undefined) return known;
  const { records } = await (route.isOpen
    ? route.onOneConnection((run) => run(raw(CURRENT_ZONE)))
    : cluster.execute({ sql: CURRENT_ZONE }, { repeatable: true }));
  const zone = records?.[0]?.[0]?.stringValue ?? "UTC";
  ownZones.set(cluster, zone);
  return zone;
}

async function send(cluster: Cluster, statement: PlainStatement, route: Route): Promise<ExecuteStatementResponse> {
  const isMysql = cluster.dialect.name === "mysql";
  const text = isMysql ? withMysqlSettings(statement) : statement.text;
  const zone = postgresZone(statement.timeZone);
  const ownZone = !isMysql && (statement.usesTime || zone !== "UTC") ? await zoneOf(cluster, route) : zone;
  // The Data API's JDBC driver would take the operator for a parameter, so it is not shown the text.
  const options = { includeResultMetadata: true, outOfSight: statement.hasQuestionMark };
  const whole = { sql: text, includeResultMetadata: true };
  if (!route.isOpen && ownZone === zone && !options.outOfSight && fitsOneRequest(whole)) return cluster.execute(whole);

  return route.onOneConnection(async (run) => {
    const setZone = (name: string): unknown =>
      ownZone === zone || run(sql`select set_config('TimeZone', ${name}, true)`);
    await setZone(zone);
    const response = await run(raw(unchecked(text)), options);
    if (route.isOpen) await setZone(ownZone);
    return response;
  });
}

export async function runPlain(cluster: Cluster, statement: PlainStatement, route: Route): Promise<PlainResult> {
  try {
    return resultOf(await send(cluster, statement, route), cluster.dialect);
  } catch (error) {
    if (error instanceof ResultTooLarge) throw refused(`${error.message} ${IN_PAGES}`);
    const reason = error instanceof DatabaseError && /^UnsupportedResultException: (.*)/.exec(error.message)?.[1];
    throw reason ? refused(`The Data API cannot return this result. ${reason} ${TO_TEXT}`) : error;
  }
}
