import type { RoleSource } from "./accounts-model.js";
import { ADMIN_ROLE } from "./rules.js";

export const ROLE_SEPARATORS = [",", ";", "|", "[", "]", "{", "}", '"'];
const SEPARATOR = new RegExp(`[${ROLE_SEPARATORS.join("").replace("]", "\\]")}]`);

/** `USER,ADMIN`, and the text of an array, a set or a JSON list. */
export const listedNames = (text: string): string[] => text.split(SEPARATOR).filter((name) => name.trim() !== "");

/** The roles that a stored value names. An account's own field may list several, or be a flag for ADMIN. */
export function roleNamesIn({ path, name }: RoleSource, text: string | null | undefined): string[] {
  if (text === null || text === undefined) return [];
  if (name.type.name === "boolean") return name.type.fromStored(text) === true ? [ADMIN_ROLE] : [];
  return path.length === 0 ? listedNames(text) : [text];
}
