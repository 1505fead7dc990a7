import SearchIcon from "@mui/icons-material/Search";
import { InputAdornment, TextField } from "@mui/material";
import { type ReactNode, useEffect, useEffectEvent, useRef, useState } from "react";
import { useListContext } from "react-admin";
import type { ResourceMeta } from "../../engine/model/meta.js";
import { inSentence } from "../model/wording.js";

const TYPING_PAUSE_MS = 250;

export function SearchBox({ resource }: { readonly resource: ResourceMeta }): ReactNode {
  const { filterValues, setFilters } = useListContext();
  const applied = String((filterValues as { q?: string }).q ?? "");
  const [typed, setTyped] = useState(applied);
  const sent = useRef(applied);

  // Follows Back and Clear, but not the echo of its own search, which would undo what was typed since.
  useEffect(() => {
    if (applied !== sent.current) setTyped(applied);
    sent.current = applied;
  }, [applied]);

  const search = useEffectEvent(() => {
    if (typed === sent.current) return;
    sent.current = typed;
    setFilters({ ...filterValues, q: typed });
  });
  useEffect(() => {
    const timer = setTimeout(() => search(), TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [typed]);

  const searched = resource.fields.filter(({ name }) => resource.search.includes(name));
  const icon = (
    <InputAdornment position="start">
      <SearchIcon fontSize="small" />
    </InputAdornment>
  );
  return (
    <TextField
      type="search"
      placeholder={`Search ${searched.map(({ label }) => inSentence(label)).join(", ")}`}
      value={typed}
      onChange={(event) => setTyped(event.target.value)}
      slotProps={{
        input: { startAdornment: icon },
        htmlInput: { "aria-label": `Search ${inSentence(resource.pluralLabel)}` },
      }}
      sx={{
        flex: { xs: resource.archive ? "1 1 130px" : "1 1 100%", sm: "1 1 180px" },
        maxWidth: { sm: 280 },
        "& input": { textOverflow: "ellipsis" },
      }}
    />
  );
}
