import type { Executor } from "../database.js";

export interface GeneratorState {
  /** The id that the next draw gives. */
  readonly next: bigint;
  /** An application that draws once may hand out a whole block of ids. */
  readonly hasBlocks: boolean;
}

/**
 * A sequence or a counter table, which another application may draw from too. Hibernate takes a drawn value for the end
 * of a block of ids (its optimizer `pooled`) or for the start of one (`pooled-lo`). Only the value itself is in the block
 * under both, so no other id of a block is used.
 */
export interface Generator {
  /** Undefined if there is no such generator. */
  peek(db: Executor): Promise<GeneratorState | undefined>;
  draw(db: Executor, count: number): Promise<bigint[]>;
  /** Moves on past `last`, and never back. False if another application may have drawn an id from `first` on. */
  reserve(db: Executor, first: bigint, last: bigint): Promise<boolean>;
}
