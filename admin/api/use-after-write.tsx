import { useQueryClient } from "@tanstack/react-query";
import { Link } from "@mui/material";
import { useNotify } from "react-admin";
import { Link as RouterLink, useNavigate } from "react-router-dom";
import { useHasLeft } from "../hooks/use-has-left.js";
import { useSession } from "../session/session.js";

/** Resolves once what is on the screen has been read again. `offer` is a link beside the message. */
type AfterWrite = (
  message: string,
  next?: string,
  offer?: { readonly label: string; readonly to: string },
) => Promise<void>;

const TIME_TO_TAKE_AN_OFFER_MS = 8_000;

/** What follows a write that the server has agreed to: say so, forget what was read, and go on to `next` if given. */
export function useAfterWrite(): AfterWrite {
  const queryClient = useQueryClient();
  const notify = useNotify();
  const navigate = useNavigate();
  const { refresh } = useSession();
  const hasLeft = useHasLeft();

  return (message, wanted, offer) => {
    // A user who has gone on to another page stays there.
    const next = hasLeft() ? undefined : wanted;
    const link = offer && (
      <Link component={RouterLink} to={offer.to} color="inherit" underline="always" sx={{ ml: 1.5 }}>
        {offer.label}
      </Link>
    );
    // react-admin would look a string up as a translation key.
    notify(
      <>
        {message}
        {link}
      </>,
      { type: "info", ...(offer && { autoHideDuration: TIME_TO_TAKE_AN_OFFER_MS }) },
    );
    // A write shows in other resources too, through their relations.
    queryClient.removeQueries({ type: "inactive" });
    const refetched = queryClient.invalidateQueries({ refetchType: next === undefined ? "active" : "none" });
    // It may also have changed this user's own rights.
    void refresh();
    if (next !== undefined) void navigate(next, { state: { _scrollToTop: true, afterWrite: true } });
    return refetched;
  };
}
