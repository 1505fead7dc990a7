// Builds the totals and formulas of all classes, each after those that it reads.
import { sentenceCase, snakeCase } from "change-case";
import { namesAnAmount } from "../model/build/additive.js";
import { buildMemberAccess } from "../model/build/roles.js";
import type { Build } from "../model/build/unfinished.js";
import type { Declared } from "../model/declarations/registry.js";
import type { Use } from "../model/derived.js";
import { LIMITS } from "../model/limits.js";
import type { Field, Relation, ResourceModel } from "../model/model.js";
import { buildFormula } from "./formula/build-formula.js";
import { type Draft, Misdeclared, type Names } from "./names.js";
import { buildTotal, checkFilter } from "./total.js";

function relationsOf({ path, member }: Use): readonly Relation[] {
  return [...path, ...(member.kind === "field" ? (member.derived?.follows ?? []) : [member])];
}

class DerivedFields implements Names {
  /** Undefined for one that is at fault. */
  readonly #built = new Map<string, Field | undefined>();
  /** How many totals and formulas each one's SQL holds. */
  readonly #sizes = new Map<Field | Relation, number>();
  readonly #underWay: string[] = [];

  constructor(private readonly build: Build) {}

  #declaredIn(resource: ResourceModel): Declared<"derived">[] {
    return this.build.byClass.get(resource.class)?.declarations.filter((one) => one.kind === "derived") ?? [];
  }

  derivedIn(resource: ResourceModel): string[] {
    return this.#declaredIn(resource).map(({ name }) => name);
  }

  find(resource: ResourceModel, name: string): Field | Relation | undefined {
    const declared = this.#declaredIn(resource).find((one) => one.name === name);
    if (!declared) return resource.members.get(name);
    const field = this.fieldOf(resource, declared);
    // That one has been reported, and this one has no fault of its own.
    if (!field) throw new Misdeclared();
    return field;
  }

  fieldOf(resource: ResourceModel, declared: Declared<"derived">): Field | undefined {
    const subject = `${resource.name}.${declared.name}`;
    if (this.#built.has(subject)) return this.#built.get(subject);
    if (this.#underWay.includes(subject)) {
      const circle = [...this.#underWay.slice(this.#underWay.indexOf(subject)), subject].join(" reads ");
      throw new Misdeclared(`depends on itself: ${circle}. Make one of them read stored fields instead.`);
    }
    this.#underWay.push(subject);
    try {
      const { recipe, options } = declared;
      const draft =
        recipe.kind === "formula"
          ? buildFormula(this, resource, recipe, options)
          : buildTotal(this, resource, recipe, options);
      this.#built.set(subject, this.#finish(resource, declared, draft));
    } catch (error) {
      if (!(error instanceof Misdeclared)) throw error;
      if (error.message) this.build.report(subject, error.message);
      this.#built.set(subject, undefined);
    }
    this.#underWay.pop();
    return this.#built.get(subject);
  }

  #finish(resource: ResourceModel, { name, options }: Declared<"derived">, { type, additive, ...draft }: Draft): Field {
    const size = draft.uses.reduce((sum, { member }) => sum + (this.#sizes.get(member) ?? 0), 1);
    if (size > LIMITS.derivedParts)
      throw new Misdeclared(
        `is made of more than the limit of ${LIMITS.derivedParts} totals and formulas. Simplify it.`,
      );
    const hasSum = type.aggregates?.().sum !== undefined;
    if (options.additive && !hasSum) throw new Misdeclared("is marked additive, but is not a number. Remove additive.");
    if (options.access && "write" in options.access) throw new Misdeclared("cannot be written. Remove its write rule.");
    const field: Field = Object.freeze({
      kind: "field",
      name,
      label: options.label ?? sentenceCase(name),
      description: options.description,
      table: resource.table,
      column: snakeCase(name),
      formerColumns: [],
      type,
      required: false,
      databaseDefault: false,
      needsValue: false,
      readOnly: true,
      search: false,
      additive: hasSum && (options.additive ?? additive ?? namesAnAmount(name)),
      access: buildMemberAccess(this.build, `${resource.name}.${name}`, options.access),
      derived: { ...draft, resource, follows: [...new Set(draft.uses.flatMap(relationsOf))] },
    });
    this.#sizes.set(field, size);
    return field;
  }
}

export function addDerived(build: Build): void {
  const fields = new DerivedFields(build);
  for (const { resource, declarations } of build.byClass.values()) {
    const all = [...resource.fields];
    let place = 1;
    for (const declared of declarations) {
      const member = resource.members.get(declared.name);
      const stored = member?.kind === "belongsTo" ? member.field : member;
      if (stored?.kind === "field") place = all.indexOf(stored) + 1;
      const field = declared.kind === "derived" && fields.fieldOf(resource, declared);
      if (field) all.splice(place++, 0, field);
    }
    resource.allFields = all;
    resource.derived = new Map(all.filter(({ derived }) => derived).map((field) => [field.name, field]));
  }
  // A filter is planned as any other is, which needs every derived field that it may name.
  for (const { resource } of build.byClass.values()) {
    for (const field of resource.derived.values()) checkFilter(build.report, `${resource.name}.${field.name}`, field);
  }
}
