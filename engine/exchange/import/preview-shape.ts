// The response to `POST /items/import/preview`, which the panel shows.
import type { Problem, Warning } from "./imported.js";

export interface Choice {
  readonly name: string;
  readonly label: string;
}

export interface Candidate {
  /** What the option `links` takes for it. */
  readonly id: string;
  readonly title: string;
  /** Of a row of the file. */
  readonly line?: number;
}

/** A relation's value that names no record, or several. */
export interface UnmatchedValue {
  readonly column: string;
  readonly value: string;
  /** How many rows hold it. */
  readonly rows: number;
  /** The first of several. */
  readonly candidates: readonly Candidate[];
}

export interface PreviewColumn {
  readonly header: string;
  /** Null for a column that is left out or not understood. */
  readonly field: string | null;
  /** How its cells are read, where an option can change that. */
  readonly reads?: "number" | "date" | "timestamp";
  /** Its cells are masked. */
  readonly isSecret?: boolean;
  /** For a relation: the path of the related resource. */
  readonly linksTo?: string;
  /** The header gives it no name. */
  readonly isUnnamed?: boolean;
}

export interface Preview<Text = string> {
  readonly columns: readonly PreviewColumn[];
  readonly fields: readonly (Choice & { readonly readOnly: boolean })[];
  readonly keys: readonly Choice[];
  readonly sheets: readonly string[];
  readonly sheet?: string;
  /** Absent for JSON, which has no header. */
  readonly headerLine?: number;
  readonly separator?: string;
  /** The lines above the header. Their text is withheld where it could hold a password. */
  readonly skipped: readonly { readonly line: number; readonly text?: string; readonly looksLikeData: boolean }[];
  /** All others than those of the skipped lines. */
  readonly warnings: readonly Warning<Text>[];
  /** The first rows, and those with a problem or an edit. */
  readonly rows: readonly { readonly line: number; readonly cells: readonly string[]; readonly isLeftOut?: true }[];
  readonly total: number;
  readonly problems: readonly Problem<Text>[];
  readonly unmatched: readonly UnmatchedValue[];
  /** The search stopped at these. */
  readonly mayHaveMore: boolean;
  /** What the import would do; absent while there are problems. */
  readonly counts?: { readonly created: number; readonly updated: number };
}
