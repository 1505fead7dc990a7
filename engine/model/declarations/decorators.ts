import type { Id, ResourceClass } from "../record-types.js";
import type {
  BelongsToOptions,
  ComputedOptions,
  FieldDecorator,
  HasManyOptions,
  ManyToManyOptions,
  Optional,
  Picked,
} from "./options.js";
import { declareMember, fieldDeclaredBy } from "./registry.js";

/** Points to one record. `owner` is written, and can be read, as `ownerId`. */
export function BelongsTo<O extends boolean = false>(
  target: () => ResourceClass,
  options: BelongsToOptions & Optional<O> = {},
): FieldDecorator<Picked<Id>, O> {
  return declareMember({ kind: "belongsTo", target, options });
}

/** The records whose belongs-to relation named `inverse` points here. */
export function HasMany<T extends object>(
  target: () => ResourceClass<T>,
  inverse: keyof T & string,
  options: HasManyOptions = {},
): PropertyDecorator {
  return declareMember({ kind: "hasMany", target, inverse, options });
}

/** Links records through a join table. `roles` is written, and can be read, as `roleIds`. */
export function ManyToMany(target: () => ResourceClass, options: ManyToManyOptions = {}): PropertyDecorator {
  return declareMember({ kind: "manyToMany", target, options });
}

/**
 * Shows a getter's result as a read-only field. `type` is any field decorator.
 *
 * ```ts
 * @Computed(Text(), { from: ["name", "surname"] }) get fullName(): string { return `${this.name} ${this.surname}`; }
 * ```
 */
export function Computed(type: PropertyDecorator, options: ComputedOptions): PropertyDecorator {
  return declareMember({ kind: "computed", type: fieldDeclaredBy(type)?.type, options });
}
