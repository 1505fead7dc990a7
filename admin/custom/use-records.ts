import { useMemo } from "react";
import { useGetList } from "react-admin";
import type { Filter } from "../api/data-provider.js";
import type { Row } from "../model/row.js";
import { plain } from "./plain-numbers.js";

export interface RecordsOptions {
  /** The REST API's filter, with the search text as `q`. */
  readonly filter?: Filter;
  /** One key, such as `name` or `-price`. */
  readonly sort?: string;
  /** From 1. */
  readonly page?: number;
  readonly perPage?: number;
  /** As the REST API spells them: `["*", "owner.name"]`. */
  readonly fields?: readonly string[];
}

export interface Records<R> {
  /** Undefined until the first response. After that, the last page stays while the next one loads. */
  readonly records: R[] | undefined;
  readonly hasNextPage: boolean;
  /** The records are still those of earlier options. */
  readonly isStale: boolean;
  readonly error: Error | null;
  readonly refetch: () => unknown;
}

/** A page of a resource. It is read again after a write, here or elsewhere, like the panel's own lists. */
export function useRecords<R = Row>(resource: string, options: RecordsOptions = {}): Records<R> {
  const { filter = {}, sort = "id", page = 1, perPage = 25, fields } = options;
  const { data, pageInfo, isPlaceholderData, error, refetch } = useGetList(
    resource,
    {
      filter,
      sort: { field: sort.replace(/^-/, ""), order: sort.startsWith("-") ? "DESC" : "ASC" },
      pagination: { page, perPage },
      meta: { fields },
    },
    { placeholderData: (previous) => previous },
  );
  const records = useMemo(() => plain(data) as R[] | undefined, [data]);
  return { records, hasNextPage: pageInfo?.hasNextPage ?? false, isStale: isPlaceholderData, error, refetch };
}
