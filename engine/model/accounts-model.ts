import type { Archive } from "./archive.js";
import type { Field, Relation, ResourceModel } from "./model.js";

/** One way from an account to the names of its roles. */
export interface RoleSource {
  /** Empty where the name is a field of the account. */
  readonly path: readonly Relation[];
  /** The resource at the path's end, and its field. */
  readonly holder: ResourceModel;
  readonly name: Field;
  /** Each role is one record, which its accounts share. Otherwise its name is repeated for each. */
  readonly shared: boolean;
  /** For the records that count at the path's first step, which is a has-many relation. */
  readonly membershipFilter?: AccountFilter;
}

export type AccountFilter = object | (() => object);

export interface SecondFactorModel {
  /** The roles whose holders must have one. */
  readonly requiredFor: readonly string[];
  readonly requiredForAll: boolean;
}

/** Where accounts and their roles are kept. */
export interface AccountsModel {
  readonly users: ResourceModel;
  readonly username: Field;
  readonly password: Field;
  /** At most one of these two says which accounts may sign in. */
  readonly enabled?: Field;
  readonly enabledFilter?: AccountFilter;
  /** That of `users`. An archived account cannot sign in either. */
  readonly archive?: Archive;
  /** An account has the roles of them all. Haricot's own commands give roles through the first. */
  readonly roleSources: readonly [RoleSource, ...RoleSource[]];
  /** The first source whose roles are records, and a filter for those that count. */
  readonly roleTable?: RoleSource;
  readonly roleFilter?: AccountFilter;
  /** ADMIN, and the declared roles that include it. */
  readonly adminRoles: readonly string[];
  /** The field with the address to which an account's mail goes. */
  readonly email?: Field;
  readonly secondFactor?: SecondFactorModel;
  /** The field with the id of an account's tenant. Its `relation`, if it has one, leads to the tenants' class. */
  readonly tenant?: Field;
  /** That field is declared as required, which holds for all but administrators. */
  readonly needsTenant?: boolean;
  /** The roles that each role may give, with those that they include. */
  readonly grants?: ReadonlyMap<string, readonly string[]>;
}
