import { InvalidValue, parseValue, TextValue } from "../../engine/model/field-type.js";
import type { ResourceMeta } from "../../engine/model/meta.js";
import { isArchived } from "../archive/archived.js";
import { fieldTypeOf } from "../model/field-types.js";
import type { Member } from "../model/members.js";
import type { Row } from "../model/row.js";
import { widgetOf } from "../widgets/registry.js";
import { type Drafts, draftsOf } from "./drafts.js";

const mayPrefill = (member: Member): boolean => member.writable !== "never" && !widgetOf(member).secret;

/** Takes a value as the API spells it. One that cannot be read stays as it is, for the user to mend. */
function draftFromText(member: Member, text: string): string {
  const [type, { toDraft }] = [fieldTypeOf(member), widgetOf(member)];
  try {
    return type && toDraft ? toDraft(parseValue(type, new TextValue(text))) : text;
  } catch (error) {
    if (error instanceof InvalidValue) return text;
    throw error;
  }
}

/** `/items/create?name=Lamp&ownerId=3`. */
export function prefillFromQuery(members: readonly Member[], query: URLSearchParams): Drafts {
  const named = members.filter((member) => mayPrefill(member) && query.has(member.name));
  return Object.fromEntries(
    named.map((member) => [member.name, draftFromText(member, query.getAll(member.name).join())]),
  );
}

/** A part of the key that the database numbers. */
const isNumbered = ({ writable, hasDefault, default: constant }: Member): boolean =>
  writable === "onCreate" && hasDefault && constant === undefined;

/** A record's values, less those that no second record can have. The copy of an archived record is an active one. */
export function prefillFromRow(members: readonly Member[], row: Row, { archive }: ResourceMeta): Drafts {
  const copied = members.filter(
    (member) =>
      mayPrefill(member) && member.readable && !member.unique && !widgetOf(member).notCopied && member.name !== "id",
  );
  return draftsOf(
    copied.filter((member) => !isNumbered(member) && !(isArchived(row) && member.name === archive?.field)),
    row,
  );
}
