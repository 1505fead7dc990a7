// Types that custom code gets from its classes, with no code generation.

export type ResourceClass<T = object> = new () => T;
export type Id = number | string;

type Scalar = string | number | boolean | Date;
type Present<T, K extends keyof T> = NonNullable<T[K]>;
/** `any` would pass for a record too, and is what a JSON field is often declared as. */
type IfRecord<V, K> = unknown extends V ? never : V extends { id: Id } ? K : never;
type ToOneKey<T> = { [K in keyof T & string]-?: IfRecord<Present<T, K>, K> }[keyof T & string];
type ToManyKey<T> = { [K in keyof T & string]-?: IfRecord<Element<Present<T, K>>, K> }[keyof T & string];
type ValueKey<T> = Exclude<keyof T & string, ToOneKey<T> | ToManyKey<T>>;
type Element<T> = T extends readonly (infer E)[] ? E : never;
/** Null, where the class lets the member be absent or null. */
type Absent<T, K extends keyof T> = undefined extends T[K] ? null : null extends T[K] ? null : never;
type IdOf<T> = T extends { id: infer I extends Id } ? I : never;
type Ending<K, Plural extends string, One extends string> = K extends `${infer S}${Plural}` ? `${S}${One}` : never;
type Singulars<K> =
  | Ending<K, "s", "">
  | Ending<K, "ies", "y">
  | Ending<K, "ses", "s" | "sis">
  | Ending<K, "xes", "x">
  | Ending<K, "hes", "h">
  | Ending<K, "ves", "f" | "fe">
  | Ending<K, "eople", "erson">
  | Ending<K, "hildren", "hild">;
/** Every singular that the ending allows, since spelling cannot tell `movies` from `stories`. */
type Singular<K extends string> = [Singulars<K>] extends [never] ? K : Singulars<K>;

export interface Comparison<V> {
  eq?: V;
  ne?: V;
  lt?: V;
  lte?: V;
  gt?: V;
  gte?: V;
  in?: readonly V[];
  nin?: readonly V[];
  contains?: string;
  startsWith?: string;
  isNull?: boolean;
}

/** For an id of a `T`. The two operators are for a class that declares `tree`. */
interface IdComparison<T> extends Comparison<Id> {
  /** One of these records, or one below them. */
  within?: Id | readonly Id[];
  /** A record that matches, or one below it. */
  withinMatching?: Filter<T>;
}

/** For a class that declares `tree`. */
type TreeFilter = { [Flag in "_isRoot" | "_hasChildren"]?: { eq: boolean } | { ne: boolean } };

export interface ListComparison<E> {
  has?: E;
  isNull?: boolean;
}
type ComparisonOf<V> = Comparison<Extract<V, Scalar>> & ListComparison<Extract<Element<V>, Scalar>>;

/** @example { qty: { gte: 500 }, owner: { surname: { startsWith: "M" } } } */
export type Filter<T> = [T] extends [never]
  ? never
  : { [K in Exclude<ValueKey<T>, "id">]?: ComparisonOf<T[K]> } & { id?: IdComparison<T> } & TreeFilter & {
        [K in ToOneKey<T>]?: Filter<Present<T, K>>;
      } & { [K in ToOneKey<T> as `${K}Id`]?: IdComparison<Present<T, K>> } & {
        [K in ToManyKey<T>]?: Filter<Element<Present<T, K>>>;
      } & { and?: readonly Filter<T>[]; or?: readonly Filter<T>[]; not?: Filter<T> };

/** What a write takes: values, `ownerId` for a relation, `roleIds` for a list of them, and children. */
export type Data<T> = { [K in ValueKey<T>]?: T[K] | Absent<T, K> } & {
  [K in ToOneKey<T> as `${K}Id`]?: Id | Absent<T, K>;
} & {
  [K in ToManyKey<T> as `${Singular<K>}Ids`]?: readonly Id[];
} & { [K in ToManyKey<T>]?: readonly ChildData<Element<Present<T, K>>>[] };

/** Without an id a child is created. With one it is updated, or deleted if `_delete` says so. */
export type ChildData<T> = object & Data<T> & { version?: string; _delete?: boolean };

/** What a read gives: the class's fields, the id behind each belongs-to relation, and those of each many-to-many. */
export type Stored<T> = T & { [K in ToOneKey<T> as `${K}Id`]: IdOf<T[K]> | Absent<T, K> } & {
  [K in ToManyKey<T> as `${Singular<K>}Ids`]?: IdOf<Element<T[K]>>[];
};
