import { useQueryClient } from "@tanstack/react-query";
import { Button, TableCell, TableRow, Typography } from "@mui/material";
import type { MouseEvent, ReactNode } from "react";
import type { ResourceMeta } from "../../engine/model/meta.js";
import { titleOf } from "../model/row.js";
import { indentOf, linksIn, TOGGLE_WIDTH } from "./tree-row.js";
import type { RestLine } from "./use-levels.js";
import { showChildren } from "./use-open-records.js";

const MORE_CHILDREN = 100;

interface RestRowProps {
  readonly resource: ResourceMeta;
  readonly line: RestLine;
  /** How many cells stand before the one that names a record, and how many from there on. */
  readonly spans: readonly [number, number];
}

/** Ends a level that is being read, that has more records, or that could not be read. */
export function RestRow({ resource, line: { parent, level, state, shown }, spans }: RestRowProps): ReactNode {
  const queryClient = useQueryClient();
  const retry = (): void =>
    void queryClient.refetchQueries({ queryKey: [resource.path, "level", String(parent.id)], type: "active" });

  // The button is about to go, so the focus goes to the row after which the new ones come.
  function showMore({ currentTarget }: MouseEvent<HTMLElement>): void {
    const isBefore = (link: Element): boolean =>
      (link.compareDocumentPosition(currentTarget) & Node.DOCUMENT_POSITION_FOLLOWING) > 0;
    linksIn(currentTarget).findLast(isBefore)?.focus();
    showChildren(resource.path, parent.id, shown + MORE_CHILDREN);
  }

  return (
    <TableRow aria-level={level} sx={{ height: 44 }}>
      {spans[0] > 0 && <TableCell colSpan={spans[0]} />}
      <TableCell colSpan={spans[1]} sx={{ py: 0, pl: `${indentOf(level) + TOGGLE_WIDTH}px`, maxWidth: 0 }}>
        {state === "more" ? (
          <Button variant="text" size="small" onClick={showMore} sx={{ ml: "-5px" }}>
            Show more under {titleOf(resource, parent)}
          </Button>
        ) : state === "loading" ? (
          <Typography role="status" variant="body2" color="textSecondary">
            Loading…
          </Typography>
        ) : (
          <Typography role="alert" variant="body2" color="error" sx={{ whiteSpace: "normal" }}>
            {state.message}{" "}
            <Button variant="text" size="small" onClick={retry}>
              Try again
            </Button>
          </Typography>
        )}
      </TableCell>
    </TableRow>
  );
}
