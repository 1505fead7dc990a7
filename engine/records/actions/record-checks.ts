// Whether an action can run on a record as it stands, and if not, why.
import type { ActionModel } from "../../model/actions.js";
import type { ApiError } from "../../model/errors.js";
import type { Value } from "../../model/field-type.js";
import { lockVersionOf } from "../../model/lookups.js";
import { apiError, labelOf, type Message, msg, sentences } from "../../model/message.js";
import type { Field } from "../../model/model.js";
import { quote } from "../../model/suggest.js";
import type { Context, RecordData } from "../context.js";
import { notFound } from "../get.js";
import { scopeForWriter } from "../plan/access.js";
import type { AccessScope } from "../plan/access-scope.js";
import { actionDenied, readyRows, requireAction } from "../plan/action-rules.js";
import { type Condition, partsOf } from "../plan/condition.js";
import { contentOf, type Selection } from "../plan/selection.js";
import { staleMessage, testsOf } from "../write/steps/current.js";

const EXPLAINED_FIELDS = 3;

/** One record that an action is to run on. */
export interface ActionTarget {
  readonly id: unknown;
  /** It goes ahead only if the record's version is one of these. */
  readonly versions?: readonly string[];
  /** Or only if it still has this lock version. */
  readonly lockVersion?: Value | null;
}

/** What to read of each record, and the verdict on what was read. */
export interface Checks extends Pick<Selection, "version" | "tests"> {
  /** Those whose values a refusal may name. */
  readonly fields: readonly Field[];
  readonly refusalOf: (target: ActionTarget, record: RecordData | undefined) => ApiError | undefined;
}

const ownFieldsIn = (condition: Condition): Field[] =>
  "field" in condition ? [condition.field] : partsOf(condition).flatMap(ownFieldsIn);

function valueShown(field: Field, record: RecordData): Message | undefined {
  const [label, value] = [labelOf(field), record[field.name]];
  if (value === null) return msg`action.valueEmpty: Its ${{ label }} is empty.`;
  if (value === undefined || typeof value === "object") return undefined;
  return msg`action.value: Its ${{ label }} is ${{ value: typeof value === "string" ? quote(value) : JSON.stringify(value) }}.`;
}

/** It names the values that stand in the way, as far as the caller may read them. */
function notReady(action: ActionModel, scope: AccessScope, unmet: readonly Condition[], record: RecordData): ApiError {
  // A total here counts every record, and the caller's own only those that they can see.
  const fields = [...new Set(unmet.flatMap(ownFieldsIn))].filter((field) => !field.derived && scope.canRead(field));
  const [name, label] = [action.label, labelOf(action.resource)];
  if (action.builtIn) {
    const already = msg`archive.already: This ${{ label }} is archived already.`;
    return apiError(
      "CONFLICT",
      action.name === "archive" ? already : msg`archive.notArchived: This ${{ label }} is not archived.`,
    );
  }
  const message = msg`action.notReady: "${{ name }}" is not possible for this ${{ label }} as it stands.`;
  return apiError(
    "CONFLICT",
    sentences(message, ...fields.slice(0, EXPLAINED_FIELDS).map((one) => valueShown(one, record))),
  );
}

export function planChecks({ caller }: Context, action: ActionModel, targets: readonly ActionTarget[]): Checks {
  const { resource } = action;
  const [permission, scope] = [requireAction(caller, action), scopeForWriter(caller, resource)];
  const when = readyRows(caller, action);
  const parts = when?.kind === "and" ? when.parts : when ? [when] : [];
  const named = parts.flatMap(ownFieldsIn);
  return {
    fields: resource.fields.filter((field) => named.includes(field) && scope.canRead(field)),
    version: targets.some(({ versions }) => versions) ? contentOf(scope) : undefined,
    tests: {
      ...testsOf({ $visible: scope.rows, $allowed: permission.rows }),
      ...Object.fromEntries(parts.map((part, place) => [`$when${place}`, part])),
    },
    refusalOf({ id, versions, lockVersion }, record) {
      if (!record || record.$visible === false) return notFound(resource, id);
      if (record.$allowed === false) {
        const what = msg`action.runOnThis: use "${{ name: action.label }}" on this ${{ label: labelOf(resource) }}`;
        return actionDenied(caller, action, what) as ApiError;
      }
      // Before the version: of two who confirm the same draft, the second is best told that it is confirmed.
      const unmet = parts.filter((_, at) => record[`$when${at}`] === false);
      if (unmet.length > 0) return notReady(action, scope, unmet, record);
      const hasOtherLock = lockVersion !== undefined && lockVersion !== record[lockVersionOf(resource)?.name ?? ""];
      const isStale = hasOtherLock || versions?.every((version) => version !== record.version);
      return isStale ? apiError("STALE", staleMessage(resource)) : undefined;
    },
  };
}
