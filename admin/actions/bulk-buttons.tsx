import { Button } from "@mui/material";
import { type ReactNode, useState } from "react";
import { useListContext } from "react-admin";
import type { ResourceMeta } from "../../engine/model/meta.js";
import type { Filter } from "../api/data-provider.js";
import { useCount } from "../api/use-groups.js";
import { choiceIn } from "../archive/archived.js";
import { SelectionLine } from "../list/selection-line.js";
import type { Selection } from "../list/use-selection.js";
import { countOf, groupDigits } from "../model/wording.js";
import type { ActionCall } from "./action-call.js";
import { ButtonRow, type OfferedAction } from "./button-row.js";
import { allows, bulkActionsOf } from "./open-actions.js";
import { isNarrowed, isPanelWord, labelOf } from "./wording.js";

export interface BulkButtonsProps {
  readonly resource: ResourceMeta;
  readonly selection: Selection;
  /** The buttons that reach ticked rows only, and so give way while all that match are selected. */
  readonly children: ReactNode;
}

/** The actions for the ticked rows, or for all the records that the list's filter and search match. */
export function BulkButtons({ resource, selection, children }: BulkButtonsProps): ReactNode {
  const { data = [], filterValues } = useListContext();
  const filter = filterValues as Filter;
  const total = useCount(resource.path, filter) ?? 0;
  const [wantsAll, setWantsAll] = useState(false);
  // Taking one tick away goes back to the ticked rows.
  if (wantsAll && selection.rows.length < selection.selectable.length) setWantsAll(false);
  // A filter brings no versions.
  const hasMore = total > data.length && !resource.requireVersion;
  const onDone = (): void => selection.select([]);

  // It would skip every record of this list.
  const choice = resource.archive && choiceIn(resource, filter);
  const useless = choice === true ? "archive" : choice === false && "unarchive";

  const offers = bulkActionsOf(resource)
    .filter(({ name }) => name !== useless)
    .map((action) => ({ action, rows: selection.rows.filter((row) => allows(row, action)) }))
    // One that no row in view allows may still suit records on other pages.
    .toSorted((a, b) => Number(b.rows.length > 0) - Number(a.rows.length > 0))
    .flatMap(({ action, rows }): OfferedAction | [] => {
      if (!wantsAll && rows.length === 0) return [];
      const call: ActionCall = {
        resource,
        action,
        target: wantsAll ? { kind: "filter", filter } : { kind: "rows", rows },
        onDone,
      };
      const count = wantsAll || isPanelWord(action) ? "" : ` (${groupDigits(String(rows.length))})`;
      return { label: labelOf(call) + count, call };
    });

  function selectAll(): void {
    selection.select(selection.selectable);
    setWantsAll(true);
  }
  const all = isNarrowed(filter) ? `${groupDigits(String(total))} that match` : countOf(resource, total);

  const widen = (wantsAll || hasMore) && (
    <Button variant="text" onClick={wantsAll ? () => setWantsAll(false) : selectAll}>
      {wantsAll ? "Only this page" : `Select all ${all}`}
    </Button>
  );

  return (
    <SelectionLine
      count={selection.rows.length}
      text={wantsAll ? `All ${all} are selected.` : undefined}
      beside={widen}
    >
      <ButtonRow offers={offers} place="bar" />
      {!wantsAll && children}
    </SelectionLine>
  );
}
