// Turns what a database's own constraints refuse into messages on the right fields.
import { DatabaseError } from "../../db/database-error.js";
import { indexName } from "../../db/migrations/names.js";
import { ApiError } from "../../model/errors.js";
import type { Field, Index, ResourceModel } from "../../model/model.js";
import type { Write } from "../context.js";
import { invalidInput } from "./plan/input.js";

export function duplicate(resource: ResourceModel, fields: readonly Field[]): ApiError {
  const what = fields.map(({ label }) => label.toLowerCase()).join(" and ") || "unique value";
  const message = `Another ${resource.label.toLowerCase()} has the same ${what}.`;
  const errors = fields.length > 0 ? Object.fromEntries(fields.map(({ name }) => [name, message])) : undefined;
  return new ApiError("CONFLICT", message, { errors });
}

function fieldsIn(resource: ResourceModel, columns: readonly string[] = []): Field[] {
  return resource.fields.filter(({ column }) => columns.some((name) => name.toLowerCase() === column.toLowerCase()));
}

const PRIMARY_KEY = /^PRIMARY$|_pkey$/;

/** PostgreSQL names the columns. MySQL and the Data API name only the key, which on an existing table can be called anything. */
function duplicatedFields({ resource, values }: Write, { details }: DatabaseError): readonly Field[] {
  const named = fieldsIn(resource, details.columns);
  if (named.length > 0) return named;
  if (PRIMARY_KEY.test(details.constraint ?? "")) return resource.key.fields.filter((field) => values.has(field));
  const candidates = resource.indexes.filter(
    ({ unique, fields }) => unique && fields.some((field) => values.has(field)),
  );
  const hasName = ({ fields }: Index): boolean => {
    const columns = fields.map(({ column }) => column);
    return [indexName(resource.table, columns, true), columns[0]].includes(details.constraint);
  };
  return (candidates.length === 1 ? candidates[0] : candidates.find(hasName))?.fields ?? [];
}

export function explainFailure(write: Write, error: unknown): unknown {
  if (!(error instanceof DatabaseError)) return error;
  const { resource, action } = write;
  const name = resource.label.toLowerCase();
  const onFields = (message: string, otherwise: string): ApiError => {
    const fields = fieldsIn(resource, error.details.columns);
    if (fields.length === 0) return new ApiError("VALIDATION_FAILED", otherwise);
    return invalidInput(Object.fromEntries(fields.map((field) => [field.name, message])));
  };
  if (action === "delete" && ["foreignKey", "notNull", "check"].includes(error.kind)) {
    return new ApiError("CONFLICT", `This ${name} cannot be deleted: other records still refer to it.`);
  }
  switch (error.kind) {
    case "unique":
      return duplicate(resource, duplicatedFields(write, error));
    case "foreignKey":
      return onFields(
        "Points to a record that does not exist.",
        `This ${name} points to a record that does not exist.`,
      );
    case "notNull":
      return onFields("Required.", `The table needs a value that ${resource.name} has no field for.`);
    case "check":
      return new ApiError("VALIDATION_FAILED", `This ${name} breaks a rule of its table in the database.`);
    case "badValue":
      return onFields("Does not fit its column.", `A value of this ${name} does not fit its column in the database.`);
    default:
      return error;
  }
}
