import { Autocomplete, TextField } from "@mui/material";
import {
  Fragment,
  type HTMLAttributes,
  type KeyboardEvent,
  type ReactNode,
  type SyntheticEvent,
  useMemo,
  useRef,
  useState,
} from "react";
import type { ResourceMeta } from "../../../engine/model/meta.js";
import { includedRows, type Row } from "../../model/row.js";
import { inSentence } from "../../model/wording.js";
import type { InputProps } from "../widget.js";
import { offeredIn } from "./find-matches.js";
import { draftOfId, idInDraft, joinIds, splitIds } from "./id-list.js";
import { forgetResult, lookUp, NOT_PICKED, pickedDraft, typedName } from "./lookups.js";
import { frameOf } from "./text-box.js";
import { splitDraft, withUnread } from "./unread.js";
import { useLookupResult } from "./use-lookup-result.js";
import { type Matches, useMatches } from "./use-matches.js";
import { useTitles } from "./use-titles.js";

/** Options in place of the usual matches, as a tree has them. */
export interface PickerSource {
  readonly matches: Matches;
  readonly onListed: (isListed: boolean) => void;
  /** True if the key was its own. */
  readonly onKey: (event: KeyboardEvent) => boolean;
  readonly renderOption: (option: HTMLAttributes<HTMLLIElement>, id: string, label: string) => ReactNode;
}

interface RecordPickerProps {
  readonly input: InputProps;
  readonly source?: PickerSource;
  readonly target: ResourceMeta;
}

// Starts an option that cannot be chosen. No id holds a NUL.
export const MORE = "\0";

/** As opposed to a chip's own button, or Backspace. */
const isFromList = (event: SyntheticEvent): boolean =>
  "key" in event ? event.key === "Enter" : event.currentTarget.role === "option";

/** Text that is typed and not picked stays in the draft, and stands for its single match. */
export function RecordPicker({ input, target, source }: RecordPickerProps): ReactNode {
  const { member, draft, onChange } = input;
  const multiple = member.widget === "references";
  const [open, setIsOpen] = useState(false);
  const [focused, setFocused] = useState(false);
  const [picked, setPicked] = useState<readonly Row[]>([]);
  // The user has moved to an option since they last typed.
  const isPointing = useRef(false);
  const { result, isOpen } = useLookupResult(member, draft, !focused);
  const { read, unread: typed } = splitDraft(result?.row ? pickedDraft(member, draft) : draft);
  const ids = useMemo(() => (multiple ? splitIds(read) : read === "" ? [] : [idInDraft(read)]), [multiple, read]);
  const found = useMatches(target, typed ?? "", open && !source, offeredIn(member.link, target));
  const matches = source?.matches ?? found;
  const known = [...includedRows(input.row, member.link?.name ?? ""), ...picked, ...matches.rows];
  const titleFor = useTitles(member.link, ids, result?.row ? [...known, result.row] : known);
  const [only = null] = ids;
  // Matches for earlier text are withheld, or a quick Enter would pick the wrong record.
  const options = matches.pending
    ? []
    : [...matches.rows.map(({ id }) => String(id)), ...(matches.hasMore ? [MORE] : [])];
  // The form's own error may be older than the lookup's result.
  const error = isOpen ? undefined : (result?.problem ?? (input.error === NOT_PICKED ? undefined : input.error));

  const labelOf = (id: string): string => (id.startsWith(MORE) ? "Type to find more…" : titleFor(id));

  function setOpen(isListed: boolean): void {
    setIsOpen(isListed);
    source?.onListed(isListed);
  }

  function type(text: string): void {
    const kept = multiple ? read : "";
    isPointing.current = false;
    forgetResult(target, text);
    onChange(text === "" ? kept : withUnread(text, kept));
  }

  return (
    <Autocomplete<string, boolean>
      size="small"
      multiple={multiple}
      limitTags={20}
      clearOnBlur={false}
      open={open}
      onOpen={() => setOpen(true)}
      onClose={() => {
        isPointing.current = false;
        setOpen(false);
      }}
      value={multiple ? ids : only}
      onChange={(event, value, reason, details) => {
        // To type a name and pick it means "this one", also where it is already there.
        const isPickedAgain = reason === "removeOption" && typed !== undefined && isFromList(event);
        const chosen = isPickedAgain ? ids : [value ?? []].flat();
        setPicked([...picked, ...matches.rows.filter(({ id }) => String(id) === details?.option)]);
        const next = multiple ? joinIds(chosen) : chosen.map(draftOfId).join();
        onChange(reason === "removeOption" && !isPickedAgain && typed ? withUnread(typed, next) : next);
      }}
      inputValue={typed ?? (multiple || only === null ? "" : titleFor(only))}
      onInputChange={(_, text, reason) => {
        if (reason === "input" || reason === "clear") type(text);
      }}
      onHighlightChange={(_, id, reason) => {
        if (id !== null && reason) isPointing.current = true;
      }}
      onFocus={() => setFocused(true)}
      onBlur={() => setFocused(false)}
      onKeyDown={(event) => {
        if (source?.onKey(event)) {
          event.preventDefault();
          event.defaultMuiPrevented = true;
        }
        if (event.key !== "Enter" || !open || event.nativeEvent.isComposing) return;
        // While the list is open, Enter picks; it must not save the form.
        event.preventDefault();
        if (isPointing.current && options.length > 0) return;
        event.defaultMuiPrevented = true;
        setOpen(false);
        const name = typedName(member, draft);
        if (name !== undefined) void lookUp(target, name);
      }}
      options={options}
      filterOptions={(all) => all}
      getOptionKey={(id) => id}
      // The highlight follows its label when options come and go, and in a tree names repeat.
      getOptionLabel={source && !multiple ? String : labelOf}
      getOptionDisabled={(id) => id.startsWith(MORE)}
      renderOption={
        source &&
        (({ key, ...option }, id) => <Fragment key={key}>{source.renderOption(option, id, labelOf(id))}</Fragment>)
      }
      loading={matches.pending}
      loadingText="Searching…"
      noOptionsText={matches.error?.message ?? `No ${inSentence(target.pluralLabel)} match.`}
      renderInput={(params) => <TextField {...params} {...frameOf({ ...input, error })} placeholder="Search…" />}
    />
  );
}
