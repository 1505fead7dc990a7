// Names for classes and members. Whether one is allowed is asked of the model itself, which alone knows its rules.
import { camelCase, kebabCase, pascalCase } from "change-case";
import pluralize from "pluralize";
import * as haricot from "../../engine/index.js";
import { buildModel } from "../../engine/model/build/build-model.js";
import { SetupError } from "../../engine/model/errors.js";
import { grouped } from "../../engine/model/grouped.js";
import type { ResourceClass } from "../../engine/model/record-types.js";
import type { TableRef } from "../../engine/model/table-ref.js";

export interface ClassName {
  readonly name: string;
  readonly plural: string;
}

export const LONGEST_NAME_BYTES = 63;

export const isTooLong = (name: string): boolean => Buffer.byteLength(name) > LONGEST_NAME_BYTES;

const CASING = { mergeAmbiguousCharacters: true, locale: false } as const;
// A class of one of these names would hide what its own file, compiled or not, relies on.
const IN_SCOPE = new Set([...Object.keys(haricot), "Date", "Object", "Reflect", "Symbol"]);

function standIn({ name, plural }: ClassName, table: string, member?: string): ResourceClass {
  class StandIn {
    @haricot.Id() id!: number;
  }
  if (member !== undefined) haricot.Integer({ column: "member" })(StandIn.prototype, member);
  haricot.Resource({ plural, table })(Object.defineProperty(StandIn, "name", { value: name }));
  return StandIn;
}

function builds(resources: readonly ResourceClass[]): boolean {
  try {
    buildModel({ resources });
    return true;
  } catch (error) {
    if (error instanceof SetupError) return false;
    throw error;
  }
}

/** "Größe (cm)" gives "grosseCm". `fallback` stands in for, or before, what cannot start a name. */
export function identifierOf(text: string, fallback: string): string {
  const latin = text.normalize("NFKD").replace(/\p{M}/gu, "").replaceAll("ß", "ss").replace(/\W/g, " ");
  const name = camelCase(latin, CASING);
  return /^[a-z]/.test(name) ? name : fallback + name;
}

export const capitalized = (name: string): string => pascalCase(name, CASING);
export const fileNameOf = (className: string): string => `${kebabCase(className)}.ts`;
export const usualPlural = (className: string): string => pluralize.plural(camelCase(className));

function usualName(table: string): string {
  const words = identifierOf(table, "table");
  // The rules of Latin would make "datum" of "data".
  return capitalized((/(s|people|children)$/i.test(words) && pluralize.singular(words)) || words);
}

/**
 * `isTaken` knows the names that the project's files use. Outside the connection's own schema, a table whose name is
 * taken, or is that of one among `tables` in another schema, gets its schema's name in front.
 */
export function classNamer(
  existing: readonly ClassName[],
  isTaken: (name: string) => boolean,
  tables: readonly TableRef[] = [],
): (table: TableRef) => ClassName {
  const named = [...existing];
  const initials = ({ name, plural }: ClassName): string[] =>
    [name, plural].map((text) => text.slice(0, 2).toLowerCase());
  function isFree(candidate: ClassName): boolean {
    if (IN_SCOPE.has(candidate.name) || isTaken(candidate.name)) return false;
    const alike = named.filter((other) => initials(other).some((start) => initials(candidate).includes(start)));
    return builds([...alike, candidate].map((name, position) => standIn(name, `t${position}`)));
  }
  const namesakes = grouped(tables, ({ name }) => usualName(name));
  function baseOf({ name: table, schema }: TableRef): string {
    const name = usualName(table);
    if (schema === undefined) return name;
    // Of person.person and hr.person, the first is the one that people mean.
    const isShared = usualName(schema) !== name && namesakes.get(name)?.some((other) => other.schema !== schema);
    const isPlain = !isShared && isFree({ name, plural: usualPlural(name) });
    return isPlain ? name : capitalized(identifierOf(schema, "schema")) + name;
  }
  return (table) => {
    const base = baseOf(table);
    for (let attempt = 0; ; attempt++) {
      const name = attempt === 0 ? base : `${base}Record${attempt === 1 ? "" : attempt}`;
      const free = [base, name].map((source) => ({ name, plural: usualPlural(source) })).find(isFree);
      if (!free) continue;
      named.push(free);
      return free;
    }
  };
}

/** The names of one class's members. */
export class MemberNames {
  readonly #taken = new Set(["id"]);

  constructor(private readonly className: string) {}

  /** Takes the first of the names that is free, along with the names that `derived` makes of it. */
  claim(wishes: readonly [string, ...string[]], derived: (name: string) => string[] = () => []): string {
    const last = wishes.at(-1) ?? wishes[0];
    for (let attempt = 0; ; attempt++) {
      const beyond = attempt - wishes.length;
      const fallback = beyond === 0 ? camelCase(this.className, CASING) + capitalized(last) : `${last}${beyond + 1}`;
      const name = wishes[attempt] ?? fallback;
      const all = [name, ...derived(name)];
      if (all.some((one) => this.#taken.has(one))) continue;
      if (!builds([standIn({ name: "Trial", plural: "trials" }, "trial", name)])) continue;
      for (const one of all) this.#taken.add(one);
      return name;
    }
  }
}
