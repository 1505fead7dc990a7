import type { ResourceModel } from "../../model/model.js";
import type { TableRef } from "../../model/table-ref.js";
import { selectTexts } from "../catalog/select-texts.js";
import type { Executor } from "../database.js";
import type { Dialect } from "../dialects/dialect.js";
import { sql, sqlText } from "../sql.js";
import { counterGenerator } from "./counter.js";
import type { Generator } from "./generator.js";
import { mariadbSequence } from "./mariadb-sequence.js";
import { postgresSequence, sequenceOfColumn } from "./postgres-sequence.js";
import { sourceRef } from "./source-ref.js";

export function sequenceGenerator(dialect: Dialect, sequence: TableRef): Generator {
  return dialect.name === "mysql" ? mariadbSequence(sequence) : postgresSequence(sql`${dialect.table(sequence)}`);
}

/** Undefined where the ids come from no generator, or from MySQL's own, which follows the rows. */
export function generatorOf(dialect: Dialect, resource: ResourceModel): Generator | undefined {
  const { idSource, table, key, existing } = resource;
  const source = sourceRef(resource);
  if (idSource.kind === "counter" && source) return counterGenerator(source, idSource.counter);
  // On MySQL, Haricot makes a table's key auto_increment in place of a sequence.
  if (dialect.name === "mysql" && !existing) return undefined;
  if (source) return sequenceGenerator(dialect, source);
  if (dialect.name === "mysql" || idSource.kind !== "database") return undefined;
  return postgresSequence(sequenceOfColumn(dialect, table, key.soleField.column));
}

/** Undefined for a table with no rows. */
export async function largestId(db: Executor, table: TableRef, column: string): Promise<bigint | undefined> {
  const largest = sqlText`max(${db.dialect.quote(column)})`;
  const [row] = await selectTexts(db, { largest }, sqlText`from ${db.dialect.table(table)}`);
  return row?.largest ? BigInt(row.largest) : undefined;
}
