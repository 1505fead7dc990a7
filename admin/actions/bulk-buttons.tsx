import { Button, Typography } from "@mui/material";
import { type ReactNode, useState } from "react";
import { useListContext } from "react-admin";
import type { ResourceMeta } from "../../engine/model/meta.js";
import type { Filter } from "../api/data-provider.js";
import { useCount } from "../api/use-groups.js";
import { choiceIn } from "../archive/archived.js";
import type { Selection } from "../list/use-selection.js";
import { countOf, groupDigits } from "../model/wording.js";
import { ButtonRow, type Offer } from "./button-row.js";
import { allows, bulkActionsOf } from "./open-actions.js";
import { isNarrowed } from "./wording.js";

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

  const offers = bulkActionsOf(resource).flatMap((action): Offer | [] => {
    if (action.name === useless) return [];
    const rows = selection.rows.filter((row) => allows(row, action));
    if (wantsAll)
      return { label: action.label, call: { resource, action, target: { kind: "filter", filter }, onDone } };
    if (rows.length === 0) return [];
    const label = `${action.label} (${groupDigits(String(rows.length))})`;
    return { label, call: { resource, action, target: { kind: "rows", rows }, onDone } };
  });

  function toggle(): void {
    selection.select(wantsAll ? [] : selection.selectable);
    setWantsAll(!wantsAll);
  }
  const all = isNarrowed(filter) ? `${groupDigits(String(total))} that match` : countOf(resource, total);

  return (
    <>
      {wantsAll && (
        <Typography role="status" variant="body2" sx={{ px: 0.5, fontWeight: 550 }}>
          All {all} are selected.
        </Typography>
      )}
      {(wantsAll || hasMore) && (
        <Button variant="text" onClick={toggle}>
          {wantsAll ? "Clear the selection" : `Select all ${all}`}
        </Button>
      )}
      <ButtonRow offers={offers} place="bar" />
      {!wantsAll && children}
    </>
  );
}
