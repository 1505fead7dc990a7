export { addJobs, type NewJob } from "./add-jobs.js";
export { dropWaitingJob } from "./drop-waiting-job.js";
export { replacePayload } from "./replace-payload.js";
