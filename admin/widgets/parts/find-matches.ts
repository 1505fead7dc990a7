import type { SortPayload } from "react-admin";
import type { JsonValue } from "../../../engine/model/field-type.js";
import type { RelationMeta, ResourceMeta } from "../../../engine/model/meta.js";
import { dataProvider, type Filter } from "../../api/data-provider.js";
import type { Row } from "../../model/row.js";

export interface Found {
  readonly rows: readonly Row[];
  readonly hasMore: boolean;
}

interface FindOptions {
  readonly limit: number;
  /** What the matches must meet besides. */
  readonly within?: Filter;
  /** What is read of them beside their titles. */
  readonly fields?: readonly string[];
  readonly signal?: AbortSignal;
  /** Null looks in all tenants. */
  readonly tenant?: null;
}

/** The parts of a title that can be searched. */
export function titleTextsOf({ title, fields }: ResourceMeta): string[] {
  return title.filter((name) => fields.some((field) => field.name === name && field.operators.includes("contains")));
}

/** An order is known by its number. Nobody knows a composite id by heart, so a number finds its parts too. */
function byNumber({ title, fields }: ResourceMeta, text: string): Filter[] {
  const numbers = fields.filter(
    ({ name, type, writable, operators }) =>
      (title.includes(name) || writable === "onCreate") &&
      operators.includes("eq") &&
      /^(serial|integer|bigInteger)$/.test(type),
  );
  if (numbers.length === 0 || !/^\d{1,9}$/.test(text)) return [];
  return [{ or: numbers.map(({ name }) => ({ [name]: { eq: Number(text) } })) }];
}

/** A title's number; failing that the resource's own search, every word in some part of its title, or its id. */
function filtersFor(target: ResourceMeta, text: string): Filter[] {
  if (text === "") return [{}];
  const texts = titleTextsOf(target);
  const words = text.split(/\s+/).map((word) => ({ or: texts.map((name) => ({ [name]: { contains: word } })) }));
  const bare = text.replace(/^#/, "");
  const filters = [
    ...(texts.length === 0 ? byNumber(target, bare) : []),
    ...(target.search.length > 0 ? [{ q: text }] : []),
    ...(texts.some((name) => !target.search.includes(name)) ? [{ and: words }] : []),
  ];
  return filters.length > 0 ? filters : [{ id: { eq: bare } }];
}

/** Both may test one field. The search text has to stay at the top. */
function narrowed({ q, ...filter }: Filter, within: Filter | undefined): Filter {
  const isShared = Object.keys(within ?? {}).some((name) => name in filter);
  return {
    ...(q !== undefined && { q }),
    ...(isShared ? { and: [filter, within] as JsonValue } : { ...filter, ...within }),
  };
}

/** What a picker of roles may offer, where grants limit that. */
export const givableIn = (link: RelationMeta | undefined): Filter | undefined =>
  link?.givable && { id: { in: [...link.givable] } };

/** Archived records are offered only where they can be used. */
export const offeredIn = (link: RelationMeta | undefined, { archive }: ResourceMeta): Filter | undefined =>
  archive && link?.allowArchived ? { _archived: "all" } : givableIn(link);

export function titleSortOf({ title, fields }: ResourceMeta): SortPayload {
  const sortable = title.find((name) => fields.some((field) => field.name === name && field.sortable));
  return { field: sortable ?? "id", order: "ASC" };
}

/** The first records that match a text, with their titles. */
export async function findMatches(target: ResourceMeta, text: string, options: FindOptions): Promise<Found> {
  for (const filter of filtersFor(target, text.trim())) {
    const { data, pageInfo } = await dataProvider.getList<Row>(target.path, {
      filter: narrowed(filter, options.within),
      sort: titleSortOf(target),
      pagination: { page: 1, perPage: options.limit },
      meta: { fields: [...new Set(["id", ...target.title, ...(options.fields ?? [])])], tenant: options.tenant },
      signal: options.signal,
    });
    if (data.length > 0) return { rows: data, hasMore: pageInfo?.hasNextPage ?? false };
  }
  return { rows: [], hasMore: false };
}
