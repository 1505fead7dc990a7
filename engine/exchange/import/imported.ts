// The result of an import. The panel shares these types.

/** What does not stop an import, and must not go unsaid. */
export interface Warning {
  readonly line?: number;
  readonly column?: string;
  readonly message: string;
}

export interface Imported {
  readonly created: number;
  /** The rows that matched a record, whether or not they changed it. */
  readonly updated: number;
  /** Absent where there are none. */
  readonly warnings?: readonly Warning[];
}
