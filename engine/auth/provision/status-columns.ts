// Columns that other applications use to keep an account out, going by their names.
import { snakeCase } from "change-case";
import type { Outline, OutlineTable } from "../../db/catalog/outline.js";
import { ownsColumn } from "../../db/migrations/ownership.js";
import type { AccountsModel } from "../../model/accounts-model.js";
import { sourcesOf } from "../../model/derived.js";
import { tableName } from "../../model/table-ref.js";
import { enabledAccounts } from "../../records/plan/account-filters.js";
import { type Condition, partsOf } from "../../records/plan/condition.js";

/** A flag that lets in or shuts out, the time at which it was shut out, a time limit, or a code. */
export type StatusKind = "allows" | "bars" | "barredAt" | "limit" | "code";

const BARRED = "disabled|deleted|locked|blocked|banned|suspended|archived|deactivated|removed|frozen|discarded|revoked";
const KINDS: Readonly<Record<StatusKind, RegExp>> = {
  allows: /^(enabled?|active|activated|valid|(credentials_)?no[nt]_(locked|expired))$/,
  bars: new RegExp(`^(${BARRED}|del|delete|disable|lock|inactive|(credentials_)?expired)$`),
  barredAt: new RegExp(`^(${BARRED}|delete|deletion)_(at|on|date|time)$`),
  limit: new RegExp(
    `^((${BARRED}|valid|active)_(until|till|to)|lockout_end|(expires?|expiry|expiration)(_(at|on|date|time))?)$`,
  ),
  code: /^(status|state)(_(id|code))?$/,
};

export function statusKindOf(
  column: string,
  table: { readonly columns: readonly { readonly name: string }[] },
): StatusKind | undefined {
  const name = snakeCase(column).replace(/^(is_)?((account|user|login|role|record)_)?(is_)?|_(flag|yn)$/g, "");
  const isAddress = table.columns.some((other) => /city|zip|postal|street/i.test(other.name));
  if (isAddress && /^state/i.test(column)) return undefined;
  return (Object.keys(KINDS) as StatusKind[]).find((kind) => KINDS[kind].test(name));
}

function columnsIn(condition: Condition | undefined): string[] {
  if (!condition) return [];
  if (condition.kind === "related")
    return condition.relation.kind === "belongsTo" ? [condition.relation.field.column] : [];
  return "field" in condition
    ? sourcesOf(condition.field).map(({ column }) => column)
    : partsOf(condition).flatMap(columnsIn);
}

/** For another application's columns that seem to keep accounts out, and that `enabled` does not look at. */
export function statusWarning(accounts: AccountsModel, { columnKey }: Outline, live: OutlineTable): string | undefined {
  const tested = new Set(columnsIn(enabledAccounts(accounts)).map(columnKey));
  const left = live.columns.filter(
    (column) => !ownsColumn(column) && !tested.has(columnKey(column.name)) && statusKindOf(column.name, live),
  );
  if (left.length === 0) return undefined;
  const names = left.map(({ name }) => `${tableName(live)}.${name}`).join(", ");
  return (
    `Accounts sign in whatever ${names} ${left.length > 1 ? "hold" : "holds"}. To keep disabled or deleted ones out, ` +
    `give each such column a field, and test it in defineApp: accounts: { enabled: { FIELD: { eq: VALUE } } }. ` +
    "For one that does not matter, write { nin: [] }."
  );
}
