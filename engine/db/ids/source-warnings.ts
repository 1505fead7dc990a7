import type { Model, ResourceModel } from "../../model/model.js";
import { tableName } from "../../model/table-ref.js";
import { DatabaseError } from "../database-error.js";
import type { Executor } from "../database.js";
import { generatorOf, largestId } from "./generator-of.js";
import { sourceRef } from "./source-ref.js";

async function warningOf(db: Executor, resource: ResourceModel): Promise<string | undefined> {
  const { name, idSource, table, key } = resource;
  if (idSource.kind === "unknown")
    return `${name} offers no create. In its @Id, replace unknownSource with sequence, counter or assigned.`;
  const source = sourceRef(resource);
  const generator = source && generatorOf(db.dialect, resource);
  if (!generator) return undefined;
  const subject = `${name} takes its ids from the ${idSource.kind} ${tableName(source)}`;
  try {
    const state = await generator.peek(db);
    const lack = idSource.kind === "counter" ? "is missing or has no such row" : "is missing";
    if (!state) return `${subject}, which ${lack}, so creating a record will fail. Correct its @Id.`;
    const largest = await largestId(db, table, key.soleField.column);
    if (largest === undefined || largest < state.next) return undefined;
    return (
      `${subject}, which gives ${state.next} next, but ${tableName(table)} has ids up to ${largest}, so new ids can collide. ` +
      `Name the source that the other application uses, or move this one past ${largest}.`
    );
  } catch (error) {
    if (!(error instanceof DatabaseError) || error.kind === "unavailable") throw error;
    return `${subject}, which cannot be checked: ${error.message}`;
  }
}

/** What is wrong with the sources of ids that the classes declare. */
export async function sourceWarnings(db: Executor, { resources }: Model): Promise<string[]> {
  const warnings: string[] = [];
  for (const resource of resources.filter(({ view }) => !view)) {
    const warning = await warningOf(db, resource);
    if (warning) warnings.push(warning);
  }
  return warnings;
}
