import CreateIcon from "@mui/icons-material/Add";
import AllowedIcon from "@mui/icons-material/Check";
import DeleteIcon from "@mui/icons-material/DeleteOutline";
import EditIcon from "@mui/icons-material/EditOutlined";
import HistoryIcon from "@mui/icons-material/History";
import RestoreIcon from "@mui/icons-material/Undo";
import ReadIcon from "@mui/icons-material/VisibilityOutlined";
import { Box, Stack } from "@mui/material";
import type { ReactNode } from "react";
import type { RoleMeta } from "../../engine/model/meta.js";

const ACTIONS = [
  { action: "read", label: "Read", Icon: ReadIcon },
  { action: "create", label: "Create", Icon: CreateIcon },
  { action: "update", label: "Edit", Icon: EditIcon },
  { action: "delete", label: "Delete", Icon: DeleteIcon },
  { action: "restore", label: "Restore", Icon: RestoreIcon },
  { action: "history", label: "History", Icon: HistoryIcon },
] as const;

const tile = { display: "grid", placeItems: "center", width: 22, height: 22, borderRadius: 0.75, fontSize: 15 };
const LOOKS = {
  all: { ...tile, color: "primary.contrastText", bgcolor: "primary.main" },
  some: { ...tile, color: "primary.main", border: "1px dashed" },
  none: { ...tile, bgcolor: "action.hover" },
};

/** Each action has its own place, so that a column can be read from top to bottom. */
export function Rights({ role, path }: { readonly role: RoleMeta; readonly path: string }): ReactNode {
  const can = { ...role.can[path], restore: role.restore?.[path], history: role.history?.[path] };
  const rights = ACTIONS.map(({ action, label, Icon }) => {
    const reach = can[action] ?? "none";
    return { action, Icon, reach, words: { all: label, some: `${label} some`, none: undefined }[reach] };
  });
  const summary = rights.flatMap(({ words }) => words ?? []).join(", ") || "Nothing";
  return (
    <Stack role="img" aria-label={summary} direction="row" spacing={0.25}>
      {rights.map(({ action, Icon, reach, words }) => (
        <Box key={action} title={words} sx={LOOKS[reach]}>
          {words && <Icon fontSize="inherit" />}
        </Box>
      ))}
    </Stack>
  );
}

/** Whether a role may run one of a class's own actions. */
export function ActionRight({ reach }: { readonly reach: keyof typeof LOOKS }): ReactNode {
  const words = { all: "May run it", some: "May run it on some", none: "May not run it" }[reach];
  return (
    <Box role="img" aria-label={words} title={words} sx={LOOKS[reach]}>
      {reach !== "none" && <AllowedIcon fontSize="inherit" />}
    </Box>
  );
}

export function RightsLegend(): ReactNode {
  const entry = (label: string, reach: "all" | "some", icon?: ReactNode): ReactNode => (
    <Stack key={label} direction="row" sx={{ alignItems: "center", gap: 0.75 }}>
      <Box sx={LOOKS[reach]}>{icon}</Box>
      {label}
    </Stack>
  );
  return (
    <Stack direction="row" sx={{ flexWrap: "wrap", columnGap: 2.5, rowGap: 1, mt: 2, typography: "body2" }}>
      {ACTIONS.map(({ label, Icon }) => entry(label, "all", <Icon fontSize="inherit" />))}
      {entry("Some records", "some")}
    </Stack>
  );
}
