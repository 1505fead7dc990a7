import type { ResourceModel } from "../../model/model.js";
import { defineEnum, type FieldDefinition, optional } from "./define.js";

// The underscore keeps it apart from an application's own types.
const ARCHIVED = defineEnum("_Archived", ["ACTIVE", "ARCHIVED", "ALL"]);

/** The argument `archived` of a list of the resource's records, if it has an archive. */
export function archivedArgs({ archive }: ResourceModel, usual: "ACTIVE" | "ALL" = "ACTIVE"): FieldDefinition[] {
  return archive ? [optional("archived", ARCHIVED, `Which records to give. ${usual} by default.`)] : [];
}
