import { readsOtherRecords } from "../model/derived.js";
import { empty, raw, sql, type SqlText, sqlText } from "../db/sql.js";
import type { Value } from "../model/field-type.js";
import { foldId } from "../model/id-format.js";
import type { Context, RecordData } from "./context.js";
import { type Condition, followsRelation, hasIdIn } from "./plan/condition.js";
import { idOnly, type Selection } from "./plan/selection.js";
import { project } from "./reading.js";
import { chunksOf } from "./sql/chunks.js";
import { fillPendingLists } from "./sql/pending-lists.js";
import { andCondition, conditionSql } from "./sql/where.js";

const loosely = (id: unknown): string => foldId(String(id));

/** Finds what was read by id. */
export class RecordsById {
  readonly #exact: Map<string, RecordData>;
  readonly #loose: Map<string, RecordData>;

  /**
   * Give `asked` where the ids are a caller's. An existing table's key may ignore letter case and trailing spaces, which
   * shows as a record that nobody asked for in its own spelling. Only such a record is found by another spelling.
   */
  constructor(records: readonly RecordData[], asked?: readonly Value[]) {
    this.#exact = new Map(records.map((record) => [String(record.id), record]));
    const spellings = asked && new Set(asked.map(String));
    const unasked = spellings ? records.filter(({ id }) => !spellings.has(String(id))) : [];
    this.#loose = new Map(unasked.map((record) => [loosely(record.id), record]));
  }

  get(id: unknown): RecordData | undefined {
    return this.#exact.get(String(id)) ?? this.#loose.get(loosely(id));
  }
}

/** `lock` is a locking clause. Rows are locked in the order of their ids, so that two writers seldom deadlock. */
export async function readByIds(
  context: Context,
  selection: Selection,
  ids: readonly Value[],
  { rows, lock }: { readonly rows?: Condition; readonly lock?: SqlText } = {},
): Promise<RecordData[]> {
  const { resource } = selection;
  const records: RecordData[] = [];
  for (const values of chunksOf([...new Set(ids)])) {
    const { alias, projection, decode } = project(context, selection);
    const { builder } = projection;
    const where = sql`${conditionSql(builder, alias, hasIdIn(resource, values))}${andCondition(builder, alias, rows)}`;
    const locking = lock === undefined ? empty : raw(sqlText` order by ${builder.id(resource, alias).list} ${lock}`);
    const found = await context.db.query(
      sql`select ${projection.columns} from ${builder.table(resource, alias)}${projection.joins} where ${where}${locking}`,
    );
    records.push(...found.map((row) => decode(row)).filter((record) => record !== null));
    await fillPendingLists(context.db, projection);
  }
  return records;
}

/** Locks and reads. The lock waits in a statement of its own where other tables are read, or they would look older. */
export async function readLocked(
  context: Context,
  selection: Selection,
  ids: readonly Value[],
  lock: SqlText,
  rows?: Condition,
): Promise<RecordData[]> {
  const readsLinks = selection.idLists.length + (selection.version?.idLists.length ?? 0) > 0;
  const followsRule = [rows, ...Object.values(selection.tests ?? {})].some(followsRelation);
  if (readsLinks || followsRule || selection.fields.some(readsOtherRecords))
    await readByIds(context, idOnly(selection.resource), ids, { lock, rows });
  return readByIds(context, selection, ids, { lock, rows });
}
