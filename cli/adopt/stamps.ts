// The times that an application writes by itself, as Rails' timestamps and Spring Data's auditing do.
import type { LiveColumn } from "../../engine/db/catalog/catalog.js";
import { Code, type Member } from "./declarations.js";
import { keyColumnsOf } from "./key-of.js";
import type { UnfinishedClass } from "./unfinished-class.js";
import { squashed } from "./words.js";

const named = (verbs: string): RegExp =>
  new RegExp(`^(date|gmt|time)?(last)?(${verbs})(at|on|date|time|datetime|timestamp|ts)?$`);
const CREATED = named("created?|creation|inserted|joined");
const UPDATED = named("updated?|modified|modify|modification");

/** For such a column that a new row needs and nothing in the database fills, made from the member that it would have had. */
export function asStamp(
  { table, key }: UnfinishedClass,
  column: LiveColumn,
  plain: Member,
): { member: Member; reason?: string } | undefined {
  const { optional, databaseDefault, readOnly } = plain.options;
  const parts = keyColumnsOf(key);
  const isWritten = !table.view && parts.length > 0 && !parts.includes(column);
  const isFilled = optional ?? databaseDefault ?? readOnly;
  if (plain.decorator !== "Timestamp" || !isWritten || isFilled) return undefined;
  const name = squashed(column.name);
  // It stays writable, so that an import keeps the times of its records.
  if (CREATED.test(name))
    return { member: { ...plain, options: { ...plain.options, default: new Code("() => new Date()") } } };
  if (!UPDATED.test(name)) return undefined;
  const reason = "is taken for the time of the last change, which each write sets; if not, declare it as @Timestamp";
  return { member: { ...plain, decorator: "UpdatedAt" }, reason };
}
