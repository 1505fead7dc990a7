import { parseJson } from "../http/body.js";
import { nest, type Nested, type Pair, parsePairs } from "../http/parameters.js";
import type { ArchivedChoice } from "../model/archive.js";
import type { ApiError } from "../model/errors.js";
import { TextValue } from "../model/field-type.js";
import { booleanFromText } from "../model/fields/boolean.js";
import { isObject } from "../model/is-object.js";
import { badRequest, type Message, msg, sentences } from "../model/message.js";
import type { ResourceModel } from "../model/model.js";
import { quote, suggestion } from "../model/suggest.js";
import { NO_ARCHIVED_CHOICE } from "../records/plan/archived.js";
import type { GroupsRequest, ListRequest, RelationRequest, SelectRequest } from "../records/requests.js";
import { type Paths, selectByPaths } from "../records/select-by-paths.js";

type Values = Readonly<Record<string, Nested>>;

const SELECT_PARAMETERS = ["fields", "include"];
const RELATION_PARAMETERS = [...SELECT_PARAMETERS, "filter", "sort", "limit", "offset"];
const LIST_PARAMETERS = [...RELATION_PARAMETERS, "q", "after", "count"];
const GROUPED_NAMES = ["by", "sum", "avg", "min", "max"];
const GROUPS_PARAMETERS = [
  ...GROUPED_NAMES,
  "timeZone",
  "weekStart",
  "withFilter",
  "filter",
  "q",
  "sort",
  "limit",
  "offset",
];
// Where `include=owner` is kept, so that it can stand beside `include[items][limit]=3`.
const PLAIN_INCLUDES = "*";

function otherParameters(name: string, known: readonly string[]): Message | false {
  const mayBeFilter = known.includes("filter") && /^\w{1,60}$/.test(name);
  const asFilter = mayBeFilter && msg`hint.asFilter: To filter, write filter[${{ name }}]=….`;
  return known.length > 0 && sentences(msg`hint.useParameters: Use: ${{ names: known.join(", ") }}.`, asFilter);
}

export function unknownParameter(name: string, hint: Message | false): ApiError {
  const message = msg`parameter.unknown: ${{ name: quote(name) }} is not a parameter here.`;
  return badRequest(name.slice(0, 100), message, hint);
}

/** A list of a resource with an archive takes one parameter more. */
export const withArchived = (known: readonly string[], { archive }: ResourceModel): readonly string[] =>
  archive ? [...known, "archived"] : known;

export function readArchived(text: string | undefined): ArchivedChoice | undefined {
  const choice = text === undefined || text === "all" ? text : booleanFromText(text);
  if (choice === undefined || choice === "all" || typeof choice === "boolean") return choice;
  throw badRequest("archived", NO_ARCHIVED_CHOICE);
}

/** The parameters of one request, or of one included relation. */
class Query {
  constructor(
    private readonly values: Values,
    known: readonly string[],
  ) {
    for (const name of Object.keys(values)) {
      if (!known.includes(name)) throw unknownParameter(name, suggestion(name, known) ?? otherParameters(name, known));
    }
  }

  has(name: string): boolean {
    return this.values[name] !== undefined;
  }

  text(name: string): string | undefined {
    const value = this.values[name];
    if (value === undefined || value instanceof TextValue) return value?.text;
    throw badRequest(name, msg`parameter.repeated: Must be given once, as a single value.`);
  }

  number(name: string): number | undefined {
    const text = this.text(name);
    return text === undefined ? undefined : /^\d+$/.test(text) ? Number(text) : Number.NaN;
  }

  paging(): { limit?: number; after?: string } {
    return { limit: this.number("limit"), after: this.text("after") || undefined };
  }

  flag(name: string): boolean {
    const value = booleanFromText(this.text(name) ?? "false");
    if (typeof value !== "boolean") throw badRequest(name, msg`value.notBoolean: Must be true or false.`);
    return value;
  }

  /** Names, given with commas or by repeating the parameter. */
  names(name: string, value = this.values[name]): string[] | undefined {
    if (value === undefined) return undefined;
    const list: readonly unknown[] = Array.isArray(value) ? value : [value];
    if (!list.every((element) => element instanceof TextValue))
      throw badRequest(name, msg`parameter.notNames: Must be names, with commas between them.`);
    const names = list.flatMap(({ text }) => text.split(",").map((part) => part.trim())).filter((part) => part !== "");
    return names.length > 0 ? names : undefined;
  }

  paths(): Paths {
    const { include } = this.values;
    const fields = this.names("fields");
    if (!isObject(include)) return { fields, include: this.names("include") };
    const { [PLAIN_INCLUDES]: plain, ...withOptions } = include as Values;
    const relations = Object.entries(withOptions).map(([name, options]) => {
      if (!isObject(options))
        throw badRequest("include", msg`select.badOptions: Give a relation's options like include[items][limit]=3.`);
      const query = new Query(
        options as Values,
        "archived" in options ? [...RELATION_PARAMETERS, "archived"] : RELATION_PARAMETERS,
      );
      return [name, { ...query.rows(), ...query.paths() }] as const;
    });
    return { fields, include: plain && this.names("include", plain), relations: new Map(relations) };
  }

  rows(): Pick<RelationRequest, "filter" | "archived" | "sort" | "limit" | "offset"> {
    const { filter } = this.values;
    return {
      filter: filter instanceof TextValue ? parseJson(filter.text, msg`source.filter: The filter`) : filter,
      archived: readArchived(this.text("archived")),
      sort: this.names("sort"),
      limit: this.number("limit"),
      offset: this.number("offset"),
    };
  }
}

export function readQuery(queryString: string, known: readonly string[]): Query {
  const pairs = parsePairs(queryString).map(([name, value]): Pair =>
    /^(include(\[.*\[include\])?)$/.test(name) ? [`${name}[${PLAIN_INCLUDES}]`, value] : [name, value],
  );
  return new Query(nest(pairs), known);
}

export function readSelect(queryString: string): SelectRequest {
  return queryString === "" ? {} : selectByPaths(readQuery(queryString, SELECT_PARAMETERS).paths());
}

/** An `upsert` that is left empty names no key, and must not pass for a plain create. */
export function readCreateQuery(queryString: string): { select: SelectRequest; upsert?: readonly string[] } {
  if (queryString === "") return { select: {} };
  const query = readQuery(queryString, [...SELECT_PARAMETERS, "upsert"]);
  return {
    select: selectByPaths(query.paths()),
    upsert: query.has("upsert") ? (query.names("upsert") ?? []) : undefined,
  };
}

export function readListRequest(resource: ResourceModel, queryString: string): ListRequest {
  const query = readQuery(queryString, withArchived(LIST_PARAMETERS, resource));
  const after = query.text("after") || undefined;
  return {
    ...query.rows(),
    q: query.text("q"),
    after,
    count: query.flag("count"),
    select: selectByPaths(query.paths()),
  };
}

export function readGroupsRequest(resource: ResourceModel, queryString: string): GroupsRequest {
  const query = readQuery(queryString, withArchived(GROUPS_PARAMETERS, resource));
  const [by, sum, avg, min, max] = GROUPED_NAMES.map((name) => query.names(name));
  const [q, timeZone, weekStart] = ["q", "timeZone", "weekStart"].map((name) => query.text(name));
  return { ...query.rows(), q, by, sum, avg, min, max, timeZone, weekStart, withFilter: query.flag("withFilter") };
}
