import type { DerivedOptions } from "../model/declarations/options.js";
import type { Filter } from "../model/record-types.js";

/** One text for both databases, or one for each. */
export type FormulaSql = string | { readonly postgres?: string; readonly mysql?: string };

export interface TotalOptions<Where extends object = object> extends DerivedOptions {
  /** Only the related records that match it count. */
  readonly filter?: Where;
}

type Related<T, Relation> = Relation extends keyof T
  ? NonNullable<T[Relation]> extends readonly (infer Target extends object)[]
    ? Target
    : never
  : never;

/** Anything where the names fit the class. Otherwise a sentence, which the compiler's error then shows. */
type Checked<Target, Relation extends string, Field extends string, Where> = [Target] extends [never]
  ? `${Relation} is no has-many or many-to-many relation of this class`
  : Field extends keyof Target
    ? [Where, keyof Where] extends [Filter<Target>, keyof Filter<Target>]
      ? unknown
      : `The filter does not fit ${Relation}`
    : `${Relation} have no field ${Field}`;

export type TotalDecorator<Relation extends string, Field extends string, Where> = <T extends object>(
  prototype: T &
    NoInfer<string extends Relation | Field ? unknown : Checked<Related<T, Relation>, Relation, Field, Where>>,
  name: string,
) => void;
