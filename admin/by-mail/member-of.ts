import type { LinkField } from "../../engine/model/account-links.js";
import type { Member } from "../model/members.js";

// These search records or upload files, which a guest may not.
const NEED_A_SESSION = ["reference", "references", "file", "image", "files"];

/** A value that belongs to no resource, as a widget takes it. */
export function memberOf(field: LinkField): Member {
  return {
    ...field,
    widget: NEED_A_SESSION.includes(field.widget) ? "text" : field.widget,
    hasDefault: field.default !== undefined,
    unique: false,
    readable: true,
    writable: "always",
    sortable: false,
    operators: [],
    aggregates: [],
    indexed: false,
  };
}
