import type { Sql } from "../../../db/sql.js";
import type { Value } from "../../../model/field-type.js";
import type { Context } from "../../context.js";
import { logInStatement } from "../../history/log-changes.js";
import { announce } from "../../history/watchers.js";
import { InvalidWrites } from "../error-path.js";
import { checkCaselessKeys } from "../steps/caseless-keys.js";
import { type Change, hasHooks } from "../changes/changes.js";
import { type Group, readWritten } from "../steps/current.js";
import { withBeforeHook } from "../steps/hooks.js";
import { validateRecord } from "../plan/input.js";
import { insertRows } from "./insert.js";
import { writeLinks } from "../steps/links.js";
import type { ReadyWrite } from "../plan/plan.js";
import { checkReferences } from "../steps/references.js";
import { checkUploads } from "../steps/uploads.js";

/** The id of each write's record, and all that changed. */
export interface Outcome {
  readonly ids: readonly Value[];
  readonly changes: readonly Change[];
}

/** Many plain rows are logged by the statement that inserts them, which spares reading them back. */
function canLogItself({ db }: Context, { resource, permission }: ReadyWrite, writes: readonly ReadyWrite[]): boolean {
  if (!db.dialect.supportsReturning || !resource.history || hasHooks(resource) || permission.rows) return false;
  return (
    writes.length > 1 &&
    writes.every(({ links, restores }) => !restores && ![...links.values()].some((ids) => ids.length > 0))
  );
}

export async function createGroup(context: Context, asked: Group): Promise<Outcome> {
  const { resource } = asked[0];
  const writes: ReadyWrite[] = [];
  const invalid = new InvalidWrites();
  for (const sent of asked) {
    const write = await withBeforeHook(context, sent);
    invalid.attempt(write, () => validateRecord(resource, write));
    writes.push(write);
  }
  invalid.throwIfAny();
  await checkReferences(context, writes);
  await checkCaselessKeys(context, resource, writes);
  const attachTo = await checkUploads(context, writes);

  const logsItself = canLogItself(context, asked[0], writes);
  const logging = (written: string): Sql => logInStatement(context, asked[0], written, "");
  const ids = await insertRows(context.db, resource, writes, logsItself ? logging : undefined);
  await attachTo?.(ids);
  if (logsItself) {
    announce(context);
    return { ids, changes: [] };
  }
  const links = writes.flatMap((write, position) =>
    [...write.links].map(([relation, added]) => ({ relation, id: ids[position] as Value, added, removed: [] })),
  );
  const elsewhere = await writeLinks(context, links);
  const written = await readWritten(context, asked, ids);
  const own = ids.map((id, position): Change => ({
    resource,
    id,
    action: writes[position]?.restores ? "restore" : "create",
    after: written.get(id),
  }));
  return { ids, changes: [...own, ...elsewhere] };
}
