import pg from "pg";
import { bindNames } from "./named-parameters.js";
import {
  ApiError,
  type Backend,
  type Column,
  decimalField,
  doubleOf,
  type Field,
  longField,
  type Outcome,
  type Parameter,
  type ResultOptions,
  unsupportedType,
} from "./protocol.js";

const TYPE_NAMES = new Map<number, string>([
  ...Object.entries(pg.types.builtins).map(([name, oid]) => [oid as number, name.toLowerCase()] as const),
  [19, "name"],
]);
const TEXTUAL = new Set("date time timestamp text bpchar varchar name json jsonb uuid inet cidr enum".split(" "));
const TEXT_ARRAY = 1009;
const FIRST_USER_OID = 16_384;
const CASTS = { booleanValue: "boolean", longValue: "bigint", doubleValue: "float8", blobValue: "bytea" };
const AS_TEXT = { getTypeParser: () => (text: string) => text };

/** An array's name is that of its elements after an underscore. Every type that a user has made passes for an enum. */
async function typeNameOf(client: pg.PoolClient, oid: number): Promise<string> {
  if (TYPE_NAMES.has(oid)) return TYPE_NAMES.get(oid)!;
  const [{ typname, typcategory }] = (await client.query("select * from pg_type where oid = $1", [oid])).rows;
  return oid < FIRST_USER_OID ? typname : typcategory === "A" ? "_enum" : "enum";
}

function readerOf(typeName: string, options: ResultOptions): (text: string) => Field {
  if (TEXTUAL.has(typeName)) return (text) => ({ stringValue: text });
  if (typeName === "timestamptz") return (text) => ({ stringValue: inUtc(text) });
  if (typeName === "bool") return (text) => ({ booleanValue: text === "t" });
  if (typeName === "bytea") return (text) => ({ blobValue: Buffer.from(text.slice(2), "hex").toString("base64") });
  if (typeName === "numeric") return (text) => decimalField(text, options);
  if (/^int[248]$/.test(typeName)) return (text) => longField(text, options);
  if (/^float[48]$/.test(typeName)) return (text) => ({ doubleValue: doubleOf(text) });
  if (!typeName.startsWith("_") || typeName === "_bytea") throw unsupportedType(typeName.toUpperCase());
  // Nothing says that the options reach into an array.
  const element = readerOf(typeName.slice(1), {});
  const [key] = Object.keys(element("0"));
  return (text) => {
    const texts = pg.types.getTypeParser(TEXT_ARRAY as number)(text);
    if (texts.some(Array.isArray)) {
      throw new ApiError("UnsupportedResultException", "The result contains a multidimensional array.");
    }
    return { arrayValue: { [`${key}s`]: texts.map((one) => (one === null ? null : element(one)[key])) } };
  };
}

/** In UTC and with no offset, whatever the session's zone. */
function inUtc(text: string): string {
  const [, day, time, fraction = "", offset] = /^(\d{4}\S+) ([\d:]+)(\.\d+)?([-+]\d\d(?::\d\d)?)$/.exec(text) ?? [];
  if (!offset) return text.replace("+00", "");
  return new Date(`${day}T${time}${offset.padEnd(6, ":00")}`).toISOString().slice(0, 19).replace("T", " ") + fraction;
}

// The detail line is left out: nothing says that AWS passes it on.
function rethrow(error: any): never {
  if (!error.severity) throw new ApiError("DatabaseUnavailableException");
  throw new ApiError("DatabaseErrorException", `${error.severity}: ${error.message}; SQLState: ${error.code}`);
}

async function run(
  client: pg.PoolClient,
  sql: string,
  parameters: Parameter[],
  options: ResultOptions,
): Promise<Outcome> {
  const values: unknown[] = [];
  // Each use of a name is a parameter of its own, as in JDBC, and each has a type, which `pg` would leave open.
  const text = bindNames("postgres", sql, parameters, ({ value, typeHint }) => {
    const [[key, given]] = Object.entries(value);
    if (key === "isNull") return "null";
    values.push(key === "blobValue" ? Buffer.from(given, "base64") : given);
    const type = key === "stringValue" ? (typeHint?.replace("JSON", "jsonb") ?? "text") : CASTS[key];
    return `($${values.length}::${type})`;
  });
  const query = { text, values, rowMode: "array", types: AS_TEXT, queryMode: "extended" };
  const { fields, rows, rowCount, command } = await client.query(query as pg.QueryArrayConfig).catch(rethrow);
  if (fields.length === 0) return { updated: command === "SELECT" ? 0 : (rowCount ?? 0), generatedFields: [] };

  const columns: Column[] = [];
  for (const { name, dataTypeID } of fields)
    columns.push({ name, label: name, typeName: await typeNameOf(client, dataTypeID) });
  const readers = columns.map(({ typeName }) => readerOf(typeName, options));
  const records = rows.map((row) =>
    row.map((cell, index) => (cell === null ? { isNull: true } : readers[index](cell))),
  );
  return { result: { columns, records }, updated: 0, generatedFields: [] };
}

export function postgresBackend(url: URL): Backend {
  const pools = new Map<string, pg.Pool>();
  const configOf = (database: string) => ({
    host: url.hostname,
    port: Number(url.port || 5432),
    user: decodeURIComponent(url.username),
    password: decodeURIComponent(url.password),
    database,
    options: "-c timezone=UTC",
  });

  function poolOf(database: string): pg.Pool {
    if (!pools.has(database)) {
      const pool = new pg.Pool({ ...configOf(database), max: 20, idleTimeoutMillis: 2_000 });
      // A test may drop the database under an open connection; the next statement reports it.
      pool.on("error", () => {}).on("connect", (client) => client.on("error", () => {}));
      pools.set(database, pool);
    }
    return pools.get(database)!;
  }

  return {
    async connect(database = "postgres") {
      const client = await poolOf(database).connect().catch(rethrow);
      return {
        run: (sql, parameters = [], options = {}) => run(client, sql, parameters, options),
        async cancel() {
          const other = new pg.Client(configOf(database));
          await other.connect();
          await other.query("select pg_cancel_backend($1)", [(client as any).processID]).finally(() => other.end());
        },
        async release(wipe) {
          try {
            if (wipe) await client.query("discard all");
            client.release();
          } catch {
            // DISCARD fails in an open transaction, and then the connection is thrown away instead.
            client.release(true);
          }
        },
      };
    },
    async close() {
      await Promise.all([...pools.values()].map((pool) => pool.end()));
    },
  };
}
