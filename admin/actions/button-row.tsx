import ExpandIcon from "@mui/icons-material/ExpandMore";
import MoreIcon from "@mui/icons-material/MoreHoriz";
import { Box, Button, CircularProgress, IconButton, ListItemText, Menu, MenuItem, useMediaQuery } from "@mui/material";
import { type MouseEvent, type ReactNode, useState } from "react";
import { type ActionCall, keyOf } from "./action-call.js";
import { useActionHost } from "./action-host.js";
import { asksFirst } from "./wording.js";

export interface OfferedAction {
  readonly label: string;
  readonly call: ActionCall;
}

/** How many controls a place has room for, the menu included: in a wide window, and on a phone. */
const ROOM = { row: [2, 0], narrowRow: [0, 0], pane: [2, 2], bar: [3, 1], page: [3, 2] } as const;

interface ButtonRowProps {
  readonly offers: readonly OfferedAction[];
  readonly place: keyof typeof ROOM;
  /** Whose buttons they are, for a screen reader, where a page has several such rows. */
  readonly subject?: string;
  /** What is only known at the moment of the press. */
  readonly onPress?: () => Partial<ActionCall>;
}

// A button that is really disabled would lose the focus.
const look = { minWidth: 0, "&[aria-disabled=true]": { opacity: 0.6, cursor: "progress" } };
const cutShort = { maxWidth: 240, overflow: "hidden", textOverflow: "ellipsis" };
const spinner = <CircularProgress size={14} color="inherit" aria-hidden />;

/** The first few actions as buttons, and the others in a menu. */
export function ButtonRow({ offers, place, subject, onPress }: ButtonRowProps): ReactNode {
  const { calls, start } = useActionHost();
  const isPhone = useMediaQuery((theme) => theme.breakpoints.down("sm"), { noSsr: true });
  const [anchor, setAnchor] = useState<HTMLElement>();
  const room = ROOM[place][isPhone ? 1 : 0];
  const shown = offers.length <= room ? offers : offers.slice(0, Math.max(room - 1, 0));
  const folded = offers.slice(shown.length);
  if (anchor && folded.length === 0) setAnchor(undefined);
  const isInRow = place === "row" || place === "narrowRow";
  const named = (label: string): string | undefined => subject && `${label}: ${subject}`;

  const underWay = ({ call }: OfferedAction): ActionCall | undefined =>
    calls.find((other) => keyOf(other) === keyOf(call) && !asksFirst(other));
  const isRunning = (offer: OfferedAction): boolean => underWay(offer)?.action.name === offer.call.action.name;

  function press({ call }: OfferedAction, { detail }: MouseEvent): void {
    setAnchor(undefined);
    // By the second click of a double click, the record's next action may stand in the same place.
    if (detail < 2) start({ ...call, ...onPress?.() });
  }

  const opener = {
    "aria-haspopup": "menu",
    "aria-expanded": anchor !== undefined,
    onClick: ({ currentTarget }: MouseEvent<HTMLElement>) => setAnchor(currentTarget),
  } as const;
  const more = shown.length > 0 ? "More actions" : "Actions";
  const isFoldedRunning = folded.some(isRunning);

  return (
    <>
      {shown.map((offer) => (
        <Button
          key={offer.call.action.name}
          color={offer.call.action.danger ? "error" : "primary"}
          {...(isInRow && { size: "small", variant: "text" })}
          title={offer.call.action.description}
          aria-label={named(offer.label)}
          aria-disabled={underWay(offer) && true}
          startIcon={!isInRow && isRunning(offer) && spinner}
          onClick={(event) => press(offer, event)}
          sx={look}
        >
          <Box component="span" sx={cutShort}>
            {offer.label}
          </Box>
        </Button>
      ))}
      {folded.length > 0 &&
        (isInRow || place === "pane" ? (
          <IconButton size="small" aria-label={named(more) ?? more} {...opener} sx={{ color: "text.secondary" }}>
            {isFoldedRunning ? spinner : <MoreIcon fontSize="small" />}
          </IconButton>
        ) : (
          <Button {...opener} endIcon={isFoldedRunning ? spinner : <ExpandIcon />}>
            {more}
          </Button>
        ))}
      {anchor && (
        <Menu
          open
          anchorEl={anchor}
          transitionDuration={0}
          onClose={() => setAnchor(undefined)}
          // For React, the menu is inside the row, which a click opens.
          onClick={(event) => event.stopPropagation()}
          sx={{ mt: 0.75 }}
        >
          {folded.map((offer) => (
            <MenuItem
              key={offer.call.action.name}
              disabled={underWay(offer) !== undefined}
              onClick={(event) => press(offer, event)}
              sx={{ maxWidth: 360, whiteSpace: "normal", color: offer.call.action.danger && "error.main" }}
            >
              <ListItemText primary={offer.label} secondary={offer.call.action.description} />
            </MenuItem>
          ))}
        </Menu>
      )}
    </>
  );
}
