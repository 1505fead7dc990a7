import { Stack } from "@mui/material";
import type { ReactNode } from "react";
import type { Row } from "../model/row.js";
import { useSession } from "../session/session.js";
import { RecordButtonsSlot, ResourceButtonsSlot } from "./slots.js";

export interface ActionButtonsProps {
  /** The resource's path. */
  readonly resource: string;
  /** Read with `_actions` and `version`. Without a record, the buttons are those of the resource's own actions. */
  readonly record?: { readonly id: number | string };
  /** Small buttons, for a row of a table or a list. */
  readonly compact?: boolean;
}

/**
 * The buttons of the actions that would work, with their forms, questions and messages.
 *
 * @example
 * const { records } = useRecords("orders", { fields: ["*", "_actions", "version"] });
 * records?.map((order) => <ActionButtons key={order.id} resource="orders" record={order} />);
 */
export function ActionButtons({ resource: path, record, compact = false }: ActionButtonsProps): ReactNode {
  const resource = useSession().meta.resources.find((one) => one.path === path);
  if (!resource) return null;
  return (
    <Stack direction="row" sx={{ alignItems: "center", flexWrap: "wrap", gap: 1, "&:empty": { display: "none" } }}>
      {record ? (
        <RecordButtonsSlot resource={resource} row={record as Row} place={compact ? "row" : "page"} />
      ) : (
        <ResourceButtonsSlot resource={resource} />
      )}
    </Stack>
  );
}
