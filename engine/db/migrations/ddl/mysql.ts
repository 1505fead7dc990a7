// DDL that MySQL 8 and MariaDB 10.11 both accept.
import type { ColumnType } from "../../../model/field-type.js";
import type { Catalog, Storage } from "../../catalog/catalog.js";
import { mysqlLiteral, parseMysqlType } from "../../catalog/mysql-types.js";
import { mysql } from "../../dialects/mysql.js";
import { sqlText, unchecked } from "../../sql.js";
import type { ColumnDefinition, Ddl } from "./ddl.js";

const TYPE_NAMES: Partial<Record<ColumnType["kind"], string>> = {
  text: "longtext",
  integer: "int",
  float: "double",
  boolean: "tinyint(1)",
  timestamp: "datetime(3)",
  uuid: "char(36)",
  time: "time(6)",
  binary: "longblob",
  set: "longtext",
  array: "json",
};
const BINARY_UUID = "binary(16)";
const COLLATED: readonly ColumnType["kind"][] = ["varchar", "enum", "text", "uuid", "set"];

const { quote, table: quoteTable } = mysql;

function sqlTypeOf(type: ColumnType): string {
  if (type.kind === "varchar" || type.kind === "enum") return `varchar(${type.length})`;
  if (type.kind === "decimal" || type.kind === "numeric") return `decimal(${type.precision},${type.scale})`;
  if (type.kind === "uuid" && type.binary) return BINARY_UUID;
  if (type.kind === "binary" && type.length !== undefined) return `varbinary(${type.length})`;
  if (type.kind === "bits") return `bit(${type.length})`;
  return TYPE_NAMES[type.kind] ?? type.kind;
}

function storage(sqlType: string, collation?: string): Storage {
  return { sqlType, collation, type: parseMysqlType(sqlType) };
}

function define({ name, sqlType, collation, nullable, identity, defaultSql, comment }: ColumnDefinition): string {
  const type = collation ? `${sqlType} collate ${collation}` : sqlType;
  const filling = identity ? " auto_increment" : defaultSql ? ` default ${defaultSql}` : "";
  return `${quote(name)} ${type} ${nullable ? "null" : "not null"}${filling} comment ${mysqlLiteral(comment.replaceAll("\\", "/"))}`;
}

/** InnoDB counts only in a column that an index starts with. */
function counterIndex(columns: readonly ColumnDefinition[], primaryKey: readonly string[]): string {
  const counter = columns.find(({ identity, name }) => identity && name !== primaryKey[0]);
  return counter ? `,\n  key (${quote(counter.name)})` : "";
}

export function mysqlDdl({ exact, ignoreCase }: Catalog["collations"]): Ddl {
  const collationOf = (type: ColumnType): string | undefined => {
    if (type.kind === "varchar" && type.ignoreCase) return ignoreCase;
    return COLLATED.includes(type.kind) && sqlTypeOf(type) !== BINARY_UUID ? exact : undefined;
  };
  return {
    transactional: false,
    rigidForeignKeys: true,
    lowersIndexes: false,
    indexesEndOnKey: true,
    limits: { rowBytes: 65_535, keyBytes: 3_072, overflowType: storage("text") },
    now: "utc_timestamp(3)",
    // LOCK TABLES would stay with the connection. This takes the same lock as any change, and InnoDB then ignores it.
    lockTable: (table) => `alter table ${quoteTable(table)} enable keys`,

    storageOf: (type) => storage(sqlTypeOf(type), collationOf(type)),
    literal(value, { type, sqlType }) {
      if (type.kind === "bits") return unchecked(`b'${value.replace(/[^01]/g, "")}'`);
      if (type.kind === "binary") {
        const bytes =
          sqlType === BINARY_UUID ? Buffer.from(value.replaceAll("-", ""), "hex") : Buffer.from(value, "base64");
        return unchecked(`(unhex('${bytes.toString("hex")}'))`);
      }
      if (type.kind === "boolean") return sqlText`${Number(value)}`;
      if (type.kind !== "text" && type.kind !== "json") return mysqlLiteral(value);
      // These types take a default only as an expression, which the server keeps as text and reads again.
      const isPlain = /^[ -[\]-~]*$/.test(value) && !value.includes("'");
      const hex = Buffer.from(value).toString("hex");
      return unchecked(isPlain ? `('${value}')` : `(convert(unhex('${hex}') using utf8mb4))`);
    },
    matches: (text, pattern) => sqlText`${text} regexp ${mysqlLiteral(pattern)}`,
    isNotJson: (text) => sqlText`not json_valid(${text})`,
    compared(expression, { collation }) {
      if (!collation) return expression;
      // Both names come from the catalog.
      const [characterSet, name] = [unchecked(collation.replace(/_.*/, "")), unchecked(collation)];
      return sqlText`convert(${expression} using ${characterSet}) collate ${name}`;
    },

    createTable: (table, columns, primaryKey, comment) => [
      `create table ${quoteTable(table)} (\n  ${columns.map(define).join(",\n  ")},\n  primary key (${primaryKey.map(quote).join(", ")})${counterIndex(columns, primaryKey)}\n)` +
        ` engine = InnoDB row_format = dynamic default charset = utf8mb4 collate = ${exact} comment = ${mysqlLiteral(comment)}`,
    ],
    renameTable: (from, to, comment) => [
      `alter table ${quoteTable(from)} rename to ${quoteTable(to)}` +
        (comment === undefined ? "" : `, comment = ${mysqlLiteral(comment.replaceAll("\\", "/"))}`),
    ],
    addColumn: (table, column) => [`alter table ${quoteTable(table)} add column ${define(column)}`],
    alterColumn: (table, _from, to) => [`alter table ${quoteTable(table)} modify column ${define(to)}`],
    makeList(table, from, to) {
      const [name, alter] = [quote(to.name), `alter table ${quoteTable(table)} modify column`];
      const roomy = { ...to, ...storage("longtext", exact) };
      // A run that was stopped has left a longtext, with some of its values converted.
      const pending = from.sqlType === roomy.sqlType ? ` and not (json_valid(${name}) and ${name} like '[%')` : "";
      return [
        `${alter} ${define(roomy)}`,
        `update ${quoteTable(table)} set ${name} = json_array(${name}) where ${name} is not null${pending}`,
        `${alter} ${define(to)}`,
      ];
    },
    createIndex(table, { name, unique, parts }) {
      const list = parts.map(({ column, prefix }) => quote(column) + (prefix ? `(${prefix})` : ""));
      return `create ${unique ? "unique " : ""}index ${quote(name)} on ${quoteTable(table)} (${list.join(", ")})`;
    },
    renameIndex: (table, from, to) => `alter table ${quoteTable(table)} rename index ${quote(from)} to ${quote(to)}`,
    dropIndex: (table, name) => `drop index ${quote(name)} on ${quoteTable(table)}`,
    dropForeignKey: (table, name) => `alter table ${quoteTable(table)} drop foreign key ${quote(name)}`,
  };
}
