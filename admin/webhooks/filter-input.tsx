import { Button, FormHelperText, Stack, TextField } from "@mui/material";
import { type ReactNode, useState } from "react";
import { parseExactly, stringifyExactly } from "../../engine/model/exact-json.js";
import { isObject } from "../../engine/model/is-object.js";
import { parseIfJson } from "../../engine/model/parse-if-json.js";
import type { Filter } from "../api/data-provider.js";
import { FilterTags } from "../list/filters/filter-bar.js";
import { useReadable } from "../model/use-readable.js";
import { MONOSPACE } from "../shell/theme.js";
import { pathsIn } from "./picked-events.js";

/** Undefined where the text is no JSON object. */
export function parseFilter(text: string): Filter | undefined {
  const filter = parseIfJson(text.trim() || "{}", parseExactly);
  return isObject(filter) ? (filter as Filter) : undefined;
}

export const filterText = (filter: unknown): string => stringifyExactly(filter ?? {}, 2).replace(/^\{\}$/, "");

interface FilterInputProps {
  readonly events: readonly string[];
  readonly text: string;
  readonly onChange: (text: string) => void;
  readonly error?: string;
}

/** For one resource it is the filter bar of its list. For several, and on request, it is the API's JSON. */
export function FilterInput({ events, text, onChange, error }: FilterInputProps): ReactNode {
  const [path = "", ...others] = pathsIn(events);
  const resource = useReadable(others.length === 0 ? path : "");
  const [wantsJson, setWantsJson] = useState(false);
  const filter = parseFilter(text);
  if (!resource || !filter || wantsJson) {
    return (
      <TextField
        label="Filter"
        multiline
        minRows={2}
        autoFocus={wantsJson}
        placeholder='{"id": {"gt": 100}}'
        value={text}
        onFocus={() => setWantsJson(true)}
        onChange={({ target }) => onChange(target.value)}
        error={error !== undefined}
        helperText={
          error ?? "Optional: only records that match are sent. It is the API's filter, and must fit each resource."
        }
        slotProps={{ htmlInput: { spellCheck: false, style: { fontFamily: MONOSPACE } } }}
      />
    );
  }
  return (
    <div>
      <Stack direction="row" sx={{ flexWrap: "wrap", gap: 1 }}>
        <FilterTags resource={resource} filter={filter} setFilters={(changed) => onChange(filterText(changed))} />
        <Button variant="text" size="small" onClick={() => setWantsJson(true)} sx={{ ml: "auto" }}>
          Edit as JSON
        </Button>
      </Stack>
      <FormHelperText error={error !== undefined} role={error && "alert"}>
        {error ?? "Optional: only records that match are sent."}
      </FormHelperText>
    </div>
  );
}
