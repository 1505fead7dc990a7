import ChevronLeftIcon from "@mui/icons-material/ChevronLeft";
import { Link } from "@mui/material";
import type { ReactNode } from "react";
import { Link as RouterLink } from "react-router-dom";

/** Stands above a page's title, and leads to the list that the page belongs to. */
export function BackLink({ to, children }: { readonly to: string; readonly children: ReactNode }): ReactNode {
  return (
    <Link
      component={RouterLink}
      to={to}
      variant="body2"
      color="textSecondary"
      sx={{ display: "inline-flex", alignItems: "center", ml: -0.75 }}
    >
      <ChevronLeftIcon fontSize="small" />
      {children}
    </Link>
  );
}
