import { useQueryClient } from "@tanstack/react-query";
import { Link } from "@mui/material";
import type { ReactNode } from "react";
import { useCloseNotification, useNotify } from "react-admin";
import { Link as RouterLink, useNavigate } from "react-router-dom";
import { useHasLeft } from "../hooks/use-has-left.js";
import { useSession } from "../session/session.js";

/** A link, or a button, beside the message. */
export type Offer = { readonly label: string } & ({ readonly to: string } | { readonly onClick: () => void });

/** Resolves once what is on the screen has been read again. */
type AfterWrite = (message: string, next?: string, offer?: Offer) => Promise<void>;

const TIME_TO_TAKE_AN_OFFER_MS = 8_000;

function OfferLink({ offer }: { readonly offer: Offer }): ReactNode {
  const close = useCloseNotification();
  const look = {
    color: "inherit",
    underline: "always",
    sx: { ml: 1.5, font: "inherit", verticalAlign: "baseline" },
    children: offer.label,
  } as const;
  if ("to" in offer) return <Link component={RouterLink} to={offer.to} {...look} />;
  const take = (): void => {
    close();
    offer.onClick();
  };
  return <Link component="button" type="button" onClick={take} {...look} />;
}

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
    // react-admin would look a string up as a translation key.
    notify(
      <>
        {message}
        {offer && <OfferLink offer={offer} />}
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
