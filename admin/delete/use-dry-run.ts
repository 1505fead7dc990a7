import { useQuery } from "@tanstack/react-query";
import type { DeleteDryRun } from "../../engine/model/delete-dry-run.js";
import type { ResourceMeta } from "../../engine/model/meta.js";
import { request } from "../api/request.js";
import type { Row } from "../model/row.js";

/** Asks once what deleting the rows would do, so that the result does not change while the user reads it. */
export function useDryRun(
  { path }: ResourceMeta,
  rows: readonly Row[],
): { dryRun?: DeleteDryRun; error: Error | null; isAsking: boolean } {
  const ids = new URLSearchParams(rows.map(({ id }) => ["id", String(id)])).toString();
  const { data, error, isLoading } = useQuery({
    queryKey: ["dryRun", path, ids],
    queryFn: ({ signal }) => request<DeleteDryRun>(`-/dry-run/delete/${path}?${ids}`, { signal }),
    enabled: rows.length > 0,
    staleTime: "static",
    gcTime: 0,
    retry: false,
    networkMode: "always",
  });
  return { dryRun: data, error, isAsking: isLoading };
}
