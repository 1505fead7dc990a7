import type { ResourceMeta } from "../../engine/model/meta.js";
import { isArchived } from "../archive/archived.js";
import { paths } from "../model/paths.js";
import type { Row } from "../model/row.js";

/** The form for a new record below this one, if the user may make one. */
export function addChildAddress({ path, can, tree, fields }: ResourceMeta, parent: Row): string | undefined {
  const field = fields.find(({ name, writable }) => name === tree?.field && writable !== "never");
  return can.create && field && !isArchived(parent)
    ? paths.create(path, { [field.name]: String(parent.id) })
    : undefined;
}
