import SearchIcon from "@mui/icons-material/Search";
import PageIcon from "@mui/icons-material/WebAssetOutlined";
import { Autocomplete, Box, Dialog, InputBase, Typography } from "@mui/material";
import { type ReactNode, useCallback, useEffect, useState } from "react";
import { useNavigate } from "react-router-dom";
import { ResourceMark } from "../shell/resource-mark.js";
import { type Destination, useDestinations } from "./use-destinations.js";

/** The matches stand inside the dialog instead of floating over it. */
function InPlace({ children }: { readonly children?: unknown }): ReactNode {
  return <Box sx={{ borderTop: 1, borderColor: "divider" }}>{children as ReactNode}</Box>;
}

export function SearchDialog({ onClose }: { readonly onClose: () => void }): ReactNode {
  const navigate = useNavigate();
  const [typed, setTyped] = useState("");
  const { destinations, pending, isFirstKnown, error } = useDestinations(typed.trim());
  const go = useCallback(
    (to: string): void => {
      onClose();
      void navigate(to, { state: { _scrollToTop: true } });
    },
    [onClose, navigate],
  );
  // An Enter that comes before any match opens the first, unless the user types on.
  const [entered, setEntered] = useState(false);
  const wanted = entered && isFirstKnown ? destinations[0]?.to : undefined;
  useEffect(() => {
    if (wanted !== undefined) go(wanted);
  }, [wanted, go]);

  return (
    <Dialog
      open
      fullWidth
      onClose={onClose}
      slotProps={{
        paper: { "aria-label": "Search", sx: { alignSelf: "flex-start", mt: "10vh", mx: 2, width: "100%" } },
      }}
    >
      <Autocomplete<Destination>
        open
        autoHighlight
        value={null}
        inputValue={typed}
        onInputChange={(_, text, reason) => {
          if (reason !== "input") return;
          setTyped(text);
          setEntered(false);
        }}
        onKeyDown={({ key, nativeEvent }) => {
          if (key === "Enter" && !nativeEvent.isComposing && destinations.length === 0) setEntered(true);
        }}
        onClose={(_, reason) => reason === "escape" && onClose()}
        onChange={(_, destination) => destination && go(destination.to)}
        options={destinations}
        filterOptions={(all) => all}
        groupBy={({ section }) => section}
        getOptionKey={({ to }) => to}
        loading={pending}
        loadingText="Searching…"
        noOptionsText={error?.message ?? `Nothing matches “${typed.trim()}”.`}
        slots={{ popper: InPlace }}
        slotProps={{
          paper: { sx: { border: 0, boxShadow: "none" } },
          listbox: { "aria-label": "Matches", sx: { maxHeight: "55vh", p: 1 } },
        }}
        renderGroup={({ key, group, children }) => (
          <li key={key} role="presentation">
            <Typography aria-hidden color="textSecondary" sx={{ p: 1, pb: 0.5, fontSize: "0.75rem", fontWeight: 600 }}>
              {group}
            </Typography>
            <Box component="ul" role="group" aria-label={group} sx={{ p: 0 }}>
              {children}
            </Box>
          </li>
        )}
        renderOption={({ key, ...option }, { resource, label }) => (
          <Box component="li" key={key} {...option} sx={{ gap: 1.25, borderRadius: 1, "&&": { px: 1, py: 1 } }}>
            {resource ? <ResourceMark resource={resource} /> : <PageIcon fontSize="small" color="secondary" />}
            <Typography noWrap>{label}</Typography>
          </Box>
        )}
        renderInput={({ InputProps, inputProps }) => (
          <InputBase
            ref={InputProps.ref}
            inputProps={{ ...inputProps, "aria-label": "Search everything" }}
            placeholder="Search records and pages, or give an id"
            autoFocus
            fullWidth
            startAdornment={<SearchIcon sx={{ color: "text.secondary" }} />}
            sx={{ gap: 1, px: 2, py: 1.5, fontSize: "1rem" }}
          />
        )}
      />
    </Dialog>
  );
}
