import mysql from "mysql2/promise";
import { bindNames } from "./named-parameters.js";
import {
  ApiError,
  type Backend,
  decimalField,
  type Field,
  longField,
  type Outcome,
  type Parameter,
  type ResultOptions,
  unsupportedType,
} from "./protocol.js";

const BINARY_CHARSET = 63;
/** Aurora is not strict unless its parameter group says so. MySQL's reset also goes back to the server's character set. */
const AS_ON_AURORA = "set names utf8mb4, sql_mode = ''";

const typeNameOf = (column: mysql.FieldPacket): string => mysql.Types[column.columnType!];

const JDBC_NAMES = {
  TINY: "TINYINT",
  SHORT: "SMALLINT",
  INT24: "MEDIUMINT",
  LONG: "INT",
  LONGLONG: "BIGINT",
  NEWDECIMAL: "DECIMAL",
};
const UNSIGNED_FLAG = 32;

/** As Connector/J has it, whose metadata the Data API passes on. MariaDB's JSON stands for MySQL's. */
function jdbcNameOf(column: mysql.FieldPacket): string {
  const [type, isBinary] = [typeNameOf(column), column.characterSet === BINARY_CHARSET];
  if ((column as any).extendedFormat === "json") return "JSON";
  if (type === "TINY" && column.columnLength === 1) return "BIT";
  if (/BLOB/.test(type)) return isBinary ? "BLOB" : "TEXT";
  if (/STRING/.test(type)) return isBinary ? "VARBINARY" : "VARCHAR";
  if (!(type in JDBC_NAMES)) return type;
  return JDBC_NAMES[type] + ((column.flags as number) & UNSIGNED_FLAG ? " UNSIGNED" : "");
}

function readerOf(column: mysql.FieldPacket, options: ResultOptions): (bytes: Buffer) => Field {
  const type = typeNameOf(column);
  if (type === "GEOMETRY") throw unsupportedType(type);
  if (type === "BIT") return (bytes) => ({ booleanValue: bytes.some(Boolean) });
  if (type === "TINY" && column.columnLength === 1) return (bytes) => ({ booleanValue: String(bytes) !== "0" });
  if (/^(TINY|SHORT|INT24|LONG|LONGLONG)$/.test(type)) return (bytes) => longField(String(bytes), options);
  if (/FLOAT|DOUBLE/.test(type)) return (bytes) => ({ doubleValue: Number(String(bytes)) });
  if (/DECIMAL/.test(type)) return (bytes) => decimalField(String(bytes), options);
  if (/BLOB|STRING|VARCHAR/.test(type) && column.characterSet === BINARY_CHARSET) {
    return (bytes) => ({ blobValue: bytes.toString("base64") });
  }
  return (bytes) => ({ stringValue: String(bytes) });
}

function rethrow(error: any): never {
  if (!error.sqlState) throw new ApiError("DatabaseUnavailableException");
  const message = `${error.sqlMessage}; Error code: ${error.errno}; SQLState: ${error.sqlState}`;
  throw new ApiError("DatabaseErrorException", message);
}

function literalOf({ value }: Parameter): string {
  const [[key, given]] = Object.entries(value);
  return mysql.escape(key === "isNull" ? null : key === "blobValue" ? Buffer.from(given, "base64") : given);
}

/** MariaDB has no SET_VAR hint, and says the same in a comment that MySQL skips. */
function withHintKept(sql: string): string {
  const setting = /^\s*(?:insert|update|delete) \/\*\+ SET_VAR\((.*?)\) \*\//.exec(sql)?.[1];
  return setting ? `/*M! set statement ${setting} for */ ${sql}` : sql;
}

/** The first result, which for a statement with no columns is its header. */
function query(connection: mysql.Connection, sql: string) {
  let labels: string[] | undefined;
  return new Promise<{ rows: any; fields?: mysql.FieldPacket[]; labels: string[] }>((resolve, reject) =>
    (connection as any).connection
      .query({ sql, rowsAsArray: true, typeCast: false }, (error, rows, fields) => {
        if (error) return reject(error);
        const hasSeveral = Array.isArray(fields?.[0]);
        resolve({ rows: hasSeveral ? rows[0] : rows, fields: hasSeveral ? fields[0] : fields, labels: labels! });
      })
      .on("fields", (fields: mysql.FieldPacket[] = []) => {
        labels ??= fields.map(({ name }) => name);
        // mysql2 hangs up on a name such as `__proto__`.
        for (const field of fields) field.name = "";
      }),
  );
}

async function run(
  connection: mysql.Connection,
  text: string,
  parameters: Parameter[],
  options: ResultOptions,
): Promise<Outcome> {
  const sql = withHintKept(bindNames("mysql", text, parameters, literalOf));
  const { rows, fields, labels } = await query(connection, sql).catch(rethrow);
  if (!fields) {
    // One key a row, and a number whatever `longReturnType` asks.
    const keys = String(rows.insertId) === "0" ? 0 : rows.affectedRows;
    const generatedFields = Array.from({ length: keys }, (_, index) => ({
      longValue: BigInt(rows.insertId) + BigInt(index),
    }));
    return { updated: rows.affectedRows, generatedFields };
  }
  const columns = fields.map((field, index) => ({
    name: field.orgName || labels[index],
    label: labels[index],
    typeName: jdbcNameOf(field),
    tableName: field.orgTable,
    precision: field.columnLength,
  }));
  const readers = fields.map((field) => readerOf(field, options));
  const records = rows.map((row) =>
    row.map((cell, index) => (cell === null ? { isNull: true } : readers[index](cell))),
  );
  return { result: { columns, records }, updated: 0, generatedFields: [] };
}

export function mysqlBackend(url: URL): Backend {
  const pools = new Map<string | undefined, mysql.Pool>();
  const server = {
    host: url.hostname,
    port: Number(url.port || 3306),
    user: decodeURIComponent(url.username),
    password: decodeURIComponent(url.password),
    charset: "utf8mb4",
    supportBigNumbers: true,
    bigNumberStrings: true,
  };

  return {
    async connect(database) {
      if (!pools.has(database)) {
        const pool = mysql.createPool({ ...server, database, connectionLimit: 20 });
        pool.pool.on("connection", (connection) => connection.query(AS_ON_AURORA, () => {}));
        pools.set(database, pool);
      }
      const connection = await pools.get(database)!.getConnection().catch(rethrow);
      return {
        run: (sql, parameters = [], options = {}) => run(connection, sql, parameters, options),
        async cancel() {
          const other = await mysql.createConnection(server);
          await other.query(`kill query ${connection.threadId}`).finally(() => other.end());
        },
        async release(wipe) {
          try {
            if (wipe) await connection.reset().then(() => connection.query(AS_ON_AURORA));
            connection.release();
          } catch {
            connection.destroy();
          }
        },
      };
    },
    async close() {
      await Promise.allSettled([...pools.values()].map((pool) => pool.end()));
    },
  };
}
