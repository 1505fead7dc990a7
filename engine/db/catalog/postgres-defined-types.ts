// Domains, enums, and arrays of them: the types whose names do not say what they hold.
import type { Executor } from "../database.js";
import { raw, sql } from "../sql.js";
import type { LiveColumn, StoredType } from "./catalog.js";
import { parsePostgresType } from "./postgres-types.js";
import { selectTexts } from "./select-texts.js";

/** On `pg_type y`. */
export const IS_DEFINED = `(y.typtype in ('d', 'e')
  or y.typlen = -1 and exists (select 1 from pg_type z where z.oid = y.typelem and z.typtype in ('d', 'e')))`;

const TYPE = {
  id: "y.oid",
  kind: "y.typtype",
  inner: "case when y.typtype = 'd' then y.typbasetype else y.typelem end",
  innerName: "format_type(case when y.typtype = 'd' then y.typbasetype else y.typelem end, y.typtypmod)",
  required: "y.typnotnull",
  choices: "(select json_agg(enumlabel order by enumsortorder) from pg_enum where enumtypid = y.oid)",
} as const;

interface Resolved extends Pick<LiveColumn, "sqlType" | "type" | "domain"> {
  /** A domain refuses null. */
  readonly required?: boolean;
}

/** Takes a type's oid and its name as DDL spells it. */
export type ResolveType = (id: string | null, sqlType: string) => Resolved;

export const resolvePlainType: ResolveType = (_id, sqlType) => ({ sqlType, type: parsePostgresType(sqlType) });

export async function readDefinedTypes(db: Executor): Promise<ResolveType> {
  const rows = await selectTexts(db, TYPE, sql`from pg_type y where ${raw(IS_DEFINED)}`);
  const defined = new Map(rows.map((row) => [row.id, row]));
  const resolve: ResolveType = (id, sqlType) => {
    const row = defined.get(id);
    if (!row) return resolvePlainType(id, sqlType);
    if (row.kind === "e")
      return { sqlType, type: { kind: "enum", values: JSON.parse(row.choices ?? "[]") as string[] } };
    const inner = resolve(row.inner, row.innerName ?? "");
    if (row.kind === "d") return { ...inner, domain: true, required: inner.required || row.required === "true" };
    const type: StoredType = inner.type.kind === "array" ? { kind: "other" } : { kind: "array", element: inner.type };
    return { sqlType: `${inner.sqlType}[]`, type };
  };
  return resolve;
}
