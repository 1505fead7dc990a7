// The classes that adopt is about to write.

/** An expression, which is printed as it stands. */
export class Code {
  constructor(readonly text: string) {}
}

/** A call of one of Haricot's decorators, as an argument of another. */
export class Call {
  constructor(
    readonly decorator: string,
    readonly leading: readonly unknown[],
    readonly options: Options,
  ) {}
}

/** Entries that are undefined are left out. */
export type Options = Readonly<Record<string, unknown>>;

export interface Member {
  readonly name: string;
  readonly decorator: string;
  /** What comes before the options. */
  readonly leading?: readonly unknown[];
  readonly options: Options;
  readonly type: string;
  readonly optional: boolean;
  /** The class that a relation points to. */
  readonly target?: string;
}

export interface Adopted {
  readonly name: string;
  readonly table: string;
  readonly options: Options;
  /** The type of the bare `id` of a class that has the option `key`. */
  readonly idType?: string;
  readonly members: readonly Member[];
  /** Printed above the class. */
  readonly remarks: readonly string[];
}

/** Something that is not mapped, or is mapped by a guess. */
export interface Finding {
  /** A guess is a relation for which the database has no foreign key. */
  readonly kind: "unmapped" | "check" | "guess";
  /** `order_line`, or `customer.photo` */
  readonly subject: string;
  readonly reason: string;
}
