// Which of an application's actions this feature serves.
import type { ActionModel } from "../../model/actions.js";
import type { Model } from "../../model/model.js";

/** One job takes a turn at an action on each of many records. */
export const EACH_JOB = "haricot.action.each";
/** One job makes the single call of an action on "many" or on "resource". */
export const ONCE_JOB = "haricot.action.once";

/** What is left of a Lambda function's 15 minutes, once it has started and before it winds down. */
export const BACKGROUND_MS = 14 * 60_000;

/** Whether it is served at `/api/invoices/actions/NAME`, with no id. */
export const hasBulkAddress = ({ bulk, on }: ActionModel): boolean => bulk || on === "resource";

export const bulkActionsOf = ({ resources }: Model): ActionModel[] =>
  resources.flatMap(({ actions }) => [...actions.values()].filter(hasBulkAddress));

export const jobOf = ({ on }: ActionModel): string => (on === "record" ? EACH_JOB : ONCE_JOB);

/** Its input is never stored. */
export const takesSecret = ({ input }: ActionModel): boolean => input.some(({ type }) => type.secret);

/** Its mutation: `confirmInvoices`. */
export const bulkNameOf = ({ name, resource: { plural } }: ActionModel): string =>
  name + plural.charAt(0).toUpperCase() + plural.slice(1);
