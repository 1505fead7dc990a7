import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { OPEN_ACTIONS } from "../../engine/model/actions.js";
import type { ResourceMeta } from "../../engine/model/meta.js";
import { recordPath } from "../api/data-provider.js";
import { hasCode, request } from "../api/request.js";
import { hasUnsavedTyping } from "../form/leave-warning.js";
import { type Row, titleOf } from "../model/row.js";
import { ButtonRow } from "./button-row.js";
import { allows, recordActionsOf } from "./open-actions.js";

export interface RecordButtonsProps {
  readonly resource: ResourceMeta;
  readonly row: Row;
  readonly place: "row" | "pane" | "page";
  /** Given by the record's form, which reads its record again only when told to. */
  readonly reload?: () => Promise<unknown>;
}

/** The actions that would work on one record. */
export function RecordButtons({ resource, row, place, reload }: RecordButtonsProps): ReactNode {
  const target = { kind: "record", row } as const;
  const offers = recordActionsOf(resource)
    .filter((action) => allows(row, action))
    .map((action) => ({ label: action.label, call: { resource, action, target, reload } }));
  return (
    <ButtonRow
      offers={offers}
      place={place}
      subject={place === "row" ? titleOf(resource, row) : undefined}
      onPress={reload && (() => ({ hasUnsavedEdits: hasUnsavedTyping() }))}
    />
  );
}

/** A form keeps the record as it was opened. Its buttons follow the record as it is. */
export function FormButtons({ row, ...props }: RecordButtonsProps): ReactNode {
  const { path } = props.resource;
  const { data: open } = useQuery({
    queryKey: [path, OPEN_ACTIONS, row.id, row.version, row[OPEN_ACTIONS]],
    queryFn: ({ signal }) =>
      request<Row>(recordPath(path, row.id), { query: { fields: OPEN_ACTIONS }, signal }).then(
        (now) => now[OPEN_ACTIONS] ?? [],
        (error: unknown) => (hasCode(error, "NOT_FOUND") ? [] : Promise.reject(error as Error)),
      ),
    // Read only after a write or a live update.
    initialData: row[OPEN_ACTIONS] ?? [],
    staleTime: Infinity,
    gcTime: 0,
  });
  return <RecordButtons {...props} row={{ ...row, [OPEN_ACTIONS]: open }} />;
}
