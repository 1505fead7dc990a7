// A supplied id is kept, and the ids that the database hands out afterwards are larger.
import { raw, sql, sqlText } from "../../db/sql.js";
import { msg } from "../../model/message.js";
import type { StagedImport, ImportItem } from "./staged.js";

const isCounted = ({ resource }: StagedImport): boolean => ["database", "sequence"].includes(resource.idSource.kind);
const suppliedIn = (staged: StagedImport): ImportItem[] =>
  isCounted(staged) && staged.resource.key.type.column.kind.match(/int/)
    ? staged.items.filter(({ id, givenId }) => id === undefined && givenId !== undefined)
    : [];
const numberOf = ({ givenId }: ImportItem): bigint => BigInt(givenId as number | string);

/** One typing mistake must not use up the remaining ids for good. */
const leavesNoRoom = (id: bigint): boolean => (id > 2_000_000_000n && id < 2n ** 31n) || id > 9n * 10n ** 18n;

export function checkSuppliedIds(staged: StagedImport): void {
  for (const item of suppliedIn(staged)) {
    const id = numberOf(item);
    if (id < 1n) staged.refuse(item, "id", msg`cell.idTooSmall: Must be at least 1. Leave it empty to have one given.`);
    else if (leavesNoRoom(id))
      staged.refuse(item, "id", msg`cell.idTooLarge: Is so large that later records would run out of ids.`);
  }
}

/** No rollback undoes this. MySQL has no need of it: its counter follows the rows. */
export async function movePastSuppliedIds(staged: StagedImport): Promise<void> {
  const { db } = staged.context;
  const { dialect } = db;
  const { idSource, table, key } = staged.resource;
  const { column } = key.soleField;
  const largest = suppliedIn(staged).reduce((most, item) => (numberOf(item) > most ? numberOf(item) : most), 0n);
  if (largest === 0n || !dialect.nextValue("any")) return;
  // An old table's default may draw from a sequence that the column does not own.
  const name =
    idSource.kind === "sequence"
      ? sql`${dialect.quote(idSource.sequence)}`
      : sql`coalesce(pg_get_serial_sequence(${dialect.table(table)}, ${column}), (
          select substring(pg_get_expr(d.adbin, d.adrelid) from 'nextval[(]''(.+)''')
          from pg_attrdef d join pg_attribute a on a.attrelid = d.adrelid and a.attnum = d.adnum
          where d.adrelid = to_regclass(${dialect.table(table)}) and cast(a.attname as text) = ${column}))`;
  const wanted = raw(sqlText`${largest}`);
  await db.execute(
    sql`select cast(setval(s.seqrelid, ${wanted}) as text) as c0 from pg_sequence s
        where s.seqrelid = to_regclass(cast(${name} as text)) and ${wanted} <= s.seqmax
        and ${wanted} >= coalesce(pg_sequence_last_value(s.seqrelid), nextval(s.seqrelid))`,
  );
}
