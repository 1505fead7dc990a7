import type { Identifier } from "react-admin";

/** The panel's addresses. None ends in an id, since the server takes a last part with a dot in it for a file. */
export const paths = {
  list: (resource: string, filter?: object): string =>
    `/${resource}${filter ? `?filter=${encodeURIComponent(JSON.stringify(filter))}` : ""}`,
  create: (resource: string, values: Record<string, string> = {}): string =>
    `/${resource}/create${Object.keys(values).length > 0 ? "?" : ""}${new URLSearchParams(values).toString()}`,
  import: (resource: string): string => `/${resource}/import`,
  deleted: (resource: string, id?: Identifier): string =>
    `/${resource}/deleted${id === undefined ? "" : `?id=${encodeURIComponent(id)}`}`,
  show: (resource: string, id: Identifier): string => `/${resource}/${encodeURIComponent(id)}/show`,
  duplicate: (resource: string, id: Identifier): string => `/${resource}/${encodeURIComponent(id)}/duplicate`,
  history: (resource: string, id: Identifier): string => `/${resource}/${encodeURIComponent(id)}/history`,
  edit: (resource: string, id: Identifier): string => `/${resource}/${encodeURIComponent(id)}/edit`,
  // The API keeps `history` for itself, and a resource's path has one part.
  changeLog: "/history",
  account: "/my/account",
  access: "/system/access",
};
