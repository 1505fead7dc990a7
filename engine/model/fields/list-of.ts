import { ANY, soundOptions } from "../build/shapes.js";
import type { FieldDecorator, FieldOptions, Optional, ValueOf } from "../declarations/options.js";
import { declareField, fieldDeclaredBy } from "../declarations/registry.js";
import {
  type FieldType,
  InvalidValue,
  type JsonValue,
  LIST_OPERATORS,
  parseValue,
  toCode,
  type Value,
} from "../field-type.js";
import { isObject } from "../is-object.js";
import { LIMITS } from "../limits.js";
import { invalidValue, messageOf, msg } from "../message.js";
import { parseIfJson } from "../parse-if-json.js";
import { checkCount, countProblems, type Counts } from "./list-counts.js";
import { textType } from "./text.js";

type List = readonly (Value | null)[];
type ElementOf<Decorator, Otherwise> = unknown extends ValueOf<Decorator> ? Otherwise : ValueOf<Decorator>;

type ListOptions<V> = Omit<FieldOptions<readonly V[]>, "unique" | "index"> & Counts;

/** Goes through a list, and says which element a refusal is about. */
export function parseElements<T>(input: unknown, parse: (element: unknown) => T): T[] {
  if (!Array.isArray(input)) throw invalidValue(msg`list.invalid: Must be a list.`);
  return Array.from(input, (element: unknown, index) => {
    try {
      return parse(element);
    } catch (error) {
      if (!(error instanceof InvalidValue)) throw error;
      throw invalidValue(msg`list.element: Element ${{ position: index + 1 }}: ${{ problem: messageOf(error) }}`);
    }
  });
}

/** A form's one text is a list in JSON, or else its only element. */
export const listFromText = (text: string): unknown => (text.startsWith("[") ? parseIfJson(text) : [text]);

/** A stored list is JSON. Each element is its stored text, or a number or boolean that stands for that text. */
export function storedElements(text: string): (string | null)[] | undefined {
  const list = text.startsWith("[") ? parseIfJson(text) : undefined;
  const isFlat = Array.isArray(list) && list.every((element) => element === null || typeof element !== "object");
  return isFlat ? list.map((element: unknown) => (element === null ? null : `${element as string}`)) : undefined;
}

export function listType(element: FieldType, holdsNulls = false, counts: Counts = {}): FieldType {
  const { upload } = element;
  const { min, max = upload && LIMITS.defaultFilesInList } = counts;
  const isJson = element.column.kind === "json";
  function parseElement(input: unknown): Value | null {
    if (input !== null && input !== undefined) return parseValue(element, input);
    if (holdsNulls) return null;
    throw invalidValue(msg`value.required: Required.`);
  }
  const storeElement = (value: Value | null): JsonValue =>
    value === null || (!isJson && typeof value !== "string") ? value : element.toStored(value);
  const items = { anyOf: [element.jsonSchema as JsonValue, { type: "null" }] };
  const example = min ? undefined : [];
  const { name: type, widget, rules } = element;
  return {
    name: "list",
    column: { kind: "array", element: element.column },
    element,
    graphql: element.graphql,
    jsonSchema: {
      type: "array",
      items: holdsNulls ? items : (element.jsonSchema as JsonValue),
      minItems: min,
      maxItems: max,
      examples: example && [example],
    },
    widget: upload ? "files" : "list",
    options: ["min", "max"],
    rules: { element: { type, widget, rules: rules as JsonValue, required: !holdsNulls }, min, max, example },
    upload,
    operators: element.operators.includes("eq") ? LIST_OPERATORS : ["isNull"],
    sortable: false,
    unbounded: true,
    problems: [
      ...(element.problems ?? []).map((problem) => `has an element type that ${problem}`),
      ...countProblems({ min, max }, upload !== undefined),
    ],
    parse: (input) => parseElements(input, parseElement),
    check(value: List) {
      checkCount(value.length, { min, max }, upload !== undefined);
      parseElements(value, (one) => one === null || element.check?.(one as Value));
    },
    fromText: listFromText,
    // An array that is no plain list, such as one of two dimensions, stays the database's own text.
    toStored: (value: List | string) => (typeof value === "string" ? value : JSON.stringify(value.map(storeElement))),
    fromStored: (text) => storedElements(text)?.map((one) => (one === null ? null : element.fromStored(one))) ?? text,
    toCode:
      element.toCode &&
      ((value: List | string) => (typeof value === "string" ? value : value.map((one) => toCode(element, one)))),
  };
}

function typeOfList(decorator: PropertyDecorator, own: ListOptions<unknown>): FieldType {
  const { type, options = {}, idSource, stamp } = fieldDeclaredBy(decorator) ?? {};
  if (!type || idSource || stamp || type.element || type.secret) {
    const problem = "needs the type of a single plain value for its elements. Write it like @ListOf(Text()).";
    return { ...listType(textType()), problems: [problem] };
  }
  const list = listType(type, options.optional, isObject(own) ? own : {});
  const problems = [...(list.problems ?? [])];
  // Nothing would attach a default's files.
  if (type.upload && own?.default !== undefined && !(Array.isArray(own.default) && own.default.length === 0))
    problems.push("is a list of files, so its default can only be [].");
  const shapes = Object.fromEntries(["optional", ...(type.options ?? []), "additive"].map((name) => [name, ANY]));
  soundOptions((_subject, problem) => problems.push(`has an element type that ${problem}`), "", options, shapes);
  return { ...list, problems };
}

/**
 * A list of values: an array on PostgreSQL, and JSON on MySQL. With `optional` on its element type it may hold nulls.
 *
 * ```ts
 * @ListOf(Text({ max: 20 }), { default: [] }) tags!: string[];
 * @ListOf(Image(), { max: 10, default: [] }) photos!: string[];
 * ```
 */
export function ListOf<V = unknown, E extends PropertyDecorator = PropertyDecorator>(
  element: E,
  options?: ListOptions<V> & Optional<false>,
): FieldDecorator<ElementOf<E, V>[], false>;
export function ListOf<V = unknown, E extends PropertyDecorator = PropertyDecorator>(
  element: E,
  options?: ListOptions<V>,
): FieldDecorator<ElementOf<E, V>[], boolean>;
export function ListOf<V = unknown>(element: PropertyDecorator, options: ListOptions<V> = {}): PropertyDecorator {
  return declareField(typeOfList(element, options as ListOptions<unknown>), options);
}
