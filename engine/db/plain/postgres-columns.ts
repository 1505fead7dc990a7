import type { Row } from "../database.js";
import type { ResultColumn, ValueKind } from "./statement.js";

/** Each type's name, id, and the id of its array. These are the same in every database. */
const BUILT_IN_TYPES: readonly (readonly [name: string, id: number, arrayId: number, kind: ValueKind])[] = [
  ["bool", 16, 1000, "boolean"],
  ["bytea", 17, 1001, "bytes"],
  ["name", 19, 1003, "text"],
  ["int8", 20, 1016, "bigint"],
  ["int2", 21, 1005, "integer"],
  ["int4", 23, 1007, "integer"],
  ["text", 25, 1009, "text"],
  ["json", 114, 199, "json"],
  ["float4", 700, 1021, "float"],
  ["float8", 701, 1022, "float"],
  ["bpchar", 1042, 1014, "char"],
  ["varchar", 1043, 1015, "text"],
  ["date", 1082, 1182, "date"],
  ["time", 1083, 1183, "time"],
  ["timestamp", 1114, 1115, "timestamp"],
  ["timestamptz", 1184, 1185, "instant"],
  ["interval", 1186, 1187, "interval"],
  ["timetz", 1266, 1270, "time"],
  ["numeric", 1700, 1231, "decimal"],
  ["uuid", 2950, 2951, "text"],
  ["jsonb", 3802, 3807, "json"],
];

/** What JDBC calls an integer column that a sequence fills. */
const SERIALS = new Map([
  ["smallserial", "int2"],
  ["serial", "int4"],
  ["bigserial", "int8"],
]);

type ColumnType = Pick<ResultColumn, "kind" | "isArray">;

/** By the name that the Data API gives: `int4`, `_int4` for its array, or `"sales"."_mood"`. */
export function postgresTypeNamed(typeName: string): ColumnType {
  const name = SERIALS.get(typeName) ?? typeName.replace(/^_/, "");
  return { kind: BUILT_IN_TYPES.find(([own]) => own === name)?.[3] ?? "text", isArray: /^(".*"\.")?_/.test(typeName) };
}

/** A column as the server describes it. For a domain it gives the type under it. */
export interface DescribedField {
  readonly name: string;
  readonly dataTypeID: number;
}

/** Which of some types are arrays, and of what, through any domains. An array of boxes has semicolons, and stays text. */
const elementsOf = (ids: readonly number[]): string => `
  with recursive elements (id, element) as (
    select oid, typelem from pg_catalog.pg_type where oid in (${ids.join()}) and typcategory = 'A' and typdelim = ','
    union all select id, typbasetype from elements join pg_catalog.pg_type on oid = element and typtype = 'd')
  select id, element from elements join pg_catalog.pg_type on oid = element and typtype <> 'd'`;

/** One session's knowledge of types. The catalog is asked once about each that is not built in. */
export class PostgresColumns {
  readonly #types = new Map<number, ColumnType>(
    BUILT_IN_TYPES.flatMap(([, id, arrayId, kind]): [number, ColumnType][] => [
      [id, { kind }],
      [arrayId, { kind, isArray: true }],
    ]),
  );

  constructor(private readonly select: (text: string) => Promise<readonly Row[]>) {}

  async of(fields: readonly DescribedField[]): Promise<ResultColumn[]> {
    const unknown = fields.map(({ dataTypeID }) => dataTypeID).filter((id) => !this.#types.has(id));
    const arrays = unknown.length > 0 ? await this.select(elementsOf(unknown)) : [];
    for (const id of unknown) this.#types.set(id, { kind: "text" });
    for (const [id, element] of arrays) {
      const inner = this.#types.get(Number(element));
      this.#types.set(Number(id), { kind: inner && !inner.isArray ? inner.kind : "text", isArray: true });
    }
    return fields.map(({ name, dataTypeID }) => ({ name, kind: "text", ...this.#types.get(dataTypeID) }));
  }
}
