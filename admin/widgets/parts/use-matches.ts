import { keepPreviousData, useQuery } from "@tanstack/react-query";
import type { ResourceMeta } from "../../../engine/model/meta.js";
import type { Filter } from "../../api/data-provider.js";
import { useSettled } from "../../hooks/use-settled.js";
import { findMatches, type Found } from "./find-matches.js";

const MOST_MATCHES = 25;

export interface Matches extends Found {
  /** The rows are not yet those for the text. */
  readonly pending: boolean;
  readonly error: Error | null;
}

/** The first few records that match what is typed, found by the server. */
export function useMatches(
  target: ResourceMeta,
  typed: string,
  enabled: boolean,
  within?: Filter,
  fields?: readonly string[],
): Matches {
  const text = useSettled(typed);
  const { data, error, isPending, isPlaceholderData } = useQuery({
    queryKey: [target.path, "matches", text.trim(), within, fields],
    queryFn: ({ signal }) => findMatches(target, text, { limit: MOST_MATCHES, signal, within, fields }),
    placeholderData: keepPreviousData,
    enabled,
  });
  const pending = isPending || isPlaceholderData || text !== typed;
  return { rows: data?.rows ?? [], hasMore: data?.hasMore ?? false, pending, error };
}
