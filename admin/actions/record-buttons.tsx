import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { OPEN_ACTIONS } from "../../engine/model/actions.js";
import type { ActionMeta, ResourceMeta } from "../../engine/model/meta.js";
import { recordPath } from "../api/data-provider.js";
import { hasCode, request } from "../api/request.js";
import { isArchived } from "../archive/archived.js";
import { hasUnsavedTyping } from "../form/leave-warning.js";
import { type Row, titleOf } from "../model/row.js";
import { ButtonRow } from "./button-row.js";
import { allows, recordActionsOf } from "./open-actions.js";
import { labelOf } from "./wording.js";

export interface RecordButtonsProps {
  readonly resource: ResourceMeta;
  readonly row: Row;
  readonly place: "row" | "narrowRow" | "pane" | "page";
  /** Given by the record's form, which reads its record again only when told to. */
  readonly reload?: () => Promise<unknown>;
}

/** The actions that would work on one record. */
export function RecordButtons({ resource, row, place, reload }: RecordButtonsProps): ReactNode {
  const target = { kind: "record", row } as const;
  const isUnarchiving = ({ name }: ActionMeta): boolean => isArchived(row) && name === "unarchive";
  const offers = recordActionsOf(resource)
    .filter((action) => allows(row, action))
    // It is what an archived record is most often looked up for.
    .toSorted((a, b) => Number(isUnarchiving(b)) - Number(isUnarchiving(a)))
    .map((action) => ({ resource, action, target, reload }))
    .map((call) => ({ label: place === "page" ? labelOf(call) : call.action.label, call }));
  return (
    <ButtonRow
      offers={offers}
      place={place}
      subject={place === "row" || place === "narrowRow" ? titleOf(resource, row) : undefined}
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
