export { addJobs, type NewJob } from "./add-jobs.js";
export { replacePayload } from "./replace-payload.js";
