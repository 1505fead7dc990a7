import { useQuery } from "@tanstack/react-query";
import type { ResourceMeta } from "../../engine/model/meta.js";
import { ANCESTORS } from "../../engine/model/tree.js";
import { dataProvider } from "../api/data-provider.js";
import { includedRows, type Row } from "../model/row.js";
import { pathFields } from "./slots.js";

/** From the root down. Empty until they are known, and for an id that names no record. */
export function useAncestors(resource: ResourceMeta, id: Row["id"] | undefined): Row[] {
  const { data } = useQuery({
    queryKey: [resource.path, "ancestors", String(id)],
    queryFn: ({ signal }) =>
      dataProvider.getMany<Row>(resource.path, {
        ids: [id ?? ""],
        meta: { fields: ["id", ...pathFields(resource)] },
        signal,
      }),
    enabled: id !== undefined,
  });
  return includedRows(data?.data[0], ANCESTORS);
}
