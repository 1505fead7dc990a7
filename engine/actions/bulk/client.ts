// For the `records` client.
import type { Runtime } from "../../http/runtime.js";
import { apiError, msg } from "../../model/message.js";
import { fileLimitOf } from "../../records/actions/result-file.js";
import { actionNamed } from "../../records/actions/run-action.js";
import type { ActionRuns } from "../../records/services/outbox.js";
import { ACTION_RUNS } from "./feature.js";
import { readFile } from "./runs/kept-file.js";
import { getRun, noRun, stopRun } from "./runs/manage.js";
import { startAction } from "./start.js";

export function actionRunsOf(runtime: Runtime): ActionRuns {
  const requireRuns = (): void => {
    if (!runtime.features.includes(ACTION_RUNS)) throw noRun();
  };
  return {
    async start(context, resource, name, request) {
      const action = actionNamed(context, resource, name);
      if (action.on === "resource" && Object.keys(request).some((key) => key !== "input"))
        throw apiError("BAD_REQUEST", msg`bulk.noRecords: ${{ name }} is about no record, so it takes only input.`);
      return startAction(runtime, context, action, request);
    },
    async read(context, id) {
      requireRuns();
      const run = await getRun(context, id);
      return run.download && run.download.size <= fileLimitOf(context)
        ? { ...run, file: await readFile(runtime, context, id) }
        : run;
    },
    async stop(context, id) {
      requireRuns();
      return stopRun(context, id);
    },
  };
}
