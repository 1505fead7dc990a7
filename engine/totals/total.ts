// A sum, count, minimum or maximum over a relation.
import { asOperand, castTo } from "../db/dialects/derived-forms.js";
import { frozenDateIn } from "../model/build/frozen-date.js";
import type { Report } from "../model/build/unfinished.js";
import type { DerivedOptions } from "../model/declarations/options.js";
import type { DerivedRecipe } from "../model/declarations/registry.js";
import type { Use } from "../model/derived.js";
import { ApiError } from "../model/errors.js";
import type { FieldType } from "../model/field-type.js";
import { decimalType } from "../model/fields/decimal.js";
import { integerType } from "../model/fields/integer.js";
import { isObject } from "../model/is-object.js";
import type { Field, Relation, ResourceModel, ToManyRelation } from "../model/model.js";
import { suggestionOrChoices } from "../model/suggest.js";
import { isTreeFlag, treeOf } from "../model/tree.js";
import { SYSTEM } from "../records/context.js";
import { requireScope } from "../records/plan/access.js";
import { planFilter } from "../records/plan/filter.js";
import { type Draft, Misdeclared, type Names, withoutIgnoredCase } from "./names.js";

type Recipe = Exclude<DerivedRecipe, { kind: "formula" }>;

const NOUNS = { sum: "sum", min: "minimum", max: "maximum" };

/** A sum of integers outgrows 32 bits, and so GraphQL's Int. */
function wideIntegerType(): FieldType {
  const integer = integerType();
  return {
    ...integer,
    column: { kind: "bigint" },
    graphql: "Float",
    jsonSchema: { type: "integer" },
    rules: {},
    aggregates: () => ({ ...integer.aggregates?.(), min: wideIntegerType(), max: wideIntegerType() }),
  };
}

function sumTypeOf(type: FieldType, usual: FieldType): FieldType {
  if (usual.column.kind !== "bigint") return usual;
  return type.graphql === "BigInt" ? decimalType({ precision: 35, scale: 0 }) : wideIntegerType();
}

function findRelation({ members, relations }: ResourceModel, { kind, relation: name }: Recipe): ToManyRelation {
  const relation = typeof name === "string" ? members.get(name) : undefined;
  if (relation?.kind === "hasMany" || relation?.kind === "manyToMany") return relation;
  const known = relations.filter((one) => one.kind !== "belongsTo").map((one) => one.name);
  const hint = known.length > 0 ? suggestionOrChoices(String(name), known).text : "Declare one with @HasMany.";
  const given = typeof name === "string" ? `"${name}", which is no` : "something that is not the name of a";
  throw new Misdeclared(`is a ${kind} over ${given} has-many or many-to-many relation of its class. ${hint}`);
}

function usesIn(names: Names, path: readonly Relation[], filter: unknown): Use[] {
  if (Array.isArray(filter)) return filter.flatMap((part) => usesIn(names, path, part));
  const { target } = path.at(-1) as Relation;
  return Object.entries(isObject(filter) ? filter : {}).flatMap(([name, part]): Use[] => {
    // A client's filter may leave a condition out that way. Here it would count every record.
    if (part === undefined || (isObject(part) && Object.values(part).includes(undefined)))
      throw new Misdeclared(`has a filter with undefined in its ${name}. Give a value, and check its import.`);
    if (["and", "or", "not"].includes(name)) return usesIn(names, path, part);
    if (target.tree && isTreeFlag(target, name)) return [{ path, member: target.tree.parent.field }];
    const member = names.find(target, name);
    if (!member) return [];
    const inner =
      member.kind === "field" ? usesOfSubtree(names, path, member, part) : usesIn(names, [...path, member], part);
    return [{ path, member }, ...inner];
  });
}

/** `within` reads the tree's parents, and `withinMatching` also what its own filter names. */
function usesOfSubtree(names: Names, path: readonly Relation[], field: Field, comparison: unknown): Use[] {
  const { target } = path.at(-1) as Relation;
  const tree = treeOf(target, field);
  if (!tree || !isObject(comparison) || (comparison.within ?? comparison.withinMatching) === undefined) return [];
  const toTree = tree === target.tree || !field.relation ? path : [...path, field.relation];
  return [{ path: toTree, member: tree.parent.field }, ...usesIn(names, toTree, comparison.withinMatching)];
}

function findInput(
  names: Names,
  { target }: ToManyRelation,
  kind: keyof typeof NOUNS,
  name: unknown,
): [Field, FieldType] {
  const field = typeof name === "string" ? names.find(target, name) : undefined;
  const type = field?.kind === "field" ? field.type.aggregates?.()[kind] : undefined;
  if (field?.kind === "field" && type) return [field, type];
  const known = target.fields.filter((one) => one.type.aggregates?.()[kind]).map((one) => one.name);
  const hint = suggestionOrChoices(
    String(name),
    [...known, ...names.derivedIn(target)].filter((one) => one !== name),
  ).text;
  if (typeof name !== "string")
    throw new Misdeclared(`must name a field of ${target.name} after the relation. ${hint}`);
  const path = `${target.name}.${name}`;
  if (target.computed.has(name))
    throw new Misdeclared(
      `reads ${path}, which a getter computes, so the database does not know it. Make that a @Formula.`,
    );
  throw new Misdeclared(`reads ${path}, which ${field ? `has no ${NOUNS[kind]}` : "is no field"}. ${hint}`);
}

export function buildTotal(
  names: Names,
  resource: ResourceModel,
  recipe: Recipe,
  { filter, archived }: DerivedOptions,
): Draft {
  const { kind } = recipe;
  const relation = findRelation(resource, recipe);
  if (archived !== undefined && !relation.target.archive)
    throw new Misdeclared(`has archived, but ${relation.target.name} has no archive. Remove it.`);
  // A filter has no other way to give a fixed time. Such a time is a whole second, or the last moment of one.
  const date = frozenDateIn(filter, (time) => time.getUTCMilliseconds() % 999 !== 0);
  if (date !== undefined)
    throw new Misdeclared(
      `has the present time in filter.${date}, which would stay what it is at start-up. Give a fixed time in whole seconds, or compare with the present in a @Formula of ${relation.target.name}.`,
    );
  const over = { relation, filter, archived };
  const uses: Use[] = [{ path: [], member: relation }, ...usesIn(names, [relation], filter)];
  // A record can be linked to many, and would then count several times in a sum of their totals.
  const additive = relation.kind === "hasMany";
  if (kind === "count") return { kind, over, uses, additive, inputs: [], type: integerType(), sql: () => "count(*)" };

  const [input, result] = findInput(names, relation, kind, recipe.field);
  const common = { kind, over, inputs: [input], uses: [...uses, { path: [relation], member: input }] };
  if (kind !== "sum") {
    // The very same type, which a timestamp's time zone is later put into.
    const type = withoutIgnoredCase(input.type);
    return { ...common, type, additive: false, sql: (_dialect, [column]) => `${kind}(${column})` };
  }
  const type = sumTypeOf(input.type, result);
  const zero = type.column.kind === "interval" ? "interval '0 seconds'" : "0";
  const sql: Draft["sql"] = (dialect, [column = ""]) =>
    castTo(dialect, `coalesce(sum(${asOperand(dialect, column, input.type.column)}), ${zero})`, type.column);
  return { ...common, type, additive, sql };
}

export function checkFilter(report: Report, subject: string, { derived }: Field): void {
  if (!derived?.over) return;
  const { relation, filter } = derived.over;
  try {
    planFilter(requireScope(SYSTEM, relation.target), filter);
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    report(subject, `has a filter that does not fit ${relation.target.name}. ${error.message}`);
  }
}
