import type { ArchivedChoice } from "../model/archive.js";
import { isObject } from "../model/is-object.js";
import { badRequest, msg } from "../model/message.js";
import type { ListRequest } from "../records/requests.js";

const ARCHIVED_CHOICES = { ACTIVE: false, ARCHIVED: true, ALL: "all" } satisfies Record<string, ArchivedChoice>;

/** A client may pass null for any argument that it has no value for. */
export interface RowArguments {
  readonly filter?: unknown;
  readonly archived?: keyof typeof ARCHIVED_CHOICES | null;
  readonly q?: string | null;
  readonly sort?: readonly object[] | null;
  readonly limit?: number | null;
  readonly offset?: number | null;
  readonly after?: string | null;
}

/** `{ owner: { name: DESC } }` is `-owner.name`. */
function sortText(entry: object, prefix = ""): string {
  const given = Object.entries(entry).filter(([, value]) => value !== null && value !== undefined);
  const [name, value] = given[0] ?? [];
  // The order of an input object's fields means nothing in GraphQL.
  if (given.length !== 1) {
    const message = msg`graphql.sortEntry: Each entry takes one field. List several: [{ price: DESC }, { name: ASC }].`;
    throw badRequest("sort", message);
  }
  return isObject(value) ? sortText(value, `${prefix}${name}.`) : `${value === "DESC" ? "-" : ""}${prefix}${name}`;
}

export function readRowArguments(args: RowArguments): Omit<ListRequest, "select" | "count"> {
  return {
    filter: args.filter ?? undefined,
    archived: args.archived ? ARCHIVED_CHOICES[args.archived] : undefined,
    q: args.q ?? undefined,
    sort: args.sort?.map((entry) => sortText(entry)),
    limit: args.limit ?? undefined,
    offset: args.offset ?? undefined,
    after: args.after ?? undefined,
  };
}

export function withoutNulls<T extends object>(args: T): T {
  return Object.fromEntries(Object.entries(args).filter(([, value]) => value !== null)) as T;
}
