// Reads what was written, for the log and for hooks. A row rule holds for that too, so that nobody hands a record to
// someone else.
import { sql } from "../../../db/sql.js";
import type { Value } from "../../../model/field-type.js";
import { labelOf, msg } from "../../../model/message.js";
import type { Context } from "../../context.js";
import { accessDenied } from "../../plan/access.js";
import { followsRelation } from "../../plan/condition.js";
import { idOnly } from "../../plan/selection.js";
import { RecordsById } from "../../read-by-ids.js";
import { conditionSql } from "../../sql/where.js";
import { type Change, isWatched, readLatest } from "../changes/changes.js";
import { withErrorPath } from "../error-path.js";
import { currentOf, testsOf } from "./current.js";
import { conditionLooksBack } from "./looks-back.js";
import type { AfterStep, Group } from "./step.js";

async function readWritten(context: Context, group: Group): Promise<RecordsById> {
  const { resource, action, permission } = group[0];
  if (!permission.rows && !isWatched(resource)) return new RecordsById([]);
  const ids = group.map(({ id }) => id as Value);
  const fields = isWatched(resource) ? currentOf(group) : idOnly(resource);
  const selection = { ...fields, tests: testsOf({ $allowed: permission.rows }) };
  const found = new RecordsById(await readLatest(context, selection, ids), ids);
  const outside = permission.rows && group.find(({ id }) => !found.get(id)?.$allowed);
  if (!outside) return found;
  const what =
    action === "create"
      ? msg`action.createWithValues: create a ${{ label: labelOf(resource) }} with these values`
      : msg`action.updateWithValues: update a ${{ label: labelOf(resource) }} with these values`;
  throw withErrorPath(outside, accessDenied(context.caller, what));
}

export const READ_BACK: AfterStep = {
  stage: "after",
  covers: (_resource, action) => action !== "delete",
  async run(context, group, elsewhere) {
    const found = await readWritten(context, group);
    const own = group.map(({ resource, action, id, restores, current, values }): Change => ({
      resource,
      action: restores ? "restore" : action,
      id: id as Value,
      before: current,
      after: found.get(id),
      secretChanged: action === "update" && [...values.keys()].some(({ type }) => type.secret),
    }));
    return [...own, ...elsewhere];
  },
  toSql(context, [{ resource, permission }, ...others]) {
    const { rows } = permission;
    if (!rows) return {};
    if (others.length > 0 || conditionLooksBack(rows, resource)) return undefined;
    return {
      readsOtherRows: followsRelation(rows),
      returning(builder, alias) {
        const outcome = sql`case when ${conditionSql(builder, alias, rows)} then '1' else 'outside the row rule' end`;
        // With no transaction to roll back, only an error can undo the write. That text is no integer.
        return context.transaction ? outcome : sql`cast(cast(${outcome} as integer) as text)`;
      },
      async done(written, outcome) {
        if (context.transaction && outcome !== "1") await readWritten(context, written);
      },
    };
  },
};
