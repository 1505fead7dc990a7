import type { Operator } from "../../../engine/model/field-type.js";
import type { Member } from "../../model/members.js";

/** One way to compare a member, as the filter editor offers it. */
export interface Comparison {
  readonly operator: Operator;
  readonly words: string;
  /** The fixed value of a comparison that has no input, such as "is empty". */
  readonly operand?: boolean;
}

type Words = Partial<Record<Operator, string>>;

const SAME: Words = { eq: "is", ne: "is not" };
const CHOICE: Words = { in: "is any of", nin: "is none of" };
const TEXT: Words = { contains: "contains", startsWith: "starts with", ...SAME };
const NUMBER: Words = { gte: "is at least", lte: "is at most", gt: "is more than", lt: "is less than", ...SAME };
const INSTANT: Words = { gte: "is on or after", lt: "is before" };
const DAY: Words = { ...INSTANT, lte: "is on or before", gt: "is after", ...SAME };
const TIME: Words = { gte: "is at or after", lt: "is before", ...SAME };
const LIST: Words = { has: "includes" };
const TREE: Words = { within: "is within" };
const EMPTINESS: readonly Comparison[] = [
  { operator: "isNull", words: "is empty", operand: true },
  { operator: "isNull", words: "is not empty", operand: false },
];

function offeredFor(member: Member): Words {
  if (member.link?.kind === "manyToMany") return { eq: "include", within: "include one within" };
  if (member.link) return SAME;
  if (member.operators.includes("contains")) return TEXT;
  // Nobody knows a file by its address.
  if (member.widget === "files") return {};
  if (member.operators.includes("has")) return LIST;
  if (member.aggregates.includes("sum")) return NUMBER;
  return { enum: CHOICE, date: DAY, time: TIME, timestamp: INSTANT }[member.type] ?? SAME;
}

export function comparisonsFor(member: Member): Comparison[] {
  const allowed = member.link?.kind === "manyToMany" ? ["eq", ...member.operators] : member.operators;
  const offered = Object.entries({ ...offeredFor(member), ...(member.link?.kind !== "manyToMany" && TREE) }).map(
    ([operator, words]) => ({ operator, words }) as Comparison,
  );
  return [...offered, ...(member.required ? [] : EMPTINESS)].filter(({ operator }) => allowed.includes(operator));
}

/** A tree's own id is compared with a number, but lies within a record, which is picked. */
export function comparedAs(member: Member, operator: Operator | undefined): Member {
  return operator === "within" && member.asRecord ? { ...member, ...member.asRecord } : member;
}

/** Also for what only a link or a hand-written address asks for. */
export function wordsFor(member: Member, operator: Operator, operand: unknown): string {
  if (operator === "isNull") return operand ? "is empty" : "is not empty";
  return { ...TEXT, ...NUMBER, ...CHOICE, ...TREE, ...LIST, ...offeredFor(member) }[operator] ?? operator;
}
