import { Alert, Button } from "@mui/material";
import { useMutation, useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { recordPath } from "../api/data-provider.js";
import { hasCode, messageOf, request } from "../api/request.js";
import type { Row } from "../model/row.js";

interface ChangedNoticeProps {
  /** The resource's. */
  readonly path: string;
  /** The record that the form's edits apply to, with its version. */
  readonly row: Row;
  readonly reload: () => Promise<void>;
  /** The change may then be the form's own. */
  readonly saving: boolean;
}

/** Null once the record is gone, or hidden from this user. */
async function versionOf(path: string, id: Row["id"], signal: AbortSignal): Promise<unknown> {
  try {
    return (await request<Row>(recordPath(path, id), { query: { fields: "version" }, signal })).version;
  } catch (error) {
    if (hasCode(error, "NOT_FOUND")) return null;
    throw error;
  }
}

/** Says that a form's record has changed elsewhere. The form itself stays as it is until the user asks. */
export function ChangedNotice({ path, row: { id, version }, reload, saving }: ChangedNoticeProps): ReactNode {
  const { data: latest } = useQuery({
    queryKey: [path, "version", id, version],
    queryFn: ({ signal }) => versionOf(path, id, signal),
    // Read only when a live update says so.
    initialData: version,
    staleTime: Infinity,
    gcTime: 0,
  });
  const loading = useMutation({ mutationFn: reload, networkMode: "always" });
  if (latest === version || saving) return null;

  const action = latest !== null && (
    <Button size="small" color="inherit" loading={loading.isPending} onClick={() => loading.mutate()}>
      Show the changes
    </Button>
  );
  return (
    <Alert role="status" severity="warning" action={action} sx={action ? { flexWrap: "wrap" } : undefined}>
      {latest === null
        ? "This record has been deleted, or you may no longer see it. What you typed is still here to copy."
        : "This record has changed since you opened it. What you typed is kept."}
      {loading.error && ` ${messageOf(loading.error)}`}
    </Alert>
  );
}
