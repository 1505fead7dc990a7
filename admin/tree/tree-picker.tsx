import ChevronRightIcon from "@mui/icons-material/ChevronRight";
import { Box, Typography } from "@mui/material";
import { type HTMLAttributes, type KeyboardEvent, type ReactNode, useState } from "react";
import type { ResourceMeta } from "../../engine/model/meta.js";
import { type PickerSource, RecordPicker } from "../widgets/parts/record-picker.js";
import type { InputProps } from "../widgets/widget.js";
import { pathOf } from "./path.js";
import { meansRoot } from "./slots.js";
import type { Line, RecordLine } from "./use-levels.js";
import { useTreeOptions } from "./use-tree-options.js";

const LEVEL_WIDTH = 16;
const DEEPEST_INDENT = 10;
const TOGGLE = { display: "grid", placeItems: "center", flexShrink: 0, width: 32, alignSelf: "stretch", my: "-6px" };

/** An option can be neither expanded nor nested to a screen reader, so it is told in words. */
function describe({ level, isOpen }: RecordLine): string {
  if (isOpen === undefined) return `Level ${level}.`;
  return `Level ${level}, ${isOpen ? "expanded. Left arrow collapses it." : "collapsed. Right arrow expands it."}`;
}

function Titled({ label, path }: { readonly label: string; readonly path?: string }): ReactNode {
  return (
    <div>
      {label}
      <Typography variant="caption" component="div" color="textSecondary">
        {path}
      </Typography>
    </div>
  );
}

interface NestedOptionProps extends HTMLAttributes<HTMLLIElement> {
  readonly line: Line;
  readonly label: string;
  /** Of a root whose parent is archived. */
  readonly path?: string;
  readonly toggle: (isOpen: boolean) => void;
}

function NestedOption({ line, label, path, toggle, ...option }: NestedOptionProps): ReactNode {
  const isOpen = line.row && line.isOpen;
  const rest = !line.row && line.state !== "more" && (line.state === "loading" ? "Loading…" : line.state.message);
  const paddingLeft = (Math.min(line.level, DEEPEST_INDENT) - 1) * LEVEL_WIDTH + 4;
  return (
    <li
      {...option}
      data-id={line.row?.id}
      aria-label={path ? label : undefined}
      aria-description={line.row && `${describe(line)}${path ? ` In ${path}` : ""}`}
      style={{ paddingLeft }}
    >
      <Box
        aria-hidden
        data-toggle
        sx={TOGGLE}
        onClick={(event) => {
          if (isOpen === undefined) return;
          event.stopPropagation();
          toggle(!isOpen);
        }}
      >
        {isOpen !== undefined && <ChevronRightIcon fontSize="small" sx={{ rotate: isOpen ? "90deg" : "0deg" }} />}
      </Box>
      {rest || <Titled label={label} path={path} />}
    </li>
  );
}

/** The picker of a relation to a tree. */
export function TreePicker({
  input: given,
  target,
}: {
  readonly input: InputProps;
  readonly target: ResourceMeta;
}): ReactNode {
  const input = meansRoot(target, given.member, given.draft) ? { ...given, draft: "" } : given;
  const [isListed, setIsListed] = useState(false);
  const { matches, lines, toggle } = useTreeOptions(input, target, isListed);

  function onKey({ key, target: box }: KeyboardEvent): boolean {
    const pointedAt = document.getElementById((box as Element).getAttribute("aria-activedescendant") ?? "")?.dataset.id;
    const line = pointedAt === undefined ? undefined : lines.get(pointedAt);
    if (!line?.row || line.isOpen === undefined || key !== (line.isOpen ? "ArrowLeft" : "ArrowRight")) return false;
    toggle(String(line.row.id), !line.isOpen);
    return true;
  }

  const renderOption: PickerSource["renderOption"] = (option, id, label) => {
    const line = lines.get(id);
    const row = matches.rows.find((one) => String(one.id) === id);
    const path = row && pathOf(target, row);
    if (line)
      return <NestedOption {...option} line={line} label={label} path={path} toggle={(isOpen) => toggle(id, isOpen)} />;
    return (
      <li {...option} aria-label={label} aria-description={path && `In ${path}`}>
        <Titled label={label} path={path} />
      </li>
    );
  };

  return (
    <RecordPicker input={input} target={target} source={{ matches, onListed: setIsListed, onKey, renderOption }} />
  );
}
