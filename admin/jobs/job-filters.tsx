import { Button, Stack, Tab, Tabs, TextField } from "@mui/material";
import { type ReactNode, useState } from "react";
import type { JobState } from "../../engine/jobs/tables.js";
import { groupDigits } from "../model/wording.js";
import { ConfirmDialog } from "../shell/confirm-dialog.js";
import { type JobFilter, useSummary } from "./queries.js";
import type { JobActions } from "./use-job-actions.js";
import { labelOf, STATES } from "./wording.js";

const tabs = {
  mr: "auto",
  minHeight: 40,
  maxWidth: "100%",
  "& .MuiTab-root": { minHeight: 40, minWidth: 0, px: { xs: 1, sm: 1.5 }, outlineOffset: "-2px !important" },
};

interface JobFiltersProps {
  readonly filter: JobFilter;
  readonly onFilter: (filter: JobFilter) => void;
  readonly actions: JobActions;
}

export function JobFilters({ filter, onFilter, actions }: JobFiltersProps): ReactNode {
  const { data: summary } = useSummary();
  const [isAsking, setAsking] = useState(false);
  const { state, name } = filter;
  const names = [...new Set([...(summary?.names ?? []), ...(name === undefined ? [] : [name])])];
  const countOf = (one: JobState): string => {
    // The counts are of all names.
    if (!summary || name !== undefined) return "";
    const count = summary.counts[one];
    return ` ${groupDigits(String(count))}${count < summary.countLimit ? "" : "+"}`;
  };
  return (
    <Stack direction="row" sx={{ alignItems: "center", flexWrap: "wrap", gap: 1.25, mb: 1.5 }}>
      <Tabs
        value={state ?? ""}
        aria-label="State"
        variant="scrollable"
        scrollButtons={false}
        onChange={(_, chosen: string) => onFilter({ state: chosen || undefined, name })}
        sx={tabs}
      >
        <Tab value="" label="All" />
        {Object.entries(STATES).map(([one, label]) => (
          <Tab key={one} value={one} label={label + countOf(one as JobState)} />
        ))}
      </Tabs>
      <TextField
        select
        value={name ?? ""}
        onChange={({ target }) => onFilter({ state, name: target.value || undefined })}
        slotProps={{ select: { native: true }, htmlInput: { "aria-label": "Name" } }}
        sx={{ width: 200, "& .MuiInputBase-root": { bgcolor: "background.paper" } }}
      >
        <option value="">All names</option>
        {names.map((one) => (
          <option key={one} value={one}>
            {labelOf(one)}
          </option>
        ))}
      </TextField>
      {state === "failed" && Boolean(summary?.counts.failed) && (
        <Button disabled={actions.action.busy} onClick={() => setAsking(true)}>
          Retry all
        </Button>
      )}
      {isAsking && (
        <ConfirmDialog
          title={name === undefined ? "Retry every failed job?" : `Retry every failed “${labelOf(name)}” job?`}
          detail="Each runs again now, however long ago it failed. That cannot be taken back."
          cancelLabel="Cancel"
          confirmLabel="Retry all"
          onCancel={() => setAsking(false)}
          onConfirm={() => {
            setAsking(false);
            actions.retryAll(name);
          }}
        />
      )}
    </Stack>
  );
}
