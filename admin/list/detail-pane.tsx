import CloseIcon from "@mui/icons-material/Close";
import { Box, Button, IconButton, Paper, Stack, Typography } from "@mui/material";
import type { ReactNode } from "react";
import { Link } from "react-router-dom";
import type { ResourceMeta } from "../../engine/model/meta.js";
import { RecordButtonsSlot } from "../actions/slots.js";
import { ArchivedMark } from "../archive/archived-mark.js";
import { paths } from "../model/paths.js";
import { mayDo, titleOf } from "../model/row.js";
import { Loading } from "../shell/loading.js";
import { LoadFailed } from "../shell/notices.js";
import { RecordFields } from "../show/record-fields.js";
import { useRow } from "../show/use-row.js";

interface DetailPaneProps {
  readonly resource: ResourceMeta;
  readonly id: string;
  readonly onClose: () => void;
}

const beside = { position: "sticky", top: 24, width: 340, flexShrink: 0, maxHeight: "calc(100dvh - 104px)" };

/** The chosen record, beside its list. */
export function DetailPane({ resource, id, onClose }: DetailPaneProps): ReactNode {
  const { data: row, error, refetch } = useRow(resource, id);
  const shown = error ? undefined : row;
  return (
    <Paper
      component="aside"
      aria-label="Details"
      variant="outlined"
      sx={{ ...beside, display: "flex", flexDirection: "column" }}
    >
      <Stack direction="row" sx={{ alignItems: "center", gap: 1, minHeight: 60, flexShrink: 0, py: 1, pl: 2.5, pr: 1 }}>
        <Box sx={{ flex: 1, overflowWrap: "anywhere" }}>
          {shown && <Typography variant="h2">{titleOf(resource, shown)}</Typography>}
        </Box>
        {shown && <ArchivedMark row={shown} />}
        <IconButton aria-label="Close the details" onClick={onClose}>
          <CloseIcon fontSize="small" />
        </IconButton>
      </Stack>
      {error ? <LoadFailed error={error} retry={refetch} /> : !row && <Loading />}
      {shown && (
        <>
          <Box tabIndex={0} sx={{ overflowY: "auto", borderTop: 1, borderBottom: 1, borderColor: "divider" }}>
            <RecordFields resource={resource} row={shown} narrow />
          </Box>
          <Stack direction="row" sx={{ alignItems: "center", flexWrap: "wrap", gap: 1, px: 2.5, py: 1.5 }}>
            {mayDo(resource, "update", shown) && (
              <Button component={Link} to={paths.edit(resource.path, id)} variant="contained">
                Edit
              </Button>
            )}
            <Button component={Link} to={paths.show(resource.path, id)} color="inherit">
              Open
            </Button>
            <RecordButtonsSlot resource={resource} row={shown} place="pane" />
          </Stack>
        </>
      )}
    </Paper>
  );
}
