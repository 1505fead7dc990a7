import AddIcon from "@mui/icons-material/Add";
import ChevronRightIcon from "@mui/icons-material/ChevronRight";
import { IconButton, Typography } from "@mui/material";
import type { KeyboardEvent } from "react";
import { Link } from "react-router-dom";
import type { ResourceMeta } from "../../engine/model/meta.js";
import { type Row, titleOf } from "../model/row.js";
import { addChildAddress } from "./add-child.js";
import { pathOf } from "./path.js";
import type { TreeRow } from "./slots.js";
import type { RecordLine } from "./use-levels.js";
import { FIRST_CHILDREN, openRecord, showChildren } from "./use-open-records.js";

const LEVEL_WIDTH = 20;
/** Below it a level is no further in, or the names would leave the screen. */
const DEEPEST_INDENT = 16;
export const TOGGLE_WIDTH = 34;

export const indentOf = (level: number): number => (Math.min(level, DEEPEST_INDENT) - 1) * LEVEL_WIDTH + 4;

/** The links by which the keyboard moves between the table's rows. */
export const linksIn = (element: Element): HTMLElement[] => [
  ...(element.closest("table")?.querySelectorAll<HTMLElement>("[data-row]") ?? []),
];

/** Right opens a record, and then goes to its first child. Left closes it, and then goes to its parent. */
function moveInTree(
  { path }: ResourceMeta,
  { row, parent, level, isOpen }: RecordLine,
  event: KeyboardEvent<HTMLElement>,
): void {
  const { key, currentTarget, altKey, metaKey } = event;
  if (altKey || metaKey || !["ArrowRight", "ArrowLeft", "Home", "End"].includes(key)) return;
  event.preventDefault();
  const links = linksIn(currentTarget);
  const next = links[links.indexOf(currentTarget) + 1];
  if (key === "Home" || key === "End") links.at(key === "Home" ? 0 : -1)?.focus();
  else if (key === "ArrowLeft" && isOpen) showChildren(path, row.id, 0);
  else if (key === "ArrowLeft") links.find(({ dataset }) => parent && dataset.row === String(parent.id))?.focus();
  else if (isOpen === false) openRecord(path, row.id);
  else if (Number(next?.closest("tr")?.ariaLevel) > level) next?.focus();
}

export function nestedRow(resource: ResourceMeta, line: RecordLine): TreeRow {
  const { row, level, isOpen, parent } = line;
  const [title, addChild] = [titleOf(resource, row), addChildAddress(resource, row)];
  return {
    ...flatRow(resource, row),
    state: JSON.stringify([level, isOpen, parent?.id]),
    attributes: { "aria-level": level, "aria-expanded": isOpen },
    sx: { position: "relative", pl: `${indentOf(level) + TOGGLE_WIDTH}px` },
    before: isOpen !== undefined && (
      <IconButton
        size="small"
        aria-label={`${isOpen ? "Collapse" : "Expand"} ${title}`}
        onClick={() => showChildren(resource.path, row.id, isOpen ? 0 : FIRST_CHILDREN)}
        sx={{ position: "absolute", left: indentOf(level), top: "50%", translate: "0 -50%" }}
      >
        <ChevronRightIcon fontSize="small" sx={{ rotate: isOpen ? "90deg" : "0deg", transition: "rotate 120ms" }} />
      </IconButton>
    ),
    buttons: addChild && (
      <IconButton
        component={Link}
        to={addChild}
        size="small"
        title="Add child"
        aria-label={`Add child to ${title}`}
        onClick={() => openRecord(resource.path, row.id)}
        sx={{ color: "text.secondary" }}
      >
        <AddIcon sx={{ fontSize: 18 }} />
      </IconButton>
    ),
    onKeyDown: (event) => moveInTree(resource, line, event),
  };
}

/** A row with its path, if it was read with one. */
export function flatRow(resource: ResourceMeta, row: Row): TreeRow {
  const path = pathOf(resource, row);
  return {
    after: path && (
      <Typography
        noWrap
        variant="caption"
        component="div"
        color="textSecondary"
        title={path}
        sx={{ maxWidth: 340, mt: -0.5 }}
      >
        {path}
      </Typography>
    ),
  };
}
