import { useQuery } from "@tanstack/react-query";
import type { ResourceMeta } from "../../engine/model/meta.js";
import { recordPath } from "../api/data-provider.js";
import { request } from "../api/request.js";
import type { Row } from "../model/row.js";

/** A form keeps its record as it was read, but a total follows other records, and is in no version. */
export function useFreshTotals({ path, fields }: ResourceMeta, row: Row | undefined): Row | undefined {
  const names = fields.filter(({ madeFrom }) => madeFrom?.length).map(({ name }) => name);
  const { data } = useQuery({
    queryKey: [path, "totals", row?.id, names.map((name) => row?.[name])],
    queryFn: ({ signal }) => request<Row>(recordPath(path, row?.id ?? ""), { query: { fields: names.join() }, signal }),
    enabled: row !== undefined && names.length > 0,
    // Read only after a write, or when a live update says so.
    initialData: { id: row?.id ?? "" },
    staleTime: Infinity,
    gcTime: 0,
  });
  return row && { ...row, ...data };
}
