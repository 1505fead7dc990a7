// A list's filter holds its choice of archived records under `_archived`, as it holds the search text under `q`. So the
// address, saved views, counts and exports all follow it.
import { ARCHIVED, type ArchivedChoice, filterNames } from "../../engine/model/archive.js";
import type { FieldMeta, Meta, ResourceMeta } from "../../engine/model/meta.js";
import type { Filter } from "../api/data-provider.js";
import { type Row, titleOf } from "../model/row.js";

let withArchive: ReadonlySet<string> = new Set();

export function noteArchives(meta: Meta): Meta {
  withArchive = new Set(meta.resources.flatMap(({ path, archive }) => (archive ? path : [])));
  return meta;
}

export const hasArchive = (path: string): boolean => withArchive.has(path);

export const isArchived = (row: Row | undefined): boolean => row?.[ARCHIVED] === true;

/** A record's title where a relation or a search shows it. */
export function markedTitleOf(named: { readonly title: readonly string[] }, row: Row): string {
  return `${titleOf(named, row)}${isArchived(row) ? " (archived)" : ""}`;
}

/** Which records the server gives for this filter. */
export function choiceIn({ archive }: ResourceMeta, filter: Filter): ArchivedChoice {
  const chosen = filter[ARCHIVED];
  if (chosen === "all" || typeof chosen === "boolean") return chosen;
  return archive?.field !== undefined && filterNames(filter, archive.field) && "all";
}

/** A flag or a date says nothing but whether the record is archived. A status has other uses too. */
export const onlyMarksArchive = ({ archive }: ResourceMeta, { name, type }: FieldMeta): boolean =>
  name === archive?.field && ["boolean", "date", "timestamp"].includes(type);

/** An active record's empty "Archived at" says nothing. */
export const isIdleMark = (resource: ResourceMeta, field: FieldMeta, row: Row): boolean =>
  field.writable === "never" && !isArchived(row) && onlyMarksArchive(resource, field);

/** Whether a new record of `child` may point to this one through `key`. */
export const takesChildren = (parent: Row, child: ResourceMeta, key: string): boolean =>
  !isArchived(parent) || child.relations.some((one) => one.key === key && one.allowArchived);

/** Without the column that would be the same in every row. */
export function columnsFor<C extends FieldMeta>(
  resource: ResourceMeta,
  filter: Filter,
  columns: readonly C[],
): readonly C[] {
  return !resource.archive || choiceIn(resource, filter)
    ? columns
    : columns.filter((one) => !onlyMarksArchive(resource, one));
}
