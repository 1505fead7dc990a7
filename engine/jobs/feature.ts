import type { Feature } from "../http/feature.js";
import { JOB_TABLE, SCHEDULE_TABLE } from "./tables.js";

/** Every application has the table, since any hook or route may send mail. */
export const JOBS: Feature = { tables: [JOB_TABLE] };

export const SCHEDULES: Feature = {
  isUsedBy: ({ jobs }) => jobs.some(({ schedule }) => schedule !== undefined),
  tables: [SCHEDULE_TABLE],
};
