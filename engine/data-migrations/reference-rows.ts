// Sample data goes into an empty database only. The rows that data migrations put into a new one do not count.
import { selectTexts } from "../db/catalog/select-texts.js";
import { sql } from "../db/sql.js";
import type { ResourceModel } from "../model/model.js";
import { tableId } from "../model/table-ref.js";
import type { Context } from "../records/context.js";
import { countRecords } from "../records/list.js";
import { everyRecord } from "../records/plan/archived.js";
import { LEDGER } from "./ledger.js";

/** For the ledger. */
export async function rowCountsOf(context: Context): Promise<string> {
  const counts: [table: string, count: number][] = [];
  for (const resource of context.engine.model.resources.filter(({ view }) => !view)) {
    const count = await countRecords(context, resource, { archived: everyRecord(resource) });
    if (count > 0) counts.push([tableId(resource.table), count]);
  }
  return JSON.stringify(counts);
}

/** The resources that have as many records as the data migrations gave them when the database was new. */
export async function withOnlyReferenceRows(context: Context): Promise<ResourceModel[]> {
  const from = sql`from ${LEDGER} where row_counts is not null order by finished_at desc limit 1`;
  const [row] = await selectTexts(context.db, { counts: "row_counts" }, from);
  const counts = new Map(JSON.parse(row?.counts ?? "[]") as [string, number][]);
  const unchanged: ResourceModel[] = [];
  for (const resource of context.engine.model.resources) {
    const count = counts.get(tableId(resource.table));
    if (count !== undefined && count === (await countRecords(context, resource, { archived: everyRecord(resource) })))
      unchanged.push(resource);
  }
  return unchanged;
}
