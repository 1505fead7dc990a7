// The `using` clause with which a column gets another type.
import type { Storage } from "../../catalog/catalog.js";
import { postgres } from "../../dialects/postgres.js";
import type { ColumnDefinition } from "./ddl.js";

const isNumeric = ({ kind }: Storage["type"]): boolean => kind === "integer" || kind === "decimal" || kind === "float";

/** Within a kind no `using` is needed, and widening text then rewrites no row. */
export function conversion(from: Storage, to: ColumnDefinition): string {
  const [before, after] = [from.type.kind, to.type.kind];
  const column = postgres.quote(to.name);
  if (from.type.kind === "array" && to.type.kind === "array") {
    if (from.type.element.kind === to.type.element.kind) return ` using cast(${column} as ${to.sqlType})`;
    const texts = `cast(${column} as text[])`;
    return ` using cast(${isNumeric(to.type.element) ? `cast(${texts} as numeric[])` : texts} as ${to.sqlType})`;
  }
  if (before === after || (before === "varchar" && after === "text")) return "";
  if (before === "date" && after === "timestamp") return ` using cast(${column} as timestamp) at time zone 'UTC'`;
  if (before === "timestamp" && after === "date") return ` using cast(${column} at time zone 'UTC' as date)`;
  const numeric = isNumeric(to.type);
  if (before === "boolean" && numeric) return ` using cast(${column} as integer)`;
  if (before === "timestamp") return ` using cast(cast(${column} at time zone 'UTC' as text) as ${to.sqlType})`;
  const asText = `cast(${column} as text)`;
  if (after === "timestamp") return ` using cast(${asText} as timestamp) at time zone 'UTC'`;
  return ` using cast(${numeric ? `cast(${asText} as numeric)` : asText} as ${to.sqlType})`;
}
