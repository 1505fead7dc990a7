// Only the database knows its functions and its columns' types. It is asked after a migration and by the deep health
// check, so a faulty formula stops those, and no request or cold start pays for the question.
import { DatabaseError } from "../db/database-error.js";
import type { Executor } from "../db/database.js";
import type { Dialect } from "../db/dialects/dialect.js";
import { joinText, raw, sql, sqlText } from "../db/sql.js";
import { declarationError } from "../model/build/build-model.js";
import type { Field, Model, ResourceModel } from "../model/model.js";
import { SYSTEM } from "../records/context.js";
import { requireScope } from "../records/plan/access.js";
import { SqlBuilder } from "../records/sql/builder.js";

/** The formulas that are not written for this kind of database. It takes no statement. */
function dialectFaults({ resources }: Model, { name: dialect }: Dialect): string[] {
  return resources.flatMap((resource) =>
    [...resource.derived.values()].flatMap(({ name, derived }) => {
      const fault = derived?.faults?.[dialect];
      return fault === undefined ? [] : `${resource.name}.${name} ${fault}`;
    }),
  );
}

/** The database's reason, if it refuses one of them. In a WHERE it also refuses aggregates and functions that give sets. */
async function refusalOf(db: Executor, resource: ResourceModel, fields: readonly Field[]): Promise<string | undefined> {
  const builder = new SqlBuilder(db.dialect);
  const [alias, scope] = [builder.alias(), requireScope(SYSTEM, resource)];
  const tests = fields.map((field) => sqlText`${builder.column(alias, scope.bind(field))} is null`);
  try {
    await db.query(
      sql`select 'y' as c0 from ${builder.table(resource, alias)} where 1 = 0 and ${raw(joinText(tests, " and "))}`,
    );
    return undefined;
  } catch (error) {
    if (!(error instanceof DatabaseError) || ["unavailable", "timeout", "deadlock"].includes(error.kind)) throw error;
    // A view is the operator's to create, and a start goes ahead without it.
    return error.kind === "missingTable" ? undefined : error.message.replace(/\s+/g, " ");
  }
}

/** A sentence for each total or formula that the database cannot work out. One statement for each class that has any. */
export async function formulaProblems(db: Executor, model: Model): Promise<string[]> {
  const problems = dialectFaults(model, db.dialect);
  for (const resource of problems.length > 0 ? [] : model.resources) {
    const fields = [...resource.derived.values()];
    if (fields.length === 0 || (await refusalOf(db, resource, fields)) === undefined) continue;
    for (const field of fields) {
      const reason = await refusalOf(db, resource, [field]);
      if (reason) problems.push(`${resource.name}.${field.name} is refused by the database: ${reason}`);
    }
  }
  return problems;
}

function throwAny(problems: readonly string[]): void {
  if (problems.length > 0) throw declarationError(problems);
}

export const checkDialect = (model: Model, dialect: Dialect): void => throwAny(dialectFaults(model, dialect));
export const checkFormulas = async (db: Executor, model: Model): Promise<void> =>
  throwAny(await formulaProblems(db, model));
