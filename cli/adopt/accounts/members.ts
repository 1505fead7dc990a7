// Turns the classes that adopt has worked out for the account tables into ones that serve for signing in.
import { snakeCase } from "change-case";
import type { LiveColumn, LiveTable } from "../../../engine/db/catalog/catalog.js";
import { LONGEST_ID } from "../../../engine/model/fields/id.js";
import { tableName } from "../../../engine/model/table-ref.js";
import type { Adopted, Member } from "../declarations.js";
import { identifierOf, MemberNames } from "../names.js";
import type { RoleWay } from "./role-ways.js";

const USUAL_USERNAME_LENGTH = 120;

export const classFor = (classes: readonly Adopted[], table: LiveTable): Adopted | undefined =>
  classes.find((adopted) => adopted.table === tableName(table));

export function memberFor({ members }: Adopted, column: LiveColumn): Member | undefined {
  return members.find(({ name, decorator, options }) => {
    if (decorator === "HasMany" || decorator === "ManyToMany") return false;
    return (options.column ?? snakeCase(name) + (decorator === "BelongsTo" ? "_id" : "")) === column.name;
  });
}

export const choicesIn = (member: Member | undefined): readonly string[] =>
  member?.decorator === "Enum" ? (member.leading?.[0] as string[]) : [];

export function withMember(adopted: Adopted, old: Member, next: Member): Adopted {
  return { ...adopted, members: adopted.members.map((member) => (member === old ? next : member)) };
}

const lengthOf = ({ type }: LiveColumn): number => (type.kind === "varchar" ? type.length : LONGEST_ID);
const columnOption = (name: string, column: LiveColumn): string | undefined =>
  snakeCase(name) === column.name ? undefined : column.name;

/** A username or a role's name that is the key gets a field of its own, which the id is made from. */
export function withNamedKey(adopted: Adopted, column: LiveColumn): Adopted {
  const id = memberFor(adopted, column);
  if (id?.decorator !== "Id" || id.options.type !== "text") return adopted;
  const names = new MemberNames(adopted.name);
  for (const member of adopted.members) if (member !== id) names.claim([member.name]);
  const name = names.claim([identifierOf(column.name, "name")]);
  const options = { column: columnOption(name, column), max: id.options.max, search: true };
  const field: Member = { name, decorator: "Text", options, type: "string", optional: false };
  return {
    ...adopted,
    options: { ...adopted.options, key: [name], title: name },
    idType: "string",
    members: adopted.members.map((member) => (member === id ? field : member)),
  };
}

export function asUsername(member: Member, column: LiveColumn): Member {
  const { column: name, label, optional, description, readOnly, databaseDefault } = member.options;
  const max = lengthOf(column) === USUAL_USERNAME_LENGTH ? undefined : Math.min(lengthOf(column), LONGEST_ID);
  const options = {
    column: name,
    label,
    optional,
    description,
    max,
    ...(readOnly === true && { readOnly, databaseDefault }),
  };
  return { ...member, decorator: "Username", leading: undefined, type: "string", options };
}

/** What is typed there is a password, whatever the column is called. */
export function asPassword({ members }: Adopted, member: Member, column: LiveColumn): Member {
  const name = members.some((other) => other.name === "password") ? member.name : "password";
  const { optional, description } = member.options;
  const options = { column: columnOption(name, column), optional, description };
  return { ...member, name, decorator: "Password", leading: undefined, type: "string", options };
}

/** The members that lead from an account to the names of its roles. Undefined if a class or a relation is missing. */
export function pathOf(classes: readonly Adopted[], { steps, table, column }: RoleWay): string[] | undefined {
  const path: (string | undefined)[] = [];
  for (const [place, step] of steps.entries()) {
    const [holder, target] = [classFor(classes, step.table), classFor(classes, step.target)];
    const pointer = holder && memberFor(holder, step.column);
    if (!holder) {
      // A join table has no class, so one relation makes both of its steps.
      const other = steps[step.backwards ? place + 1 : place - 1];
      if (!other) return undefined;
      const isLink = ({ decorator, options }: Member): boolean =>
        decorator === "ManyToMany" && options.table === step.table.name;
      const owning = [target, classFor(classes, other.target)].flatMap((side) => side?.members.find(isLink) ?? [])[0];
      const inverse = target?.members.find(({ options }) => owning && options.inverse === owning.name);
      if (step.backwards) path.push((target?.members.find(isLink) ?? inverse)?.name);
    } else if (!step.backwards) path.push(pointer?.decorator === "BelongsTo" ? pointer.name : undefined);
    else
      path.push(target?.members.find((one) => one.target === holder.name && one.leading?.[1] === pointer?.name)?.name);
  }
  const last = classFor(classes, table);
  path.push(last && memberFor(last, column)?.name);
  return path.every((name) => name !== undefined) ? path : undefined;
}
