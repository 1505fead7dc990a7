// Reads the open levels of a tree, one request for each, and lays them out as lines.
import { useQueries, useQueryClient } from "@tanstack/react-query";
import type { SortPayload } from "react-admin";
import type { JsonValue } from "../../engine/model/field-type.js";
import { LIMITS } from "../../engine/model/limits.js";
import type { ResourceMeta } from "../../engine/model/meta.js";
import { HAS_CHILDREN, IS_ROOT } from "../../engine/model/tree.js";
import { dataProvider, type Filter } from "../api/data-provider.js";
import type { Row } from "../model/row.js";
import type { Found } from "../widgets/parts/find-matches.js";

export interface LevelRequest {
  readonly resource: ResourceMeta;
  readonly fields: readonly string[];
  readonly sort: SortPayload;
  /** What every record must meet besides. */
  readonly filter?: Filter;
}

export interface RecordLine {
  readonly row: Row;
  readonly parent?: Row;
  /** The roots are at 1. */
  readonly level: number;
  /** Absent on a record without children. */
  readonly isOpen?: boolean;
}

/** Ends a level of which some or all is not there. */
export interface RestLine {
  readonly row?: never;
  readonly parent: Row;
  readonly level: number;
  readonly state: "loading" | "more" | Error;
  readonly shown: number;
}

export type Line = RecordLine | RestLine;

/** The roots, where there is no parent. A root that is its own parent is not among its children. */
export async function readLevel(
  { resource, fields, sort, filter }: LevelRequest,
  parent: Row["id"] | undefined,
  count: number,
  signal: AbortSignal,
): Promise<Found> {
  const place: JsonValue =
    parent === undefined
      ? { [IS_ROOT]: { eq: true } }
      : { [resource.tree?.field ?? ""]: { eq: parent }, id: { ne: parent } };
  const perPage = Math.min(count, LIMITS.pageSize);
  const rows: Row[] = [];
  for (let page = 1; ; page++) {
    const asked = {
      filter: { ...filter, and: [place] },
      sort,
      pagination: { page, perPage },
      meta: { fields },
      signal,
    };
    const { data, pageInfo } = await dataProvider.getList<Row>(resource.path, asked);
    const hasMore = pageInfo?.hasNextPage ?? false;
    if (rows.push(...data) >= count || !hasMore) return { rows, hasMore };
  }
}

/** `countOf` says how many of a record's children are wanted: none while it is closed. */
export function useLevels(request: LevelRequest, roots: readonly Row[], countOf: (id: Row["id"]) => number): Line[] {
  const queryClient = useQueryClient();
  const { resource, ...options } = request;
  const keyOf = (id: Row["id"]): unknown[] => [resource.path, "level", String(id), JSON.stringify(options)];
  const lines: Line[] = [];
  const wanted: { id: Row["id"]; count: number }[] = [];
  // A record that has just moved can be in two levels, until both have been read again.
  const seen = new Set<Row["id"]>();

  function addChildren(parent: Row, level: number, count: number): void {
    wanted.push({ id: parent.id, count });
    const { data, error } = queryClient.getQueryState<Found>([...keyOf(parent.id), count]) ?? {};
    // The shorter level stays on screen while the longer is read.
    const known =
      data ?? queryClient.getQueriesData<Found>({ queryKey: keyOf(parent.id) }).findLast(([, one]) => one)?.[1];
    addRows(known?.rows ?? [], level, parent);
    const state = error ?? (data ? data.hasMore && "more" : "loading");
    if (state) lines.push({ parent, level, state, shown: known?.rows.length ?? 0 });
  }

  function addRows(rows: readonly Row[], level: number, parent?: Row): void {
    for (const row of rows) {
      if (seen.has(row.id)) continue;
      seen.add(row.id);
      const count = row[HAS_CHILDREN] ? countOf(row.id) : undefined;
      lines.push({ row, parent, level, isOpen: count === undefined ? undefined : count > 0 });
      if (count) addChildren(row, level + 1, count);
    }
  }

  // Which levels are wanted depends on those that have arrived, so they are taken from the cache, and then watched.
  addRows(roots, 1);
  useQueries({
    queries: wanted.map(({ id, count }) => ({
      queryKey: [...keyOf(id), count],
      queryFn: ({ signal }: { signal: AbortSignal }) => readLevel(request, id, count, signal),
      notifyOnChangeProps: ["data" as const, "error" as const],
    })),
  });
  return lines;
}
