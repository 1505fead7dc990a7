import { useQuery } from "@tanstack/react-query";
import type { ResourceMeta } from "../../engine/model/meta.js";
import { request } from "../api/request.js";
import type { Row } from "../model/row.js";
import { idQueryOf } from "./id-query.js";

interface Found {
  readonly resource: string;
  readonly record: Row;
}

interface RecordsById {
  readonly found: readonly { readonly resource: ResourceMeta; readonly row: Row }[];
  readonly isLoading: boolean;
  readonly error: Error | null;
}

/** The records whose id is the text, in one request however many resources there are. */
export function useRecordsById(text: string, readable: readonly ResourceMeta[]): RecordsById {
  const { id, resources = [] } = idQueryOf(text, readable) ?? {};
  // The server leaves out by itself those whose ids look otherwise.
  const query = { id, resource: resources.length === 1 ? resources[0]?.path : undefined };
  const { data, isLoading, error } = useQuery({
    queryKey: ["-/records", query],
    queryFn: ({ signal }) => request<{ data: Found[] }>("-/records", { query, signal }),
    enabled: id !== undefined,
    gcTime: 0,
  });
  const found = resources.flatMap((resource) =>
    (data?.data ?? []).flatMap((one) => (one.resource === resource.path ? { resource, row: one.record } : [])),
  );
  return { found, isLoading, error };
}
