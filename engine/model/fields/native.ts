import type { FieldDecorator, FieldOptions, Optional } from "../declarations/options.js";
import { declareField } from "../declarations/registry.js";
import { type FieldType, TEXT_OPERATORS } from "../field-type.js";
import { invalidValue, msg } from "../message.js";
import { parseText } from "./text.js";

export interface NativeRules {
  /** Its values are short and the database can order them, so lists may compare, sort and group by it. */
  readonly sortable?: boolean;
  /** A geometry column of MySQL. Its text is WKT, after "SRID=4326;" where it has a reference system. */
  readonly spatial?: boolean;
}

const WKT = /^(SRID=\d{1,10};)?((MULTI)?(POINT|LINESTRING|POLYGON)|GEOM(ETRY)?COLLECTION)\b[-+\w\s.,()]*$/i;

function parseWkt(input: unknown): string {
  if (typeof input === "string" && WKT.test(input)) return input;
  throw invalidValue(msg`native.notWkt: Must be a shape in WKT, such as "POINT(1 2)" or "SRID=4326;POINT(1 2)".`);
}

export function nativeType({ sortable = false, spatial }: NativeRules = {}): FieldType {
  const example = spatial ? "POINT(1 2)" : undefined;
  return {
    name: "native",
    column: { kind: "native", spatial },
    graphql: "String",
    jsonSchema: { type: "string", examples: example && [example] },
    widget: sortable ? "text" : "native",
    options: ["sortable", "spatial"],
    rules: { spatial, example },
    operators: sortable ? TEXT_OPERATORS : ["isNull", "contains", "startsWith"],
    sortable,
    unbounded: !sortable,
    problems: sortable && spatial ? ["is spatial, and shapes have no order. Remove sortable."] : [],
    parse: parseText,
    check: spatial ? parseWkt : undefined,
    toStored: (value: string) => value,
    fromStored: (text) => text,
  };
}

/** An existing column of any other type, such as `xml` or `inet`, as the text that the database prints and parses. */
export function Native<O extends boolean = false>(
  options: FieldOptions<string> & NativeRules & Optional<O> = {},
): FieldDecorator<string, O> {
  return declareField(nativeType(options), options);
}
