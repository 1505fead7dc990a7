// A trigger or a rule can put a new row into another table, as with partitions by inheritance, and the INSERT then
// returns nothing. Once that has been seen, the table's ids are drawn first, and its new rows are looked for afterwards.
import type { ApiError } from "../../../model/errors.js";
import type { Value } from "../../../model/field-type.js";
import { apiError, labelOf, msg } from "../../../model/message.js";
import type { ResourceModel } from "../../../model/model.js";
import { tableName } from "../../../model/table-ref.js";
import type { Context } from "../../context.js";
import { oncePerAction } from "../../once-per-action.js";
import { idOnly } from "../../plan/selection.js";
import { RecordsById } from "../../read-by-ids.js";
import { readLatest } from "../changes/changes.js";
import { withErrorPath } from "../error-path.js";
import { runAgain } from "../execute/run-again.js";
import type { AfterStep } from "./step.js";

const stateOf = oncePerAction(() => ({ isRedirected: false }));

export const isRedirected = ({ engine }: Context, resource: ResourceModel): boolean =>
  stateOf(engine, { resource, action: "create" }).isRedirected;

/** Gives the error to throw. */
export function noteRedirect({ engine, transaction }: Context, resource: ResourceModel): Error {
  if (!transaction) throw new Error("Rows are inserted inside a transaction.");
  stateOf(engine, { resource, action: "create" }).isRedirected = true;
  return runAgain(transaction, "The table redirects its inserts");
}

export function notStored(resource: ResourceModel): ApiError {
  const message = msg`constraint.redirected: A trigger or rule of the table ${{ table: tableName(resource.table) }} drops the new ${{ label: labelOf(resource) }}, or puts it where it cannot be found. Nothing was saved.`;
  return apiError("VALIDATION_FAILED", message);
}

export const FIND_REDIRECTED: AfterStep = {
  stage: "after",
  covers: (_resource, action) => action === "create",
  async run(context, group) {
    const { resource } = group[0];
    if (!isRedirected(context, resource)) return;
    const ids = group.map(({ id }) => id as Value);
    const found = new RecordsById(await readLatest(context, idOnly(resource), ids), ids);
    const lost = group.find(({ id }) => !found.get(id));
    if (lost) throw withErrorPath(lost, notStored(resource));
  },
  toSql: (context, [{ resource }]) => (isRedirected(context, resource) ? undefined : {}),
};
