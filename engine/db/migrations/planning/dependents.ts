import { tableName } from "../../../model/table-ref.js";
import type { LiveTable } from "../../catalog/catalog.js";
import { type Dependent, type Disturbance, readDependents } from "../../catalog/dependents.js";
import { isOwnName } from "../names.js";
import type { Planning, Touch } from "./plan.js";

function report({ plan }: Planning, how: Disturbance, subject: string, what: string): void {
  if (how === "rename") {
    plan.warnings.push(
      `The ${what} uses ${subject}, and fails once that is renamed. Create it again with the new name.`,
    );
    return;
  }
  const [change, fix] =
    how === "retype"
      ? ["change its type", "Drop that, migrate, and create it again."]
      : ["be dropped", "Change or drop that first."];
  plan.problems.push(`${subject} cannot ${change} while the ${what} uses it. ${fix}`);
}

/** Finds the views, rules, policies, triggers and generated columns that stand in the way of the planned steps. */
export async function checkDependents(planning: Planning): Promise<void> {
  const byTable = new Map<LiveTable, Dependent[]>();
  const touches: Touch[] = planning.plan.steps.flatMap((step) => step.touches ?? []);
  for (const { table, column, how } of touches) {
    if (how === "share" || how === "alter") continue;
    const dependents = byTable.get(table) ?? (await readDependents(planning.db, table, isOwnName));
    byTable.set(table, dependents);
    const affected = dependents.filter(
      (one) => one.obstructs.includes(how) && (column === undefined ? !one.attached : one.column === column),
    );
    const subject = column === undefined ? tableName(table) : `${tableName(table)}.${column}`;
    for (const what of new Set(affected.map((one) => one.what))) report(planning, how, subject, what);
  }
}
