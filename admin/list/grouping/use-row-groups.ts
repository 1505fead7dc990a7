import { useListContext } from "react-admin";
import type { JsonValue } from "../../../engine/model/field-type.js";
import { LIMITS } from "../../../engine/model/limits.js";
import type { ResourceMeta } from "../../../engine/model/meta.js";
import type { Filter, Group } from "../../api/data-provider.js";
import { useGroups } from "../../api/use-groups.js";
import { measuresOf } from "../../model/measures.js";
import type { Member } from "../../model/members.js";
import type { Row } from "../../model/row.js";

export interface RowGroup {
  readonly value: JsonValue;
  /** Those on this page. */
  readonly rows: [Row, ...Row[]];
  /** Over the whole group, once the server has said. */
  readonly totals?: Group;
}

// Half of a request's size limit. The rest is for the list's own filter.
const MOST_KEY_CHARACTERS = LIMITS.queryBytes / 2;

function runsOf(rows: readonly Row[], name: string): RowGroup[] {
  const runs: RowGroup[] = [];
  for (const row of rows) {
    const [last, value] = [runs.at(-1), row[name] ?? null];
    if (last?.value === value) last.rows.push(row);
    else runs.push({ value, rows: [row] });
  }
  return runs;
}

/** Matches the given values, and where they are too many to list, those between them too. */
function coverOf({ name, operators, rules }: Member, values: readonly JsonValue[], descending: boolean): Filter {
  const present = values.filter((value) => value !== null);
  const [gte, lte] = descending ? [present.at(-1), present[0]] : [present[0], present.at(-1)];
  const tooMany = encodeURIComponent(JSON.stringify(present)).length > MOST_KEY_CHARACTERS && operators.includes("gte");
  const parts: JsonValue[] = present.length < values.length ? [{ [name]: { isNull: true } }] : [];
  const choices: typeof present = Array.isArray(rules.values) ? (rules.values as string[]) : present;
  // A filter cannot name a choice that is no longer declared.
  if (present.some((value) => !choices.includes(value)))
    parts.push({ [name]: { nin: choices.filter((choice) => !present.includes(choice)) } });
  else if (gte !== undefined && lte !== undefined) parts.push({ [name]: tooMany ? { gte, lte } : { in: present } });
  return { or: parts };
}

/** Cuts the page in context into groups, and fetches the totals of just those groups in one request. */
export function useRowGroups(resource: ResourceMeta, by: Member): { groups: RowGroup[]; error: Error | null } {
  const { data = [], filterValues, sort, isPlaceholderData } = useListContext<Row>();
  const runs = runsOf(data, by.name);
  const { q, _archived, ...filter } = filterValues as Filter;
  const values = runs.map(({ value }) => value);
  const cover = coverOf(by, values, sort.field === by.name && sort.order === "DESC");
  const { data: totals, error } = useGroups(
    resource.path,
    {
      by: by.name,
      sum: measuresOf(resource).map(({ name }) => name),
      filter: { q, _archived, and: [filter, cover] as JsonValue[] },
      limit: 1_000,
    },
    runs.length > 0 && !isPlaceholderData,
  );
  const groups = runs.map((run) => ({ ...run, totals: totals?.find(({ key }) => key[by.name] === run.value) }));
  return { groups, error };
}
