// Turns what a database's own constraints refuse into messages on the right fields.
import { DatabaseError } from "../../db/database-error.js";
import { indexName } from "../../db/migrations/names.js";
import type { ApiError } from "../../model/errors.js";
import { apiError, invalidInput, labelOf, type Message, msg, type Parameter, sentences } from "../../model/message.js";
import type { Field, Index, ResourceModel } from "../../model/model.js";
import { columnsOf, fieldsOn } from "../../model/parts.js";
import type { Write } from "../context.js";
import { obstacleText } from "./cascade/obstacle-text.js";

/** "name and owner" */
export function labelsOf(fields: readonly Field[]): Parameter {
  if (fields.length === 0) return msg`constraint.uniqueValue: unique value`;
  return fields.map<Parameter>(labelOf).reduce((first, second) => msg`list.and: ${{ first }} and ${{ second }}`);
}

/** Of a key that is unique per tenant, the fields that the user has typed. */
export const withoutTenant = (key: readonly Field[]): readonly Field[] =>
  key.length > 1 ? key.filter(({ stamp }) => stamp !== "tenant") : key;

export function duplicate(resource: ResourceModel, all: readonly Field[]): ApiError {
  const fields = withoutTenant(all);
  const message = msg`constraint.unique: Another ${{ label: labelOf(resource) }} has the same ${{ fields: labelsOf(fields) }}.`;
  const errors = fields.length > 0 ? Object.fromEntries(fields.map(({ name }) => [name, message])) : undefined;
  return apiError("CONFLICT", message, { errors });
}

export function fieldsIn(resource: ResourceModel, columns: readonly string[] = []): Field[] {
  const isNamed = ({ column }: Field): boolean => columns.some((name) => name.toLowerCase() === column.toLowerCase());
  return fieldsOn(resource, resource.storedFields.filter(isNamed));
}

const PRIMARY_KEY = /^PRIMARY$|_pkey$/;

/** PostgreSQL names the columns. MySQL and the Data API name only the key, which on an existing table can be called anything. */
function duplicatedFields({ resource, values }: Write, { details }: DatabaseError): readonly Field[] {
  const named = fieldsIn(resource, details.columns);
  if (named.length > 0) return named;
  if (PRIMARY_KEY.test(details.constraint ?? ""))
    return fieldsOn(resource, resource.key.fields).filter((field) => values.has(field));
  const candidates = resource.indexes.filter(
    ({ unique, fields }) => unique && fields.some((field) => values.has(field)),
  );
  const hasName = ({ fields }: Index): boolean => {
    const columns = fields.flatMap(columnsOf).map(({ column }) => column);
    return [indexName(resource.table, columns, true), columns[0]].includes(details.constraint);
  };
  return (candidates.length === 1 ? candidates[0] : candidates.find(hasName))?.fields ?? [];
}

const BY_TRIGGER = msg`hint.trigger: Or the cause is in a row that one of the table's triggers writes.`;

export function explainFailure(write: Write, error: unknown): unknown {
  if (!(error instanceof DatabaseError)) return error;
  const { resource, action } = write;
  const label = labelOf(resource);
  const onFields = (message: Message, otherwise: Message): ApiError => {
    const fields = fieldsIn(resource, error.details.columns);
    if (fields.length === 0)
      return apiError("VALIDATION_FAILED", sentences(otherwise, resource.existing && BY_TRIGGER));
    return invalidInput(Object.fromEntries(fields.map((field) => [field.name, message])));
  };
  if (action === "delete" && ["foreignKey", "notNull", "check"].includes(error.kind)) {
    return apiError("CONFLICT", obstacleText(resource, []));
  }
  switch (error.kind) {
    case "unique":
      return duplicate(resource, duplicatedFields(write, error));
    case "foreignKey":
      return onFields(
        msg`constraint.foreignKeyField: Points to a record that does not exist.`,
        msg`constraint.foreignKey: This ${{ label }} points to a record that does not exist.`,
      );
    case "notNull":
      return onFields(
        msg`value.required: Required.`,
        msg`constraint.notNull: The table needs a value that ${{ resource: resource.name }} has no field for.`,
      );
    case "check":
      return apiError(
        "VALIDATION_FAILED",
        msg`constraint.check: This ${{ label }} breaks a rule of its table in the database.`,
      );
    case "badValue":
      return onFields(
        msg`constraint.badValueField: Does not fit its column.`,
        msg`constraint.badValue: A value of this ${{ label }} does not fit its column in the database.`,
      );
    default:
      return error;
  }
}
