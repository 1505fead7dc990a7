import { Box, Stack, Typography } from "@mui/material";
import type { ReactNode } from "react";
import type { ResourceMeta } from "../../engine/model/meta.js";
import { useListAddress } from "../list/use-list-address.js";
import { useSession } from "../session/session.js";
import { BackLink } from "./back-link.js";
import { iconOnly } from "./icon-only.js";

const actionBar = {
  flexWrap: "wrap",
  gap: 1,
  "&:empty": { display: "none" },
  "@media (max-width: 480px)": { "& > .MuiButton-colorInherit:has(.MuiButton-icon)": iconOnly },
};

interface PageProps {
  readonly title: string;
  readonly description?: string;
  /** The resource whose list the page links back to. */
  readonly within?: ResourceMeta;
  readonly actions?: ReactNode;
  readonly maxWidth?: number;
  readonly children: ReactNode;
}

export function Page({ title, description, within, actions, maxWidth, children }: PageProps): ReactNode {
  const { meta } = useSession();
  const listAddress = useListAddress(within?.path ?? "");
  return (
    <Box sx={{ maxWidth }}>
      <title>{`${title} · ${meta.name}`}</title>
      {within?.can.read && <BackLink to={listAddress}>{within.pluralLabel}</BackLink>}
      <Stack
        direction="row"
        sx={{
          alignItems: "center",
          justifyContent: "space-between",
          flexWrap: "wrap",
          gap: 1.5,
          minHeight: 37,
          mb: 2.5,
        }}
      >
        <Box sx={{ overflowWrap: "anywhere" }}>
          <Typography variant="h1">{title}</Typography>
          {description && <Typography color="textSecondary">{description}</Typography>}
        </Box>
        <Stack direction="row" sx={actionBar}>
          {actions}
        </Stack>
      </Stack>
      {children}
    </Box>
  );
}
