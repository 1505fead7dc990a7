// type-graphql's decorators, applied to classes that are made at run time.
import "reflect-metadata";
import { GraphQLID, type GraphQLResolveInfo, GraphQLString } from "graphql";
import { Args, ArgsType, Extensions, Field, InputType, ObjectType, registerEnumType } from "type-graphql";
import type { Call } from "../../http/call.js";

type TypeThunk = NonNullable<Parameters<typeof Args>[0]>;
type TypeValue = ReturnType<TypeThunk>;
export type AnyClass = new () => object;

/** Takes the arguments as graphql-js gives them. */
export type Resolve = (source: never, args: never, call: Call, info: GraphQLResolveInfo) => unknown;

export interface FieldDefinition {
  readonly name: string;
  /** A function, since types can refer to each other. */
  readonly type: TypeThunk;
  readonly required?: boolean;
  readonly holdsNulls?: boolean;
  readonly description?: string;
  readonly args?: readonly FieldDefinition[];
  readonly resolve?: Resolve;
  readonly extensions?: Readonly<Record<string, unknown>>;
}

const listsWithNulls = new WeakSet<object>();

/** `[T]`, where a plain list is `[T!]`. */
export function listWithNulls(element: TypeValue): object {
  const list = [element];
  listsWithNulls.add(list);
  return list;
}

export function optional(name: string, type: TypeValue, description?: string): FieldDefinition {
  return { name, type: () => type, description, holdsNulls: listsWithNulls.has(type as object) };
}

export function required(name: string, type: TypeValue, description?: string): FieldDefinition {
  return { name, type: () => type, description, required: true };
}

export const ID_ARG = required("id", GraphQLID);
export const VERSION_ARG = optional("version", GraphQLString, "Writes only if the record still has it.");

export const RESOLVE_EXTENSION = "haricotResolve";
/** On a type: its fields' notes. */
export const NOTES_EXTENSION = "haricotNotes";

/** Extensions by field name, added once the schema is built: type-graphql looks through all of its own for each field. */
export type FieldNotes = Map<string, Readonly<Record<string, unknown>>>;
const notesByClass = new WeakMap<object, FieldNotes>();

/**
 * Arguments are declared for the schema only. type-graphql would copy them into class instances on every call, at a
 * cost that grows with the schema, so a generated field's own function takes the place of its wrapper.
 */
export function describeResolver(
  prototype: object,
  { name, args, resolve, extensions }: FieldDefinition,
  key = name,
): void {
  const argsClass = args && defineClass(ArgsType(), args);
  if (argsClass) Args(() => argsClass)(prototype, name, 0);
  if (!resolve && !extensions) return;
  const notes = notesByClass.get(prototype) ?? new Map();
  notesByClass.set(prototype, notes.set(key, { ...extensions, [RESOLVE_EXTENSION]: resolve }));
}

export const notesOf = (target: { readonly prototype: unknown }): FieldNotes | undefined =>
  notesByClass.get(target.prototype as object);

export function addFields(target: AnyClass, fields: readonly FieldDefinition[]): void {
  const prototype = target.prototype as object;
  for (const field of fields) {
    const nullable = field.holdsNulls ? (field.required ? "items" : "itemsAndList") : !field.required;
    Field(field.type, { nullable, description: field.description })(prototype, field.name);
    describeResolver(prototype, field);
  }
  const notes = notesOf(target);
  if (notes) Extensions({ [NOTES_EXTENSION]: notes })(target);
}

function defineClass(decorator: ClassDecorator, fields: readonly FieldDefinition[]): AnyClass {
  const target = class {};
  addFields(target, fields);
  decorator(target);
  return target;
}

export function defineObject(name: string, fields: readonly FieldDefinition[]): AnyClass {
  return defineClass(ObjectType(name, { simpleResolvers: true }), fields);
}

export function defineInput(name: string, fields: readonly FieldDefinition[], description?: string): AnyClass {
  return defineClass(InputType(name, { description }), fields);
}

export function defineEnum(name: string, values: readonly string[]): object {
  const members = Object.fromEntries(values.map((value) => [value, value]));
  registerEnumType(members, { name });
  return members;
}

/** type-graphql keeps its types for the whole process, so each is made once for its key. */
export function once<K, A extends unknown[], V>(make: (key: K, ...rest: A) => V): (key: K, ...rest: A) => V {
  const made = new Map<K, V>();
  return (key, ...rest) => {
    if (!made.has(key)) made.set(key, make(key, ...rest));
    return made.get(key) as V;
  };
}
