// Which of a resource's actions belong where.
import { mayRunAsJob, OPEN_ACTIONS } from "../../engine/model/actions.js";
import type { ActionMeta, ResourceMeta } from "../../engine/model/meta.js";
import type { Row } from "../model/row.js";

export const recordActionsOf = ({ actions = [] }: ResourceMeta): ActionMeta[] =>
  actions.filter(({ on }) => on === "record");

export const bulkActionsOf = ({ actions = [] }: ResourceMeta): ActionMeta[] =>
  actions.filter(({ on, bulk }) => bulk && on !== "resource");

export const resourceActionsOf = ({ actions = [] }: ResourceMeta): ActionMeta[] =>
  actions.filter(({ on }) => on === "resource");

export const mayHaveJobs = ({ actions = [] }: ResourceMeta): boolean => actions.some(mayRunAsJob);

/** Whether the action would work on the record, as the server said when it was read. */
export function allows(row: Row, { name }: ActionMeta): boolean {
  const open = row[OPEN_ACTIONS];
  return Array.isArray(open) && open.includes(name);
}
