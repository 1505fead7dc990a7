// All that only a worker loads, under one name by which packaging leaves it out of the other functions.
export { runEach } from "./each/job.js";
export { clearOldRuns } from "./runs/take-turn.js";
export { runOnce } from "./together/job.js";
