import { snakeCase } from "change-case";
import { asOperand, asShown, canCastTo, castTo } from "../../db/dialects/derived-forms.js";
import type { Dialect } from "../../db/dialects/dialect.js";
import type { DerivedOptions } from "../../model/declarations/options.js";
import type { DerivedRecipe } from "../../model/declarations/registry.js";
import type { FieldType } from "../../model/field-type.js";
import { isObject } from "../../model/is-object.js";
import type { Field, ResourceModel } from "../../model/model.js";
import { suggestionOrChoices } from "../../model/suggest.js";
import { type Draft, Misdeclared, type Names, withoutIgnoredCase } from "../names.js";
import { dateAsNumber, parseFormula, type Piece, type Reference } from "./parse.js";

type Recipe = Extract<DerivedRecipe, { kind: "formula" }>;
type DialectName = Dialect["name"];

const DIALECTS: readonly DialectName[] = ["postgres", "mysql"];
const OF_FORMULA = ["label", "description", "access", "additive"];

function typeOf({ typed }: Recipe): FieldType {
  if (
    !typed ||
    typed.type.secret ||
    typed.type.upload ||
    typed.idSource ||
    typed.stamp ||
    !canCastTo(typed.type.column)
  )
    throw new Misdeclared(
      typed && ["numeric", "decimal"].includes(typed.type.column.kind) && !typed.type.secret
        ? "needs a type that says where to round. Use Decimal({ precision, scale }), also over Numeric and Money fields."
        : 'needs the type of a number, text, flag, date or timestamp, like @Formula(Decimal(), "net * 2").',
    );
  const [problem] = typed.type.problems ?? [];
  if (problem) throw new Misdeclared(problem);
  const { type, options } = typed;
  const misplaced = Object.keys(options).find((name) => name !== "optional" && !type.options?.includes(name));
  if (misplaced === undefined) return withoutIgnoredCase(type);
  const fix = OF_FORMULA.includes(misplaced) ? "Move it to the options after the SQL." : "Remove it.";
  throw new Misdeclared(`has "${misplaced}" among the options of its type, where it does nothing. ${fix}`);
}

function textsOf({ sql }: Recipe): Partial<Record<DialectName, string>> {
  const texts = isObject(sql) ? sql : { postgres: sql, mysql: sql };
  const given = Object.entries(texts);
  const isSound = given.every(([name, text]) => DIALECTS.some((one) => one === name) && typeof text === "string");
  if (given.length > 0 && isSound) return texts as Partial<Record<DialectName, string>>;
  throw new Misdeclared('needs its SQL as text, like "net * 2", or as { postgres: "…", mysql: "…" }.');
}

/** It is SQL, so a column's name comes before a field's. */
function findField(names: Names, resource: ResourceModel, { name, isQuoted }: Reference): Field {
  const { storedFields, fields, computed } = resource;
  const derived = names.derivedIn(resource);
  const lookUp = (isSame: (other: string) => boolean): Field | string | undefined =>
    storedFields.find(({ column }) => isSame(column)) ??
    fields.find((field) => isSame(field.name)) ??
    derived.find((one) => isSame(one) || isSame(snakeCase(one)));
  const found = lookUp((other) => other === name) ?? lookUp((other) => other.toLowerCase() === name.toLowerCase());
  const field = typeof found === "string" ? (names.find(resource, found) as Field) : found;
  if (field?.type.secret) throw new Misdeclared(`reads ${field.name}, which is a secret. A formula would show it.`);
  if (field) return field;
  if (computed.has(name))
    throw new Misdeclared(
      `reads ${name}, which a getter computes, so the database does not know it. Make that a @Formula.`,
    );
  const renamed = fields.find(({ formerColumns }) => formerColumns.includes(name));
  if (renamed) throw new Misdeclared(`reads ${name}, which has been renamed. Write ${renamed.name}.`);
  const known = [...fields.filter(({ type }) => !type.secret).map((one) => one.name), ...derived];
  const [shown, quotes] = isQuoted ? [`"${name}"`, " Text goes in single quotes."] : [name, ""];
  throw new Misdeclared(
    `reads ${shown}, which is no field of ${resource.name}. ${suggestionOrChoices(name, known).text}${quotes}`,
  );
}

const isOfTime = ({ column }: FieldType): boolean => column.kind === "date" || column.kind === "timestamp";

export function buildFormula(names: Names, resource: ResourceModel, recipe: Recipe, options: DerivedOptions): Draft {
  if (options.filter) throw new Misdeclared("is a formula, which has no filter. Write the condition with case … when.");
  if (options.archived !== undefined) throw new Misdeclared("is a formula, so archived does nothing. Remove it.");
  const [declaredType, texts] = [typeOf(recipe), textsOf(recipe)];
  const parsed: Partial<Record<DialectName, Piece[]>> = {};
  const faults: Partial<Record<DialectName, string>> = {};
  const found = new Map<Reference, Field>();
  for (const dialect of DIALECTS) {
    const text = texts[dialect];
    try {
      if (text === undefined) throw new Misdeclared(`has no SQL for this database. Add { ${dialect}: "…" }.`);
      const pieces = parseFormula(text, dialect);
      for (const piece of pieces.filter((one) => typeof one !== "string")) {
        const field = findField(names, resource, piece);
        if (dialect === "mysql" && piece.isInArithmetic && isOfTime(field.type)) throw dateAsNumber(field.name);
        found.set(piece, field);
      }
      parsed[dialect] = pieces;
    } catch (error) {
      // One text need only suit the database that the application runs on, which is not known yet.
      const mayBeUnused = text === undefined || !isObject(recipe.sql);
      if (!(error instanceof Misdeclared && error.message && mayBeUnused)) throw error;
      faults[dialect] = error.message;
    }
  }
  if (!parsed.postgres && !parsed.mysql) throw new Misdeclared(faults.postgres);

  const inputs = [...new Set(found.values())];
  // Each as often as one text names it, by which the size of its SQL is told.
  const named = (parsed.postgres ?? parsed.mysql ?? []).flatMap((piece) => found.get(piece as Reference) ?? []);
  const read = [...named, ...inputs.filter((input) => !named.includes(input))];
  // PostgreSQL adds no bigint to a date, and takes none for a place in a text.
  const needs32Bits =
    [declaredType, ...inputs.map(({ type }) => type)].some(isOfTime) ||
    ["varchar", "text"].includes(declaredType.column.kind) ||
    /date\b/i.test(texts.postgres ?? "");
  const sql: Draft["sql"] = (dialect, columns) => {
    const pieces = parsed[dialect];
    if (!pieces) throw new Error(`A formula of ${resource.name} ${faults[dialect]}`);
    const written = pieces.map((piece) => {
      if (typeof piece === "string") return piece;
      const field = found.get(piece) as Field;
      const column = asOperand(dialect, columns[inputs.indexOf(field)] ?? "", field.type.column);
      if (field.type.column.kind === "float" && declaredType.column.kind === "decimal") return asShown(dialect, column);
      // PostgreSQL's product of two integers must fit 32 bits, and MySQL's difference of unsigned ones be positive.
      const widens = piece.isInArithmetic && field.type.column.kind === "integer" && !needs32Bits;
      return widens ? castTo(dialect, column, { kind: "bigint" }) : column;
    });
    return castTo(dialect, written.join(""), declaredType.column);
  };
  // It is on the same clock as the timestamp that it reads, whose type a time zone is later put into.
  const clock = inputs.find(({ type }) => type.column.kind === "timestamp");
  const type = clock && declaredType.column.kind === "timestamp" ? clock.type : declaredType;
  return {
    kind: "formula",
    type,
    inputs,
    uses: read.map((member) => ({ path: [], member })),
    sql,
    faults,
  };
}
