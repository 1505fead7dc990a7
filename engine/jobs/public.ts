export { addJobs, type NewJob } from "./add-jobs.js";
export { tripling } from "./kinds.js";
export { replacePayload } from "./replace-payload.js";
