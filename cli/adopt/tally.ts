// How much of a database the classes serve.
import type { LiveTable } from "../../engine/db/catalog/catalog.js";
import { tableName } from "../../engine/model/table-ref.js";
import type { Finding } from "./declarations.js";

interface Share {
  readonly mapped: number;
  readonly all: number;
}

export interface Tally {
  readonly tables: Share;
  readonly columns: Share;
}

/** `isLeftOut` is for the columns that an earlier class does not declare, of which there is no finding. */
export function tallyOf(
  tables: readonly LiveTable[],
  findings: readonly Finding[],
  isLeftOut: (table: LiveTable, column: string) => boolean,
): Tally {
  const unmapped = new Set(findings.flatMap(({ kind, subject }) => (kind === "unmapped" ? subject : [])));
  const mapped = tables.filter((table) => !unmapped.has(tableName(table)));
  const columns = mapped.flatMap((table) =>
    table.columns.filter(({ name }) => !unmapped.has(`${tableName(table)}.${name}`) && !isLeftOut(table, name)),
  );
  return {
    tables: { mapped: mapped.length, all: tables.length },
    columns: { mapped: columns.length, all: tables.flatMap((table) => table.columns).length },
  };
}
