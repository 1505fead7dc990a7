// The result of an import. The panel shares these types. `Text` is a message until the response is written.

/** Something that the caller should know, but that does not stop an import. */
export interface Warning<Text = string> {
  readonly line?: number;
  readonly column?: string;
  readonly message: Text;
}

/** One thing that is wrong in a file. `column` is the file's own name for it. */
export interface Problem<Text = string> extends Warning<Text> {
  readonly line: number;
  readonly value?: string;
}

export interface Imported<Text = string> {
  readonly created: number;
  /** The rows that matched a record, whether or not they changed it. */
  readonly updated: number;
  /** Absent where there are none. */
  readonly warnings?: readonly Warning<Text>[];
}
