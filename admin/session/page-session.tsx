import { Alert } from "@mui/material";
import { type ReactNode, useMemo } from "react";
import { SessionContext, useSession } from "./session.js";
import { usePageMeta } from "./use-page-meta.js";

/** Gives the open page the session that it is built from, and says when that allows more than the user's roles do now. */
export function PageSession({ children }: { readonly children: ReactNode }): ReactNode {
  const session = useSession();
  const meta = usePageMeta();
  const value = useMemo(() => ({ ...session, meta }), [session, meta]);
  const hasLostRole = meta.user?.roles.some((role) => !session.user.roles.includes(role));
  return (
    <SessionContext value={value}>
      {hasLostRole && (
        <Alert role="status" severity="warning" sx={{ mb: 2 }}>
          Your roles have changed. What you typed is still here, but you may no longer be allowed to save it.
        </Alert>
      )}
      {children}
    </SessionContext>
  );
}
