// A class's own flag or status can stay writable. Writing it must then be no way round the rule for archiving.
import { archiveRule, meansArchived } from "../../../model/archive.js";
import type { Value } from "../../../model/field-type.js";
import { labelOf, type Message, msg } from "../../../model/message.js";
import type { Context } from "../../context.js";
import { accessDenied, grantedBy, permissionBy } from "../../plan/access.js";
import { idOnly } from "../../plan/selection.js";
import { asWriter } from "../../plan/shared-writes.js";
import { readByIds } from "../../read-by-ids.js";
import { withErrorPath } from "../error-path.js";
import type { ReadyWrite } from "../plan/plan.js";
import type { BeforeStep } from "../steps/step.js";

/** The right that the caller's value for the archive's field calls for, if any. */
function rightNeeded({
  resource: { archive },
  values,
  current,
  sendsArchive,
}: ReadyWrite): "archive" | "unarchive" | undefined {
  if (!archive || !sendsArchive) return undefined;
  const [before, after] = [current ? current[archive.field.name] : archive.active, values.get(archive.field)];
  if (after === undefined || after === before) return undefined;
  if (meansArchived(archive, after)) return "archive";
  return meansArchived(archive, before) ? "unarchive" : undefined;
}

async function hasRight(
  context: Context,
  { resource, id }: ReadyWrite,
  right: "archive" | "unarchive",
): Promise<boolean> {
  const [writer, rule] = [asWriter(context.caller, resource), archiveRule(resource, right)];
  // A row rule cannot be tested on a record that is not there yet.
  if (id === undefined) {
    const granted = grantedBy(writer, resource, rule);
    return granted !== undefined && !granted.rows;
  }
  const permission = permissionBy(writer, resource, rule);
  if (!permission?.rows) return permission !== undefined;
  const lock = context.db.dialect.lockForLatest || undefined;
  return (await readByIds(context, idOnly(resource), [id as Value], { rows: permission.rows, lock })).length > 0;
}

function deniedWords({ resource, action }: ReadyWrite, right: "archive" | "unarchive"): Message {
  const label = labelOf(resource);
  if (action === "create") return msg`action.createArchived: create a ${{ label }} that is archived`;
  return right === "archive"
    ? msg`action.archiveThis: archive this ${{ label }}`
    : msg`action.unarchiveThis: unarchive this ${{ label }}`;
}

/** Like the field rules, it comes before the hook. */
export const CHECK_ARCHIVE_RULE: BeforeStep = {
  stage: "before",
  covers: ({ archive }, action) => action !== "delete" && archive?.field.readOnly === false,
  async run(context, group) {
    for (const write of group) {
      const right = rightNeeded(write);
      if (right && !(await hasRight(context, write, right)))
        throw withErrorPath(write, accessDenied(context.caller, deniedWords(write, right)));
    }
  },
  toSql: (_context, write) => ((write.action === "create" ? rightNeeded(write) : write.sendsArchive) ? undefined : {}),
};
