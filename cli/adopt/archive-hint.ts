// Many applications mark a row as deleted and keep it. Hiding such rows is the user's choice, so this only says how.
import { snakeCase } from "change-case";
import type { Member } from "./declarations.js";
import { inline } from "./print-class.js";
import type { UnfinishedClass } from "./unfinished-class.js";

const GONE = "(soft_)?(deleted|archived|removed|discarded|discontinued|retired)";
const GONE_AT = new RegExp(`^((${GONE}|delete|deletion)_(at|on|date|time)|(date_)?${GONE})$`);
const GONE_FLAG = new RegExp(`^(is_)?(${GONE}|del|delete)(_flag)?$`);
const ACTIVE_FLAG = /^(is_)?active(_flag)?$/;
/** Roles cannot be archived. */
const ROLES = /(role|authority)$/i;

function optionFor({ name, decorator, optional, target }: Member): string | undefined {
  const words = snakeCase(name);
  if (decorator === "Timestamp" || decorator === "DateOnly")
    return optional && GONE_AT.test(words) ? inline(name) : undefined;
  if (decorator === "Bool" && GONE_FLAG.test(words)) return inline(name);
  if (decorator === "Bool" && ACTIVE_FLAG.test(words)) return inline({ field: name, archived: false, active: true });
  const isCode = target === undefined && ["Text", "Enum", "Integer"].includes(decorator);
  return isCode && GONE_FLAG.test(words) ? `{ field: ${inline(name)}, archived: VALUE, active: VALUE }` : undefined;
}

/** A remark for the class, if one of its columns seems to mark the rows that are out of use. */
export function archiveHint({ name, members }: UnfinishedClass): string[] {
  const options = ROLES.test(name) ? [] : members.flatMap((member) => optionFor(member) ?? []);
  // A table with both is emptied by its delete mark.
  const option = options.find((one) => !one.includes("archived: false")) ?? options[0];
  return option ? [`To hide the rows that are no longer used, add archive: ${option}.`] : [];
}
