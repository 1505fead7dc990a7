// The response of a delete's dry run. It counts and names only records that the caller may read. A table with no class
// has no read rule, so its rows are counted for ADMIN alone.
import type { Id } from "./record-types.js";

export interface Referring {
  /** The path of their resource. */
  readonly resource: string;
  readonly count: number;
  /** The first few. */
  readonly records: readonly { readonly id: Id; readonly title: string }[];
}

/** Rows that refer to what is deleted, by a foreign key that the database acts on by itself. */
export interface UndeclaredRows {
  /** The path of their resource. Null where no class has their table. */
  readonly resource: string | null;
  /** Like `sales.invoice_line`, where there is no resource. */
  readonly table: string | null;
  /** The fields, or else columns, that the database clears. Null for rows that it deletes, or that stand in the way. */
  readonly cleared: readonly string[] | null;
  readonly count: number;
}

/** `Text` is a message until the response is written. */
export interface RefusedDelete<Text = string> {
  readonly id: Id;
  readonly code: "NOT_FOUND" | "FORBIDDEN" | "CONFLICT";
  readonly message: Text;
  readonly referring: readonly Referring[];
  /** The rows for whose sake the database refuses it. */
  readonly undeclared: readonly UndeclaredRows[];
  /** False where a `beforeWrite` hook or a trigger, which a dry run does not call, may clear the way. */
  readonly certain: boolean;
}

export interface SideEffect {
  readonly resource: string;
  /** The relation in which they lose a reference or a link. Null for records that are deleted. */
  readonly relation: string | null;
  readonly count: number;
  /** A restore of the record that they went with undoes it. */
  readonly restorable: boolean;
}

export interface DeleteDryRun<Text = string> {
  /** The records to delete, in an order in which a batch can. All that follows is about deleting these. */
  readonly deletable: readonly Id[];
  readonly refused: readonly RefusedDelete<Text>[];
  readonly sideEffects: readonly SideEffect[];
  /** Whether the declarations let it reach records that the caller may not see, and whether those can come back. */
  readonly unseen: "none" | "restorable" | "lost";
  /** What the database may lose beyond the classes. No history records it, so no restore brings it back. */
  readonly undeclared: {
    /** A table that the delete can reach has columns that its class does not. */
    readonly columns: boolean;
    /** Present where a record that the delete can reach has secrets, other than a password that a restore asks for. */
    readonly secrets?: true;
    /** A foreign key that is no declared relation can delete or clear other rows. */
    readonly foreignKeys: boolean;
    /** The rows that such keys delete or clear this time, at any depth. */
    readonly rows: readonly UndeclaredRows[];
    /** Whether `rows` is all of them. If not, there may be others, which are hidden or could not be counted. */
    readonly counted: boolean;
  };
  /** How many of the records the caller could restore, how many only someone else could, and how many nobody. */
  readonly restorableBy: { readonly you: number; readonly others: number; readonly nobody: number };
  /** For how long. Null where history is kept for ever. */
  readonly restorableDays: number | null;
  /** False where it reaches more records than were followed, so that the counts are too low. */
  readonly complete: boolean;
}
