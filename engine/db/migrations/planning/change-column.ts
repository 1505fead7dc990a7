import { sqlText } from "../../sql.js";
import { type ColumnDefinition, definitionOf } from "../ddl/ddl.js";
import { compareTypes, serves } from "./compare-types.js";
import { subjectOf, wantedDefinition } from "./definition.js";
import { canFill, planFill } from "./fill.js";
import { becomesList, planList } from "./make-list.js";
import type { ColumnPair, Existing, TablePair } from "./pairs.js";
import { countOf, type Planning, type Step, touching } from "./plan.js";
import { countRows } from "./probes.js";
import { checkRetype } from "./retype.js";
import { planWidening } from "./widen.js";

/** A column that stays as it is may be looser than its field. This warns where it cannot serve the field. */
function warnOfMismatch({ plan }: Planning, column: Existing<ColumnPair>): void {
  const { spec, live } = column;
  const moreDigits = spec.type.kind === "decimal" && live.type.kind === "decimal";
  const widened = moreDigits && compareTypes(live.type, spec.type) === "wider";
  if (!serves(live.type, spec.type) && !widened) {
    plan.warnings.push(
      `${subjectOf(column)} is declared as ${spec.type.kind}, but the column is ${live.sqlType}, and stays so. ` +
        "Values may be refused or rounded. Declare the field as the column is.",
    );
  }
  if (spec.identity && !live.identity && !live.default) {
    plan.warnings.push(
      `${subjectOf(column)} is not numbered by the database, so creating a record will fail. ` +
        "Declare @Id({ assigned: true }), or @Id({ sequence }).",
    );
  }
}

function describe(path: string, from: ColumnDefinition, to: ColumnDefinition): string {
  if (from.sqlType !== to.sqlType) return `Change ${path} from ${from.sqlType} to ${to.sqlType}`;
  if (from.collation !== to.collation) return `Change the collation of ${path} to ${to.collation}`;
  if (from.nullable !== to.nullable) return `Make ${path} ${to.nullable ? "optional" : "required"}`;
  return from.identity === to.identity ? `Change the default of ${path}` : `Let the database number ${path}`;
}

function differ(from: ColumnDefinition, to: ColumnDefinition): boolean {
  return (["sqlType", "collation", "nullable", "identity", "comment"] as const).some((key) => from[key] !== to[key]);
}

function refuseNulls({ plan, mode }: Planning, column: ColumnPair, nulls: number): void {
  const reason =
    `${subjectOf(column)} is required, but is null in ${countOf(nulls)}. ` +
    `${column.spec.references ? "Fill them in" : "Give it a default, fill them in"}, or make it optional.`;
  (mode === "start" ? plan.warnings : plan.problems).push(reason);
}

export async function planColumnChange(
  planning: Planning,
  table: Existing<TablePair>,
  column: Existing<ColumnPair>,
): Promise<void> {
  const { plan, ddl, quote, awaitsData } = planning;
  const { spec, live, storage, path } = column;
  if (table.view) return;
  if (!column.alterable) {
    planWidening(planning, table, column);
    return warnOfMismatch(planning, column);
  }

  const listed = becomesList(column) ? await planList(planning, table, column) : undefined;
  const from = listed ?? { ...definitionOf(live), name: spec.name };
  const change = compareTypes(from.type, storage.type);
  const risky = change === "narrower" || change === "different";
  const losesData = risky && (await checkRetype(planning, table, column));

  // In another's table a column without a default goes on allowing null, for the other application's inserts.
  const mayRequire = table.owned || spec.default !== undefined;
  const tightens = live.nullable && !spec.nullable && (mayRequire || canFill(column));
  const nulls = tightens ? await countRows(planning, table.live, sqlText`${quote(live.name)} is null`) : 0;
  if (nulls > 0 && !canFill(column) && !awaitsData) refuseNulls(planning, column, nulls);

  const keepsNulls = nulls > 0 && (canFill(column) || !awaitsData);
  const altered = { ...wantedDefinition(planning, column), nullable: spec.nullable || !mayRequire || keepsNulls };
  const alter = (before: ColumnDefinition, after: ColumnDefinition, options: Partial<Step>): void => {
    if (!differ(before, after)) return;
    column.modified = true;
    const retyped = before.sqlType !== after.sqlType || before.collation !== after.collation;
    plan.add("column", describe(path, before, after), ddl.alterColumn(table.spec, before, after), {
      ...options,
      touches: touching(table.live, retyped ? "retype" : "alter", live),
    });
  };
  column.retypedAfterData = awaitsData && (risky || from.collation !== altered.collation);
  // The data migrations find the column with room for both its old values and its new ones.
  const nullable = from.nullable || altered.nullable;
  const loose = awaitsData ? { ...(column.retypedAfterData ? from : altered), nullable } : from;
  column.loosened = listed !== undefined || differ(from, loose);
  alter(from, loose, {});
  alter(loose, altered, { losesData, afterData: true });
  if (nulls === 0 || !canFill(column)) return;
  planFill(planning, table, column);
  alter(altered, { ...altered, nullable: !mayRequire }, { afterData: true });
}
