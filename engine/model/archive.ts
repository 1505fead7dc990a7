// What a class's `archive` becomes, and how both APIs and the panel speak of it.
import type { Value } from "./field-type.js";
import { isObject } from "./is-object.js";
import type { Field, ModelGrant, ResourceModel } from "./model.js";

/** True on an archived record, wherever it is read. */
export const ARCHIVED = "_archived";

/** Which records a list has: the archived ones, the active ones, or all. */
export type ArchivedChoice = boolean | "all";

export type ArchiveOption<Name = string> =
  | boolean
  | Name
  | {
      readonly field: Name;
      /** The value of an archived record. With any other, a record is active. */
      readonly archived: string | number | boolean;
      /** What a create and unarchiving write. */
      readonly active: string | number | boolean | null;
    };

export interface Archive {
  readonly field: Field;
  /** Absent for a date or timestamp, which archiving sets to the present, and where any value means archived. */
  readonly archived?: Value;
  readonly active: Value | null;
}

/** Who may archive a record, or bring one back. A class that lets nobody delete must still be able to archive. */
export function archiveRule({ access }: ResourceModel, right: "archive" | "unarchive"): readonly ModelGrant[] {
  const restore = right === "unarchive" ? access.restore : undefined;
  return access.archive ?? restore ?? (access.delete.length > 0 ? access.delete : access.update);
}

/** Whether a filter tests this field of its own records. */
export function filterNames(filter: unknown, name: string): boolean {
  if (Array.isArray(filter)) return filter.some((part) => filterNames(part, name));
  if (!isObject(filter)) return false;
  return filter[name] !== undefined || [filter.and, filter.or, filter.not].some((part) => filterNames(part, name));
}

/** Whether a record with this value in the archive's field is archived. */
export function meansArchived({ archived }: Pick<Archive, "archived">, value: unknown): boolean {
  return archived === undefined ? value !== null && value !== undefined : value === archived;
}
