import { type ReactNode, useState } from "react";
import { useGetOne } from "react-admin";
import type { ResourceMeta } from "../../engine/model/meta.js";
import type { ReadOptions } from "../api/data-provider.js";
import { useRecordId } from "../hooks/use-record-id.js";
import { fieldsToRead, membersOf } from "../model/members.js";
import type { Row } from "../model/row.js";
import { Loading } from "../shell/loading.js";
import { LoadFailed } from "../shell/notices.js";

export function withVersion(resource: ResourceMeta): ReadOptions {
  // A save has these in its URL, which the names of a wide table's fields would not fit.
  const isField = (name: string): boolean => resource.fields.some((field) => field.name === name);
  const others = fieldsToRead(resource, membersOf(resource)).filter((name) => !isField(name));
  return { fields: [...new Set(["*", ...others, "version"])] };
}

interface RowLoaderProps {
  readonly resource: ResourceMeta;
  readonly children: (row: Row, replace: (row: Row) => void) => ReactNode;
}

function Loader({ resource, id, children }: RowLoaderProps & { readonly id: string }): ReactNode {
  const [row, setRow] = useState<Row>();
  const params = { id, meta: withVersion(resource) };
  const { data, error, refetch, isFetchedAfterMount } = useGetOne<Row>(resource.path, params, {
    enabled: !row,
    gcTime: 0,
  });
  if (row) return children(row, setRow);
  if (error) return <LoadFailed error={error} retry={refetch} />;
  if (data && isFetchedAfterMount) setRow(data);
  return <Loading />;
}

/**
 * Reads the record in the address afresh, and then leaves it alone: a silent refetch would take on a newer
 * version, and a save would overwrite a change that this user never saw.
 */
export function RowLoader(props: RowLoaderProps): ReactNode {
  const id = useRecordId() ?? "";
  return <Loader key={`${props.resource.path}/${id}`} id={id} {...props} />;
}
