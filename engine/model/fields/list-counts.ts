// How many elements a list may have.
import { LIMITS } from "../limits.js";
import { invalidValue, type Message, msg } from "../message.js";

export interface Counts {
  /** The fewest elements. */
  readonly min?: number;
  /** The most elements. For files it is 100 by default. */
  readonly max?: number;
}

export function countProblems({ min = 0, max }: Counts, ofFiles: boolean): string[] {
  const isCount = (count: number, least: number): boolean => Number.isSafeInteger(count) && count >= least;
  if (!isCount(min, 0)) return ["has a min that is no count. Give a whole number, from 0."];
  if (max === undefined) return [];
  if (!isCount(max, 1)) return ["has a max that is no count. Give a whole number, from 1."];
  if (ofFiles && max > LIMITS.filesInList)
    return [`has a max of more than ${LIMITS.filesInList} files. For more, give each a record, with @HasMany.`];
  return min > max ? [`has a min of ${min} and a max of ${max}, so no list fits. Raise its max.`] : [];
}

/** Throws InvalidValue. */
export function checkCount(count: number, { min = 0, max = Infinity }: Counts, ofFiles: boolean): void {
  const inWords = (bound: number): Message => {
    if (ofFiles) return bound === 1 ? msg`list.oneFile: 1 file` : msg`list.files: ${{ count: bound }} files`;
    return bound === 1 ? msg`list.oneElement: 1 element` : msg`list.elements: ${{ count: bound }} elements`;
  };
  if (count < min) throw invalidValue(msg`list.tooFew: Must have at least ${{ bound: inWords(min) }}.`);
  if (count > max) throw invalidValue(msg`list.tooMany: Must have at most ${{ bound: inWords(max) }}.`);
}
