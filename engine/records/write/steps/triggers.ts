import type { BeforeStep } from "./step.js";

/** One statement cannot see what a trigger does after the write or in its place, so such a table takes the steps. */
export const AVOID_TRIGGERS: BeforeStep = {
  stage: "before",
  covers: () => true,
  toSql: (_context, { resource, action }) => ({
    onlyIf: ({ dialect }) => [dialect.hasNoTrigger(resource.table, action)],
  }),
};
