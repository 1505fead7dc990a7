// Decorators only take notes; the model is built, and checked, from them at start-up.
import type { Build } from "../build/unfinished.js";
import type { FieldType } from "../field-type.js";
import type { IdSource } from "../model.js";
import type { ResourceClass } from "../record-types.js";
import type {
  AnyFieldOptions,
  BelongsToOptions,
  ComputedOptions,
  DerivedOptions,
  HasManyOptions,
  ManyToManyOptions,
  DeclaredOptions,
} from "./options.js";

/** The arguments of a total's or a formula's decorator, as they were given. */
export type DerivedRecipe =
  | { readonly kind: "sum" | "count" | "min" | "max"; readonly relation: unknown; readonly field?: unknown }
  | { readonly kind: "formula"; readonly typed: Declared<"field"> | undefined; readonly sql: unknown };

export type MemberDeclaration =
  | {
      readonly kind: "field";
      readonly type: FieldType;
      readonly options: AnyFieldOptions;
      readonly stamp?: "created" | "updated" | "version";
      readonly idSource?: IdSource;
    }
  | { readonly kind: "computed"; readonly type: FieldType | undefined; readonly options: ComputedOptions }
  | {
      readonly kind: "derived";
      readonly recipe: DerivedRecipe;
      readonly options: DerivedOptions;
      /** Builds those of every class. */
      readonly addAll: (build: Build) => void;
    }
  | { readonly kind: "belongsTo"; readonly target: () => ResourceClass; readonly options: BelongsToOptions }
  | {
      readonly kind: "hasMany";
      readonly target: () => ResourceClass;
      readonly inverse: string;
      readonly options: HasManyOptions;
    }
  | { readonly kind: "manyToMany"; readonly target: () => ResourceClass; readonly options: ManyToManyOptions };

export type NamedDeclaration = MemberDeclaration & { readonly name: string };
export type Declared<Kind> = NamedDeclaration & { readonly kind: Kind };

const resources = new WeakMap<object, DeclaredOptions>();
const members = new WeakMap<object, NamedDeclaration[]>();

export function declareResource(target: object, options: DeclaredOptions): void {
  resources.set(target, options);
}

export function declareMember(declaration: MemberDeclaration): PropertyDecorator {
  return (prototype, name) => {
    if (typeof name === "object") {
      throw new TypeError('Haricot\'s decorators need "experimentalDecorators": true in tsconfig.json.');
    }
    const own = members.get(prototype.constructor) ?? [];
    members.set(prototype.constructor, [...own, { ...declaration, name: String(name) }]);
  };
}

export function declareField(type: FieldType, options: AnyFieldOptions): PropertyDecorator {
  return declareMember({ kind: "field", type, options });
}

/** What a decorator would declare. Undefined for any other value or function. */
export function declaredBy(decorator: PropertyDecorator): NamedDeclaration | undefined {
  class Holder {}
  try {
    decorator(Holder.prototype, "value");
  } catch {
    return undefined;
  }
  return membersOf(Holder)[0];
}

/** The same, if it is the decorator of a field. */
export function fieldDeclaredBy(decorator: PropertyDecorator): Declared<"field"> | undefined {
  const declared = declaredBy(decorator);
  return declared?.kind === "field" ? declared : undefined;
}

export function resourceOptionsOf(target: object): DeclaredOptions | undefined {
  return resources.get(target);
}

/** A class's members, after those it inherits and does not declare anew. */
export function membersOf(target: object): NamedDeclaration[] {
  const own = members.get(target) ?? [];
  const parent: unknown = Object.getPrototypeOf(target);
  const inherited = typeof parent === "function" ? membersOf(parent) : [];
  return [...inherited.filter(({ name }) => !own.some((member) => member.name === name)), ...own];
}
