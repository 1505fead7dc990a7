import { Box } from "@mui/material";
import { type HTMLAttributes, type ReactNode, useRef, useState } from "react";
import { CHOSEN } from "./file-preview.js";
import { entryName, FileRow } from "./file-row.js";
import { type Entry, isUnsent } from "./files-draft.js";
import type { Uploads } from "./use-uploads.js";

const unseen = { position: "absolute", width: "1px", height: "1px", overflow: "hidden", clipPath: "inset(50%)" };

/** A row keeps its key, and so the focus, when it moves or its file arrives. A file may be in the list twice. */
function keysOf(entries: readonly Entry[]): string[] {
  const names = entries.map((entry) => (isUnsent(entry) ? entry.key : (CHOSEN.get(entry ?? "")?.key ?? entry)));
  return names.map((name, position) => `${name} ${names.slice(0, position).filter((one) => one === name).length}`);
}

interface FileRowsProps {
  readonly uploads: Uploads;
  readonly isPicture: boolean;
  readonly error?: string;
  /** Is told when the focus has no row to go to. */
  readonly onEmptied: () => void;
}

/** The files of a list, to put in order by dragging or with each one's buttons. */
export function FileRows({ uploads, isPicture, error, onEmptied }: FileRowsProps): ReactNode {
  const { entries } = uploads;
  const [dragged, setDragged] = useState<string>();
  const [announced, announce] = useState("");
  const list = useRef<HTMLOListElement>(null);
  const keys = keysOf(entries);

  function move(from: number, to: number): void {
    uploads.move(from, to);
    announce(`${entryName(entries[from] ?? null)} is now ${to + 1} of ${entries.length}.`);
  }

  function remove(position: number): void {
    const rows = list.current?.children;
    const neighbour = (rows?.[position + 1] ?? rows?.[position - 1])?.lastElementChild;
    if (neighbour instanceof HTMLElement) neighbour.focus();
    else onEmptied();
    uploads.remove(position);
    announce(`${entryName(entries[position] ?? null)} is removed.`);
  }

  const dragOf = (position: number): HTMLAttributes<HTMLElement> => ({
    draggable: true,
    onDragStart({ dataTransfer }) {
      dataTransfer.effectAllowed = "move";
      // Safari starts no drag without data.
      dataTransfer.setData("application/x-position", String(position));
      setDragged(keys[position]);
    },
    onDragOver(event) {
      const from = keys.indexOf(dragged ?? "");
      if (from < 0) return;
      event.preventDefault();
      // The drop area would take it for files, and show the cursor of a copy.
      event.stopPropagation();
      if (from !== position) move(from, position);
    },
    onDragEnd: () => setDragged(undefined),
  });

  return (
    <>
      {entries.length > 0 && (
        <Box component="ol" ref={list} sx={{ flex: "1 1 100%", minWidth: 0, listStyle: "none", m: 0, mt: -1, p: 0 }}>
          {entries.map((entry, position) => (
            <FileRow
              key={keys[position]}
              uploads={uploads}
              position={position}
              isPicture={isPicture}
              isRefused={error?.includes(`"${entryName(entry)}"`) ?? false}
              isDragged={dragged === keys[position]}
              drag={dragOf(position)}
              onMove={(to) => move(position, to)}
              onRemove={() => remove(position)}
            />
          ))}
        </Box>
      )}
      <Box role="status" sx={unseen}>
        {announced}
      </Box>
    </>
  );
}
