import { useInfiniteQuery } from "@tanstack/react-query";
import type { ResourceMeta } from "../../engine/model/meta.js";
import type { LoggedChange } from "../../engine/records/history/show.js";
import type { RequestOptions } from "../api/request.js";
import { asText } from "../model/row.js";
import { readLog } from "./read-log.js";

export interface Log {
  /** Newest first; undefined until they are read. */
  readonly entries?: readonly LoggedChange[];
  readonly error: Error | null;
  readonly retry: () => unknown;
  /** Absent at the end of the log. */
  readonly more?: () => unknown;
  readonly isLoadingMore: boolean;
}

export const VERBS = { create: "Created", update: "Changed", delete: "Deleted", restore: "Restored" } as const;

/** What was done: "Changed", or the label of the action that made the change. */
export const verbOf = ({ action, actionLabel }: LoggedChange): string => actionLabel ?? VERBS[action];

/** A record with no title goes by its id, as in lists. */
export const nameOf = ({ title, recordId }: LoggedChange): string => (title === asText(recordId) ? `#${title}` : title);

/** One record's history, or the whole log, a page at a time. */
export function useLog(path: string, query: RequestOptions["query"] = {}, enabled = true): Log {
  const { data, error, refetch, hasNextPage, fetchNextPage, isFetchingNextPage } = useInfiniteQuery({
    queryKey: ["history", path, query],
    queryFn: ({ pageParam: after, signal }) => readLog(path, { query: { ...query, after }, signal }),
    enabled,
    initialPageParam: "",
    getNextPageParam: ({ next }) => next,
  });
  return {
    entries: data?.pages.flatMap((page) => page.data),
    error,
    retry: refetch,
    more: hasNextPage ? fetchNextPage : undefined,
    isLoadingMore: isFetchingNextPage,
  };
}

/** The deletes that this user can undo, of all of a resource's records or of one. */
export const useDeleted = ({ path }: ResourceMeta, id?: string, enabled = true): Log =>
  useLog(`-/deleted/${path}${id === undefined ? "" : `?id=${encodeURIComponent(id)}`}`, {}, enabled);
