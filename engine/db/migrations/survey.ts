// What a run finds in the database before it plans.
import { SetupError } from "../../model/errors.js";
import { schemasOf } from "../../model/table-ref.js";
import type { Catalog } from "../catalog/catalog.js";
import { readCatalog } from "../catalog/read-catalog.js";
import type { Database } from "../database.js";
import type { TableSpec } from "../tables.js";
import { awaitOrphanedBuild, GaveUp, type Waiting } from "./applying/lock-wait.js";
import { HELD_ADVICE, NOTHING_CHANGED } from "./applying/step-failed.js";
import { chooseCourse, type Course, type Intent } from "./course.js";
import { namesOf, schemasNamedBy, specsAsInCatalog, withoutOthersMarks } from "./other-schemas.js";
import { isUnfinished } from "./planning/unfinished.js";

/** The catalog, once the server has stopped building indexes for a run that was killed. */
export async function settledCatalog(waiting: Waiting, schemas: readonly string[]): Promise<Catalog> {
  const catalog = await readCatalog(waiting.db, schemas);
  try {
    for (const { name } of catalog.tables.flatMap(({ indexes }) => indexes.filter(isUnfinished)))
      if (await awaitOrphanedBuild(waiting, name)) return await settledCatalog(waiting, schemas);
  } catch (error) {
    throw error instanceof GaveUp ? new SetupError(`${error.message}\n${NOTHING_CHANGED} ${HELD_ADVICE}`) : error;
  }
  return catalog;
}

/** The history may tell of schemas that no class names any more, and then those are read too. */
export async function survey(
  db: Database,
  wanted: readonly TableSpec[],
  intent: Intent,
  read: (schemas: readonly string[]) => Promise<Catalog>,
  schemas = schemasNamedBy(wanted),
): Promise<{ catalog: Catalog; course: Course }> {
  const catalog = await read(schemas);
  const specs = specsAsInCatalog(catalog, wanted);
  const course = await chooseCourse(db, catalog, specs, intent);
  const { elsewhere } = course.history;
  const unread = schemasOf(elsewhere).filter((schema) => !schemas.includes(schema));
  if (unread.length > 0) return survey(db, wanted, intent, read, [...schemas, ...unread]);
  return { course, catalog: withoutOthersMarks(catalog, [...namesOf(specs), ...elsewhere]) };
}
