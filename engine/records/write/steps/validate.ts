import { InvalidWrites } from "../error-path.js";
import { validateRecord } from "../plan/input.js";
import { changesNothing } from "./differences.js";
import type { BeforeStep } from "./step.js";

/** Checks each record that changes, as a whole. Its single values were checked when it was planned. */
export const VALIDATE: BeforeStep = {
  stage: "before",
  covers: ({ validate }, action) => action === "create" || (action === "update" && validate !== undefined),
  async run(context, group) {
    const invalid = new InvalidWrites();
    for (const write of group) {
      if (await changesNothing(context, write)) continue;
      invalid.attempt(write, () => validateRecord(write.resource, write, write.current));
    }
    invalid.throwIfAny();
  },
  toSql: (_context, write) =>
    write.action === "create" ? { check: () => validateRecord(write.resource, write) } : undefined,
};
