// Says why a constraint or a trigger has refused a write: in the class's words, or else by naming the fields.
import type { ConstraintColumns } from "../../db/catalog/constraint-columns.js";
import { DatabaseError } from "../../db/database-error.js";
import type { ApiError, ErrorCode } from "../../model/errors.js";
import { apiError, fieldMessagesOf, labelOf, type Message, msg, verbatim } from "../../model/message.js";
import type { Field } from "../../model/model.js";
import type { Context, Write } from "../context.js";
import { oncePerAction } from "../once-per-action.js";
import { explainFailure, fieldsIn, labelsOf } from "./conflicts.js";
import { runAgain } from "./execute/run-again.js";

const LONGEST_MESSAGE = 500;
const UNKNOWN: ConstraintColumns = { columns: [], ofDomain: false };

const knownConstraints = oncePerAction(() => new Map<string, ConstraintColumns>());

/** A failed transaction can read nothing more, so the first refusal by each constraint has it run again. */
async function checkedFields({ engine, transaction }: Context, write: Write, name: string): Promise<Field[]> {
  const { resource, values } = write;
  const known = knownConstraints(engine, write);
  async function lookUp(): Promise<void> {
    const { readConstraintColumns } = await import("../../db/catalog/constraint-columns.js");
    known.set(name, await readConstraintColumns(engine.db, resource.table, name));
  }
  if (!known.has(name) && transaction) throw runAgain(transaction, "A constraint's columns are not known yet", lookUp);
  if (!known.has(name)) await lookUp();
  const { columns, ofDomain } = known.get(name) ?? UNKNOWN;
  const fields = fieldsIn(resource, columns);
  const written = fields.filter((field) => (values.get(field) ?? null) !== null);
  return ofDomain && written.length > 0 ? written : fields;
}

function onFields(code: ErrorCode, message: Message, names: readonly string[]): ApiError {
  const errors = names.length > 0 ? Object.fromEntries(names.map((name) => [name, message])) : undefined;
  return apiError(code, message, { errors });
}

function byTrigger({ resource, action }: Write, text: string): ApiError {
  const message =
    resource.triggerMessages && text !== ""
      ? verbatim(text.slice(0, LONGEST_MESSAGE))
      : msg`constraint.trigger: A trigger in the database refuses this change to the ${{ label: labelOf(resource) }}.`;
  return apiError(action === "delete" ? "CONFLICT" : "VALIDATION_FAILED", message);
}

/** The error for the caller, or the one given where no constraint or trigger is the cause. */
export async function explainRefusal(context: Context, write: Write, error: unknown): Promise<unknown> {
  if (!(error instanceof DatabaseError)) return explainFailure(write, error);
  // A hook's own SQL says nothing about this write's fields.
  if (error.details.ownSql !== undefined) return error;
  const { resource, action } = write;
  const { constraint, raised, excludes } = error.details;
  if (raised !== undefined) return byTrigger(write, raised);
  const worded = constraint === undefined ? undefined : resource.constraints.get(constraint.toLowerCase());
  if (error.kind === "check" && constraint !== undefined && action !== "delete") {
    const fields = await checkedFields(context, write, constraint);
    const [label, labels, names] = [labelOf(resource), labelsOf(fields), fields.map(({ name }) => name)];
    if (worded !== undefined) return onFields("VALIDATION_FAILED", verbatim(worded), names);
    const message = excludes
      ? msg`constraint.exclusion: Another ${{ label }} clashes with this one in its ${{ labels }} (the database's constraint ${{ constraint }}).`
      : msg`constraint.checkFields: Breaks the database's constraint ${{ constraint }} on ${{ labels }}.`;
    if (fields.length > 0) return onFields("VALIDATION_FAILED", message, names);
  }
  const usual = explainFailure(write, error);
  if (worded === undefined || usual === error) return usual;
  const names = fieldMessagesOf(usual as ApiError).map(([name]) => name);
  return onFields((usual as ApiError).code, verbatim(worded), names);
}
