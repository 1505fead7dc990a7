import { oncePerAction } from "../../once-per-action.js";
import type { BeforeSql, BeforeStep } from "./step.js";

const withoutTrigger = oncePerAction(({ db }, { resource, action }): BeforeSql => {
  const conditions = [db.dialect.hasNoTrigger(resource.table, action)];
  return { onlyIf: () => conditions };
});

/** One statement cannot see what a trigger does after the write or in its place, so such a table takes the steps. */
export const AVOID_TRIGGERS: BeforeStep = {
  stage: "before",
  covers: () => true,
  toSql: ({ engine }, write) => withoutTrigger(engine, write),
};
