// Classes have no version number. Of two schemas, the newer is the one that this database met later, unless somebody
// has gone back to the other on purpose since.
import { tableId, type TableRef, tableWithId } from "../../model/table-ref.js";
import { selectTexts } from "../catalog/select-texts.js";
import type { Executor } from "../database.js";
import { ownTable } from "../own-values.js";
import { sql, type SqlText, sqlText, unchecked } from "../sql.js";
import type { OwnTableSpec } from "../tables.js";

export const HISTORY_TABLE: OwnTableSpec = {
  name: "haricot_migration",
  columns: [
    { name: "id", type: { kind: "integer" }, nullable: false, identity: true },
    { name: "format_version", type: { kind: "integer" }, nullable: false },
    { name: "fingerprint", type: { kind: "varchar", length: 64 }, nullable: false },
    { name: "description", type: { kind: "text" }, nullable: false },
    { name: "statements", type: { kind: "text" }, nullable: true },
    // Null while a change is under way.
    { name: "applied_at", type: { kind: "timestamp" }, nullable: true },
  ],
  primaryKey: ["id"],
  indexes: [],
};

export const HISTORY = ownTable(HISTORY_TABLE);

export const PUT_IN_FORCE = "Put this schema in force";
export const GO_BACK = "Go back to this schema";
const OWN_TABLES = "Put these system tables in force: ";

export const ownTablesNote = (fingerprint: string): string => OWN_TABLES + fingerprint;

const ELSEWHERE = "Tables in other schemas: ";

/** So that later runs still look at these tables once no class names their schema. */
export function elsewhereNote(tables: readonly TableRef[]): string | undefined {
  const ids = tables.filter(({ schema }) => schema !== undefined).map(tableId);
  return ids.length > 0 ? ELSEWHERE + JSON.stringify(ids) : undefined;
}

export type Standing =
  /** This database has never had it. */
  | "new"
  | "current"
  /** A newer schema has followed it. */
  | "superseded"
  /** Somebody has gone back from it on purpose. */
  | "withdrawn"
  /** It is the newest, but release 0.1.0 has started with an older one, and applied that. */
  | "undone";

export interface History {
  readonly standing: Standing;
  /** Whether another schema counts as newer. That can be so for the schema in force, if 0.1.0 has put it back. */
  readonly outranked: boolean;
  /** The fingerprint in the last row. */
  readonly inForce?: string;
  /** The id of this schema's first row. */
  readonly firstId: number;
  /** The id of the last row of all. */
  readonly endId: number;
  /** Haricot's own tables go by release, whatever the application's do. */
  readonly ownTables: "new" | "current" | "superseded";
  /** The change that a killed run had under way. */
  readonly unfinished?: string;
  /** The tables outside the connection's own schema that any version of the classes has declared. */
  readonly elsewhere: readonly TableRef[];
}

export const NO_HISTORY: History = {
  standing: "new",
  outranked: false,
  firstId: 0,
  endId: 0,
  ownTables: "new",
  elsewhere: [],
};

export const isBehind = ({ standing }: History): boolean => standing === "superseded" || standing === "withdrawn";

export async function readHistory(db: Executor, fingerprint: string, ownFingerprint = ""): Promise<History> {
  const digits = unchecked(ownFingerprint.replace(/[^\da-f]/g, ""));
  const lastWhere = (condition: SqlText): SqlText => sqlText`max(case when ${condition} then id end)`;
  const rows = await selectTexts(
    db,
    {
      fingerprint: "fingerprint",
      first: "min(id)",
      last: "max(id)",
      wentBack: lastWhere(sqlText`description = '${GO_BACK}'`),
      anyOwn: lastWhere(sqlText`description like '${OWN_TABLES}%'`),
      myOwn: lastWhere(sqlText`description = '${OWN_TABLES}${digits}'`),
      unfinished: "max(case when applied_at is null then description end)",
      elsewhere: sqlText`max(case when description like '${ELSEWHERE}%' then description end)`,
    },
    sql`from ${HISTORY} group by fingerprint`,
  );
  type Schema = (typeof rows)[number];
  const highest = (score: (schema: Schema) => string | null): Schema | undefined =>
    rows.toSorted((a, b) => Number(score(b)) - Number(score(a)))[0];
  const mine = rows.find((row) => row.fingerprint === fingerprint);
  const latest = highest(({ last }) => last);
  const newest = highest(({ wentBack, first }) => wentBack ?? first);

  function standing(): Standing {
    if (!mine) return "new";
    if (mine === latest) return "current";
    if (mine === newest) return "undone";
    return Number(newest?.first) < Number(mine.first) ? "withdrawn" : "superseded";
  }
  const [anyOwn, myOwn] = [highest((row) => row.anyOwn)?.anyOwn, highest((row) => row.myOwn)?.myOwn];
  return {
    standing: standing(),
    outranked: mine !== undefined && mine !== newest,
    inForce: latest?.fingerprint ?? undefined,
    firstId: Number(mine?.first ?? 0),
    endId: Number(latest?.last ?? 0),
    ownTables: myOwn ? (myOwn === anyOwn ? "current" : "superseded") : "new",
    unfinished: rows.find(({ unfinished }) => unfinished)?.unfinished ?? undefined,
    elsewhere: rows
      .flatMap(({ elsewhere }) => (elsewhere ? (JSON.parse(elsewhere.slice(ELSEWHERE.length)) as string[]) : []))
      .map(tableWithId),
  };
}
