// A total is over the records that its reader may see, so each caller gets a field of their own.
import type { Derivation } from "../../model/derived.js";
import type { Field } from "../../model/model.js";
import type { AccessScope } from "./access-scope.js";
import type { Condition } from "./condition.js";

/** A derived field as one caller reads it. `findMember` gives these, and only these can be written as SQL. */
export interface BoundField extends Field {
  readonly derived: Derivation;
  readonly binding: {
    /** The related records that count. */
    readonly rows?: Condition;
    /** The derivation's inputs, each bound in its turn. */
    readonly fields: readonly Field[];
  };
}

export const isBound = (field: object): field is BoundField => "binding" in field;

export function canReadUses(scope: AccessScope, { uses }: Derivation): boolean {
  return uses.every(({ path, member }) => {
    const at = path.reduce<AccessScope | undefined>((from, relation) => from?.through(relation), scope);
    return member.kind === "field" ? at?.canRead(member) : at?.through(member);
  });
}

/** Whether its SQL holds a filter's values, or what a row rule gave for one user. */
export const hasBoundRows = (field: Field): boolean =>
  isBound(field) && (field.binding.rows !== undefined || field.binding.fields.some(hasBoundRows));
