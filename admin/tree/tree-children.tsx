import type { ReactNode } from "react";
import type { ResourceMeta } from "../../engine/model/meta.js";
import type { Row } from "../model/row.js";
import { ChildList } from "../show/child-lists.js";

/** A record's children, where its class declares no has-many relation that would list them. */
export function TreeChildren({ resource, row }: { readonly resource: ResourceMeta; readonly row: Row }): ReactNode {
  const backKey = resource.fields.find(({ name }) => name === resource.tree?.field);
  const [parent, declared] = ["belongsTo", "hasMany"].map((wanted) =>
    resource.relations.find(
      ({ kind, key, resource: path }) => kind === wanted && key === backKey?.name && path === resource.path,
    ),
  );
  if (!backKey || !parent || declared) return null;
  return <ChildList parent={row} relation={{ ...parent, label: "Children" }} target={resource} backKey={backKey} />;
}
