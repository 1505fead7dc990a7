import { useListContext } from "react-admin";
import type { JsonValue } from "../../../engine/model/field-type.js";
import type { ResourceMeta } from "../../../engine/model/meta.js";
import type { Filter, Group } from "../../api/data-provider.js";
import { useGroups } from "../../api/use-groups.js";
import { measuresOf } from "../../model/measures.js";
import { asText, includedRows, type Row } from "../../model/row.js";
import { coverOf } from "./cover.js";
import { type Grouping, pathOf, spelled } from "./grouping.js";
import { firstDayOf, viewerZone } from "./periods.js";

export interface RowGroup {
  /** As the server's groups have it. */
  readonly key: JsonValue;
  /** The record that has the member, for the first row. Absent where a relation leads to none. */
  readonly holder?: Row;
  /** Those on this page. */
  readonly rows: [Row, ...Row[]];
  /** Over the whole group, once the server has said. */
  readonly totals?: Group;
}

function runsOf(rows: readonly Row[], { through, member, period }: Grouping): RowGroup[] {
  const runs: RowGroup[] = [];
  for (const row of rows) {
    const holder = through.reduce<Row | undefined>((near, { name }) => includedRows(near, name)[0], row);
    const value = holder?.[member.name] ?? null;
    const [last, key] = [runs.at(-1), period && value !== null ? firstDayOf(asText(value), period) : value];
    if (last?.key === key) last.rows.push(row);
    else runs.push({ key, holder, rows: [row] });
  }
  return runs;
}

/** Cuts the page in context into groups, and fetches the totals of just those groups in one request. */
export function useRowGroups(resource: ResourceMeta, by: Grouping): { groups: RowGroup[]; error: Error | null } {
  const { data = [], filterValues, sort, isPlaceholderData } = useListContext<Row>();
  const runs = runsOf(data, by);
  const { q, _archived, ...filter } = filterValues as Filter;
  const path = pathOf(by);
  const values = runs.map(({ holder }) => holder?.[by.member.name] ?? null);
  const cover = coverOf(by, values, sort.field === path && sort.order === "DESC");
  const { data: totals, error } = useGroups(
    resource.path,
    {
      by: spelled(by),
      timeZone: by.period && by.member.type !== "date" ? viewerZone() : undefined,
      sum: measuresOf(resource).map(({ name }) => name),
      filter: { q, _archived, and: [filter, cover] as JsonValue[] },
      withFilter: true,
      limit: 1_000,
    },
    runs.length > 0 && !isPlaceholderData,
  );
  const groups = runs.map((run) => ({ ...run, totals: totals?.find(({ key }) => key[path] === run.key) }));
  return { groups, error };
}
