import { Link, ListItemButton, Typography } from "@mui/material";
import type { ReactNode } from "react";
import { Link as RouterLink } from "react-router-dom";
import type { ResourceMeta } from "../../engine/model/meta.js";
import { paths } from "../model/paths.js";
import { timeAgo } from "../model/wording.js";
import { ResourceMark } from "../shell/resource-mark.js";
import { Card, CardNote } from "./card.js";
import { useRecentChanges } from "./use-recent-changes.js";

export function RecentChanges({ resources }: { readonly resources: readonly ResourceMeta[] }): ReactNode {
  const recent = useRecentChanges(resources);
  if (!recent) return null;
  const { found, error, fromLog } = recent;
  return (
    <Card
      title="Recent changes"
      note={
        fromLog && (
          <Link component={RouterLink} to={paths.changeLog}>
            See all
          </Link>
        )
      }
    >
      {error && <CardNote>{error.message}</CardNote>}
      {found?.changes.length === 0 && <CardNote>{found.none}</CardNote>}
      {found?.changes.map(({ resource, title, what, at, to }, position) => (
        <ListItemButton key={position} component={RouterLink} to={to} sx={{ gap: 1.25, px: 1, borderRadius: 1 }}>
          <ResourceMark resource={resource} />
          <Typography variant="body2" noWrap sx={{ flex: 1, minWidth: "40%", fontWeight: 500 }}>
            {title}
          </Typography>
          <Typography variant="body2" color="textSecondary" noWrap>
            {what} · <time dateTime={at}>{timeAgo(at)}</time>
          </Typography>
        </ListItemButton>
      ))}
    </Card>
  );
}
