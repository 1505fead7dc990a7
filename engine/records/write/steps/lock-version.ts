// An update that says which lock version it has seen goes ahead only if the record still has it.
import { sql } from "../../../db/sql.js";
import { lockVersionOf } from "../../../model/lookups.js";
import { atErrorPath } from "../error-path.js";
import type { ReadyWrite } from "../plan/plan.js";
import { staleError } from "./current.js";
import { type BeforeStep, CURRENT } from "./step.js";

function isStale({ resource, lockVersion, current, values, links, mayRepeat }: ReadyWrite): boolean {
  if (lockVersion === undefined || (mayRepeat && values.size + links.size === 0)) return false;
  return lockVersion !== current?.[lockVersionOf(resource)?.name ?? ""];
}

/** It comes once the writes are narrowed to what they change. */
export const CHECK_LOCK_VERSION: BeforeStep = {
  stage: "before",
  covers: (resource, action) => action === "update" && lockVersionOf(resource) !== undefined,
  async run(context, group) {
    const stale = group.find(isStale);
    if (stale) await atErrorPath(stale, async () => Promise.reject(await staleError(context, stale)));
  },
  toSql(_context, { resource, lockVersion }) {
    const field = lockVersionOf(resource);
    if (!field || lockVersion === undefined) return {};
    const text = lockVersion === null ? null : field.type.toStored(lockVersion);
    return {
      onlyIf: (builder) => [
        sql`not (${builder.dialect.differs(builder.column(CURRENT, field), text, field.type.column)})`,
      ],
    };
  },
};
