import { problem as problemResponse } from "../http/problem.js";
import type { ApiError, ErrorCode } from "../model/errors.js";
import { apiError, CodedError, type Message, msg, sentences } from "../model/message.js";
import { quote } from "../model/suggest.js";
import type { Problem } from "./import/imported.js";
import type { Candidate, UnmatchedValue } from "./import/preview-shape.js";
import { FILE_LIMITS } from "./limits.js";

const SUMMARISED = 5;
const LONGEST_VALUE = 200;

export function describeProblem({ line, column, value, message }: Problem<Message>): Message {
  let place = msg`place.line: Line ${{ line }}`;
  if (column !== undefined) place = msg`place.column: ${{ place }}, column ${{ column: quote(column) }}`;
  if (value) place = msg`place.value: ${{ place }}, value ${{ value: quote(value) }}`;
  return msg`import.problem: ${{ place }}: ${{ message }}`;
}

/** A file that was understood, and whose content is refused. */
export class RefusedFile extends CodedError {
  constructor(
    code: ErrorCode,
    readonly problems: readonly Problem<Message>[],
    readonly unmatched: readonly UnmatchedValue[],
  ) {
    const count = problems.length - SUMMARISED;
    const more =
      problems.length >= FILE_LIMITS.problems
        ? msg`import.atLeastMore: There are at least ${{ count }} more.`
        : count > 0 && msg`import.more: There are ${{ count }} more.`;
    const first = problems.slice(0, SUMMARISED).map(describeProblem);
    const summary = sentences(msg`import.nothing: Nothing was imported.`, ...first, more);
    const errors = problems.map((one) => [["line", one.line, one.column ?? []].flat().join("."), describeProblem(one)]);
    super(code, summary, { errors: Object.fromEntries(errors) });
  }
}

/** The usual body of an error, with a refused file's problems one by one. */
export function problemOf(error: ApiError): object {
  const usual = JSON.parse(problemResponse(error).body as string) as object;
  return error instanceof RefusedFile ? { ...usual, problems: error.problems } : usual;
}

/** Keeps the problems of the first lines, whichever check finds them. A cell has one at most. */
export class Problems {
  #found: (Problem<Message> & { readonly code: ErrorCode })[] = [];
  readonly #unmatched = new Map<string, UnmatchedValue>();

  get any(): boolean {
    return this.#found.length > 0;
  }

  /** Whether a problem on this line could still be among those reported. */
  hasRoomAt(line: number): boolean {
    return line < (this.#found[FILE_LIMITS.problems - 1]?.line ?? Infinity);
  }

  add(problem: Problem<Message>, code: ErrorCode = "VALIDATION_FAILED"): void {
    const { line, column, value } = problem;
    if (!this.hasRoomAt(line) || this.#found.some((one) => one.line === line && one.column === column)) return;
    const position = this.#found.findLastIndex((one) => one.line <= line) + 1;
    const added = { ...problem, value: value?.slice(0, LONGEST_VALUE), code };
    this.#found = this.#found.toSpliced(position, 0, added).slice(0, FILE_LIMITS.problems);
  }

  /** A relation's value, once for each row that holds it. */
  noteUnmatched(column: string, value: string, candidates: readonly Candidate[] = []): void {
    const key = JSON.stringify([column, value]);
    const rows = (this.#unmatched.get(key)?.rows ?? 0) + 1;
    if (rows > 1 || (this.#unmatched.size < FILE_LIMITS.problems && value.length <= LONGEST_VALUE))
      this.#unmatched.set(key, { column, value, rows, candidates });
  }

  toError(): RefusedFile {
    const codes = this.#found.map(({ code }) => code);
    return new RefusedFile(
      codes.find((code) => code !== "VALIDATION_FAILED" && code !== "CONFLICT") ??
        (codes.includes("VALIDATION_FAILED") ? "VALIDATION_FAILED" : "CONFLICT"),
      this.#found.map(({ line, column, value, message }) => ({ line, column, value, message })),
      [...this.#unmatched.values()],
    );
  }
}

export const unreadable = (message: Message): ApiError => apiError("BAD_REQUEST", message);
