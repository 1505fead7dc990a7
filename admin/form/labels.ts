// What a notice on another page calls a form's write.
import type { ResourceMeta } from "../../engine/model/meta.js";
import { asText, type Row, titleOf } from "../model/row.js";
import { inSentence } from "../model/wording.js";
import type { Changes } from "./drafts.js";

export const changeLabel = (resource: ResourceMeta, row: Row): string => `Your change to “${titleOf(resource, row)}”`;

export function createLabel(resource: ResourceMeta, changes: Changes): string {
  const hasTitle = resource.title.some((name) => asText(changes[name]).trim() !== "");
  const title = hasTitle ? ` “${titleOf(resource, { id: "", ...changes })}”` : "";
  return `The new ${inSentence(resource.label)}${title}`;
}
