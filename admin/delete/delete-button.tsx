import { Button } from "@mui/material";
import { type ReactNode, useState } from "react";
import type { ResourceMeta } from "../../engine/model/meta.js";
import { useListAddress } from "../list/use-list-address.js";
import { mayDo, type Row } from "../model/row.js";
import { LazyDeleteDialog } from "./lazy-delete-dialog.js";

interface DeleteButtonProps {
  readonly resource: ResourceMeta;
  readonly row: Row;
}

export function DeleteButton({ resource, row }: DeleteButtonProps): ReactNode {
  const [asking, setAsking] = useState(false);
  const listAddress = useListAddress(resource.path);
  if (!mayDo(resource, "delete", row)) return null;
  return (
    <>
      <Button color="error" onClick={() => setAsking(true)}>
        Delete
      </Button>
      {asking && (
        <LazyDeleteDialog resource={resource} rows={[row]} next={listAddress} onClose={() => setAsking(false)} />
      )}
    </>
  );
}
