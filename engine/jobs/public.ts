export { addJobs, type NewJob } from "./add-jobs.js";
export { tripling } from "./kinds.js";
