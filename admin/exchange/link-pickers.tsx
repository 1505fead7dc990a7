import { Autocomplete, Box, Link, TextField, Typography } from "@mui/material";
import { type ReactNode, useState } from "react";
import { Link as RouterLink } from "react-router-dom";
import type { Candidate, Preview, UnmatchedValue } from "../../engine/exchange/import/preview-shape.js";
import type { ResourceMeta } from "../../engine/model/meta.js";
import { paths } from "../model/paths.js";
import { titleOf } from "../model/row.js";
import { useReadable } from "../model/use-readable.js";
import { useMatches } from "../widgets/parts/use-matches.js";
import { counted } from "./import-wording.js";
import type { Import } from "./use-import.js";

// No id is empty.
const NONE: Candidate = { id: "", title: "Leave empty" };

/** With the id or the line, since it may be all that tells two records apart. */
function labelOf({ id, title, line }: Candidate): string {
  if (line !== undefined) return `${title} (line ${line} of this file)`;
  return id === "" || title === `#${id}` ? title : `${title} (#${id})`;
}

interface PickerProps {
  readonly state: Import;
  readonly unmatched: UnmatchedValue;
  /** The path of the related resource. */
  readonly linksTo: string;
}

interface Search {
  readonly found: readonly Candidate[];
  readonly isPending: boolean;
  readonly isNarrowed: boolean;
  readonly onType: (text: string | undefined) => void;
}

function Picker({ state, unmatched, linksTo, search }: PickerProps & { readonly search?: Search }): ReactNode {
  const { column, value, rows, candidates } = unmatched;
  const choice = state.links.find((one) => one.column === column && one.value === value);
  const chosen = choice ? (choice.record ?? NONE) : null;
  const others = search?.found.filter(({ id }) => !candidates.some((one) => one.id === id)) ?? [];
  const stored = candidates.filter(({ line }) => line === undefined);
  const links = stored.map(({ id }) => (
    <Link
      key={id}
      component={RouterLink}
      to={paths.show(linksTo, id)}
      target="_blank"
      underline="always"
      sx={{ ml: 0.75 }}
    >
      #{id}
    </Link>
  ));
  const matches =
    candidates.length > 0 ? <>Several match{search && stored.length > 0 && <>:{links}</>}</> : "Nothing matches";
  return (
    <Autocomplete
      size="small"
      disabled={state.isLocked}
      value={chosen}
      options={search?.isNarrowed ? search.found : [...candidates, NONE, ...others]}
      filterOptions={search && ((all) => all)}
      loading={search?.isPending}
      loadingText="Searching…"
      noOptionsText="Nothing matches."
      getOptionKey={({ id }) => id}
      getOptionLabel={labelOf}
      isOptionEqualToValue={(one, other) => one.id === other.id}
      onOpen={() => search?.onType("")}
      onClose={() => search?.onType(undefined)}
      onInputChange={(_, text, reason) => reason === "input" && search?.onType(text)}
      onChange={(_, record) => state.setLink(column, value, record === NONE ? null : (record ?? undefined))}
      renderInput={(params) => (
        <TextField
          {...params}
          margin="none"
          label={`${column} “${value}”`}
          error={!choice}
          helperText={
            choice ? (
              "For every row with this value."
            ) : (
              <>
                In {counted(rows, "row")}. {matches}
              </>
            )
          }
        />
      )}
    />
  );
}

function SearchingPicker({ target, ...props }: PickerProps & { readonly target: ResourceMeta }): ReactNode {
  const [typed, onType] = useState<string>();
  const { rows, pending } = useMatches(target, typed ?? "", typed !== undefined);
  const found = pending ? [] : rows.map((row) => ({ id: String(row.id), title: titleOf(target, row) }));
  return <Picker {...props} search={{ found, isPending: pending, isNarrowed: Boolean(typed), onType }} />;
}

/** A user who may link to records but not list them can choose among the candidates only. */
function AnyPicker(props: PickerProps): ReactNode {
  const target = useReadable(props.linksTo);
  return target ? <SearchingPicker {...props} target={target} /> : <Picker {...props} />;
}

const keyOf = ({ column, value }: Pick<UnmatchedValue, "column" | "value">): string => JSON.stringify([column, value]);

/** One picker for each value of a relation that names no record, or several. It stays once it is used. */
export function LinkPickers({ state, preview }: { readonly state: Import; readonly preview: Preview }): ReactNode {
  // The server stops listing a value once a record is chosen for it, but changing that choice needs its candidates.
  const [seen, setSeen] = useState<ReadonlyMap<string, UnmatchedValue>>(new Map());
  if (preview.unmatched.some((one) => seen.get(keyOf(one)) !== one))
    setSeen(new Map([...seen, ...preview.unmatched.map((one) => [keyOf(one), one] as const)]));
  const all = new Map(seen);
  for (const link of state.links) if (!all.has(keyOf(link))) all.set(keyOf(link), { ...link, rows: 1, candidates: [] });
  const current = new Set([...preview.unmatched, ...state.links].map(keyOf));

  const pickers = [...all].flatMap(([key, unmatched]) => {
    const linksTo = preview.columns.find(({ header }) => header === unmatched.column)?.linksTo;
    return linksTo && current.has(key)
      ? [<AnyPicker key={key} state={state} unmatched={unmatched} linksTo={linksTo} />]
      : [];
  });
  if (pickers.length === 0) return null;
  return (
    <Box component="section">
      <Typography component="h3" variant="body2" sx={{ fontWeight: 600, mb: 1.5 }}>
        Choose the record that each of these values means
      </Typography>
      <Box sx={{ display: "grid", gridTemplateColumns: "repeat(auto-fill, minmax(min(280px, 100%), 1fr))", gap: 2 }}>
        {pickers}
      </Box>
    </Box>
  );
}
