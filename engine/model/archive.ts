// What a class's `archive` becomes, and how both APIs and the panel speak of it.
import type { Value } from "./field-type.js";
import type { Field, ModelGrant } from "./model.js";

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
  /** Who may archive a record, and who may bring it back. */
  readonly rules: Readonly<Record<"archive" | "unarchive", readonly ModelGrant[]>>;
}

/** Whether a record with this value in the archive's field is archived. */
export function meansArchived({ archived }: Pick<Archive, "archived">, value: unknown): boolean {
  return archived === undefined ? value !== null && value !== undefined : value === archived;
}
