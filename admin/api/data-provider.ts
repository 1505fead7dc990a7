import type { DataProvider, GetListParams, GetListResult, Identifier, RaRecord, SortPayload } from "react-admin";
import type { JsonValue } from "../../engine/model/field-type.js";
import { idPath } from "../../engine/model/id-path.js";
import { hasArchive } from "../archive/archived.js";
import { asText } from "../model/row.js";
import { sendBatch } from "./batch.js";
import { cursorOf, noteCursor } from "./cursors.js";
import { request, type RequestOptions } from "./request.js";
import { routeWords } from "./route-words.js";

/** The `meta` that reads take: `fields` as the REST API spells them, such as `*`, `version` or `owner.name`. */
export interface ReadOptions {
  readonly fields?: readonly string[];
  /** Keys that go before the list's own sort, to keep groups together. */
  readonly sortFirst?: readonly string[];
  /** @internal Null reads a list across all tenants, whichever is in force. */
  readonly tenant?: null;
}

/** The API's own filter, with the search text beside it as `q`, and the choice of archived records as `_archived`. */
export type Filter = Readonly<Record<string, JsonValue | undefined>>;

type Query = NonNullable<RequestOptions["query"]>;

interface Page<R> {
  readonly data: R[];
  readonly next: string | null;
}

// This many ids fit in a request's body, even at their longest.
const IDS_PER_REQUEST = 250;

export function recordPath(resource: string, id: Identifier): string {
  return `${resource}/${idPath(id, routeWords())}`;
}

export function selection({ fields = [] }: ReadOptions = {}): Query {
  const relations = fields.flatMap((name) => (name.includes(".") ? name.slice(0, name.lastIndexOf(".")) : []));
  return { fields: fields.join(), include: [...new Set(relations)].join() };
}

/** The server ends a page early where it would outgrow its transport; the rest follows by cursor. */
async function readPage<R>(
  resource: string,
  query: Query,
  limit: number,
  signal?: AbortSignal,
  tenant?: null,
): Promise<Page<R>> {
  const page = await request<Page<R>>(resource, { query: { ...query, limit }, signal, tenant });
  if (page.next === null || page.data.length === 0 || page.data.length >= limit) return page;
  const following = { ...query, offset: undefined, after: page.next };
  const rest = await readPage<R>(resource, following, limit - page.data.length, signal, tenant);
  return { data: [...page.data, ...rest.data], next: rest.next };
}

/** The query parameters that choose records. */
export function matching({ q, _archived, ...filter }: Filter = {}): Query {
  return {
    q: asText(q).trim(),
    archived: asText(_archived) || undefined,
    filter: Object.keys(filter).length > 0 ? JSON.stringify(filter) : undefined,
  };
}

export function sortKey({ field, order }: SortPayload): string {
  return `${order === "DESC" ? "-" : ""}${field}`;
}

/** Counts nothing, so that a page of a large table comes as fast as that of a small one. */
async function readList<R extends RaRecord>(resource: string, params: GetListParams): Promise<GetListResult<R>> {
  const { pagination: { page, perPage } = { page: 1, perPage: 25 }, sort, signal } = params;
  const options = (params.meta ?? {}) as ReadOptions;
  const { sortFirst = [], tenant } = options;
  const leading = sortFirst.map((field) => (field === sort?.field ? sortKey(sort) : field));
  const query = {
    ...selection(options),
    ...matching(params.filter as Filter | undefined),
    sort: [...new Set([...leading, ...(sort ? [sortKey(sort)] : [])])].join(),
  };
  const list = JSON.stringify([resource, query, perPage, tenant === null]);
  const after = cursorOf(list, page);
  const start = after === undefined ? { offset: page > 1 ? (page - 1) * perPage : undefined } : { after };
  const { data, next } = await readPage<R>(resource, { ...query, ...start }, perPage, signal, tenant);
  noteCursor(list, page + 1, next);
  return { data, pageInfo: { hasNextPage: next !== null, hasPreviousPage: page > 1 } };
}

export interface GroupsParams {
  readonly filter: Filter;
  /** Without it, all matching records are one group. */
  readonly by?: string;
  /** In which a timestamp's periods begin. UTC by default. */
  readonly timeZone?: string;
  /** Gives each group its `filter`. */
  readonly withFilter?: boolean;
  readonly sum?: readonly string[];
  readonly sort?: string;
  readonly limit?: number;
  readonly signal?: AbortSignal;
}

export interface Group {
  readonly key: Readonly<Record<string, JsonValue>>;
  readonly count: number;
  readonly sum?: Readonly<Record<string, JsonValue>>;
  /** Matches the records that have its key. Null where no filter can name that. */
  readonly filter?: Filter | null;
}

export interface HaricotDataProvider extends DataProvider {
  getGroups(resource: string, params: GroupsParams): Promise<{ data: Group[] }>;
}

export const dataProvider: HaricotDataProvider = {
  supportAbortSignal: true,

  getList: readList,

  getGroups(resource, { filter, sum, withFilter, signal, ...rest }) {
    const query = { ...matching(filter), sum: sum?.join(), withFilter: withFilter ? "true" : undefined, ...rest };
    return request(`${resource}/groups`, { query, signal });
  },

  getManyReference(resource, { target, id, filter, ...params }) {
    return readList(resource, { ...params, filter: { ...filter, [target]: { eq: id } } });
  },

  async getMany(resource, { ids, meta, signal }) {
    const data: never[] = [];
    for (let start = 0; start < ids.length; start += IDS_PER_REQUEST) {
      const filter = JSON.stringify({ id: { in: ids.slice(start, start + IDS_PER_REQUEST) } });
      const query = { ...selection(meta), filter, archived: hasArchive(resource) ? "all" : undefined };
      data.push(...(await readPage<never>(resource, query, IDS_PER_REQUEST, signal)).data);
    }
    return { data };
  },

  async getOne(resource, { id, meta, signal }) {
    return { data: await request(recordPath(resource, id), { query: selection(meta), signal }) };
  },

  async create(resource, { data }) {
    return { data: await request(resource, { method: "POST", body: data }) };
  },

  async update(resource, { id, data, previousData, meta }) {
    const { version } = (previousData ?? {}) as { version?: string };
    return {
      data: await request(recordPath(resource, id), { method: "PATCH", query: selection(meta), body: data, version }),
    };
  },

  async updateMany(resource, { ids, data }) {
    await sendBatch(
      request,
      resource,
      ids.map((id) => ({ op: "update", row: { id }, data })),
    );
    return { data: ids };
  },

  async delete(resource, { id, previousData }) {
    const { version } = (previousData ?? {}) as { version?: string };
    await request(recordPath(resource, id), { method: "DELETE", version });
    return { data: (previousData ?? { id }) as never };
  },

  async deleteMany(resource, { ids }) {
    await sendBatch(
      request,
      resource,
      ids.map((id) => ({ op: "delete", row: { id } })),
    );
    return { data: ids };
  },
};
