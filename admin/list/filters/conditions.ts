// The address holds the API's own filter. These read it as a row of conditions, and write them back.
import { type JsonValue, type Operator, OPERATORS } from "../../../engine/model/field-type.js";
import { isObject } from "../../../engine/model/is-object.js";
import type { Filter } from "../../api/data-provider.js";
import type { Member } from "../../model/members.js";

export interface Condition {
  readonly member: Member;
  readonly operator: Operator;
  readonly operand: JsonValue;
}

type Operands = Partial<Record<Operator, JsonValue>>;

/** A many-to-many is filtered through its relation: `{roles: {id: {eq: 1}}}`. */
function relationOf({ link }: Member): string | undefined {
  return link?.kind === "manyToMany" ? link.name : undefined;
}

const keyOf = (member: Member): string => relationOf(member) ?? member.name;

function operandsOf(filter: Filter, member: Member): Operands | undefined {
  const entry = filter[keyOf(member)];
  if (!isObject(entry)) return undefined;
  const operands = !relationOf(member) ? entry : Object.keys(entry).length === 1 && entry.id;
  const isOperator = (name: string): boolean => (OPERATORS as readonly string[]).includes(name);
  return isObject(operands) && Object.keys(operands).every(isOperator) ? (operands as Operands) : undefined;
}

function withOperands(filter: Filter, member: Member, operands: Operands): Filter {
  const { [keyOf(member)]: _, ...others } = filter;
  if (Object.keys(operands).length === 0) return others;
  return { ...filter, [keyOf(member)]: relationOf(member) ? { id: operands } : operands };
}

/** The conditions under one key of a filter; undefined where that holds anything else. */
function conditionsAt(filter: Filter, key: string, members: readonly Member[]): Condition[] | undefined {
  const member = members.find((candidate) => keyOf(candidate) === key);
  const operands = member && operandsOf(filter, member);
  if (!member || !operands) return undefined;
  return Object.entries(operands).map(([operator, operand]) => ({ member, operator: operator as Operator, operand }));
}

/** A filter has one place for each field and operator. Further conditions on them stand in its `and`. */
function partsOf({ and = [] }: Filter): JsonValue[] {
  return Array.isArray(and) ? and : [and];
}

function withParts(filter: Filter, parts: readonly JsonValue[]): Filter {
  const { and: _, ...others } = filter;
  return parts.length > 0 ? { ...others, and: parts } : others;
}

/** Undefined where the part holds anything but conditions. */
function conditionsIn(part: JsonValue, members: readonly Member[]): Condition[] | undefined {
  if (!isObject(part)) return undefined;
  const found = Object.keys(part).map((key) => conditionsAt(part as Filter, key, members));
  return found.every((conditions) => conditions !== undefined) ? found.flat() : undefined;
}

/** `others` are the keys that hold something which no condition stands for, such as `or`. */
export function readConditions(
  filter: Filter,
  members: readonly Member[],
): { conditions: Condition[]; others: string[] } {
  const keys = Object.keys(filter).filter((name) => !["q", "_archived", "and"].includes(name));
  const found = [
    ...keys.map((key) => ({ key, conditions: conditionsAt(filter, key, members) })),
    ...partsOf(filter).map((part) => ({ key: "and", conditions: conditionsIn(part, members) })),
  ];
  return {
    conditions: found.flatMap(({ conditions = [] }) => conditions),
    others: [...new Set(found.filter(({ conditions }) => !conditions).map(({ key }) => key))],
  };
}

function holds(part: unknown, { member, operator, operand }: Condition): part is Filter {
  return isObject(part) && JSON.stringify(operandsOf(part as Filter, member)?.[operator]) === JSON.stringify(operand);
}

export function withCondition(filter: Filter, condition: Condition): Filter {
  const { member, operator, operand } = condition;
  const parts = partsOf(filter);
  if ([filter, ...parts].some((part) => holds(part, condition))) return filter;
  const operands = filter[keyOf(member)] === undefined ? {} : operandsOf(filter, member);
  // In one place, two conditions on a many-to-many would have to be met by the same related record.
  const isFree = operands && (relationOf(member) ? Object.keys(operands).length === 0 : !(operator in operands));
  if (isFree) return withOperands(filter, member, { ...operands, [operator]: operand });
  return withParts(filter, [...parts, withOperands({}, member, { [operator]: operand }) as JsonValue]);
}

export function withoutCondition(filter: Filter, condition: Condition): Filter {
  const { member, operator } = condition;
  function without(part: Filter): Filter {
    const { [operator]: _, ...operands } = operandsOf(part, member) ?? {};
    return withOperands(part, member, operands);
  }
  const parts = partsOf(filter)
    .map((part) => (holds(part, condition) ? (without(part) as JsonValue) : part))
    .filter((part) => JSON.stringify(part) !== "{}");
  return withParts(holds(filter, condition) ? without(filter) : filter, parts);
}

/** Drops one of the `others`. The conditions in `and` stay, since each has a tag of its own. */
export function withoutOther(filter: Filter, key: string, members: readonly Member[]): Filter {
  if (key !== "and") return { ...filter, [key]: undefined };
  return withParts(
    filter,
    partsOf(filter).filter((part) => conditionsIn(part, members)),
  );
}
