/** The variables of one source. */
export type Layer = ReadonlyMap<string, SourcedValue>;

export interface SourcedValue {
  readonly value: string;
  /** Such as `PORT in .env`. A real variable has none. */
  readonly origin?: string;
  /** Why the value cannot be used. It counts only if no stronger source sets the variable. */
  readonly problem?: string;
}
