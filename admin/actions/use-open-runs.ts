import { useQuery } from "@tanstack/react-query";
import type { ActionRun } from "../../engine/model/actions.js";
import { request } from "../api/request.js";
import { inSentence } from "../model/wording.js";
import { useSession } from "../session/session.js";
import { useActionHost } from "./action-host.js";
import { RUNS_PATH } from "./action-request.js";
import { isOver } from "./wording.js";

/** Asks once for the user's jobs that are still under way, and follows those that another browser has started. */
export function useOpenRuns(enabled: boolean): void {
  const { resources } = useSession().meta;
  const { report } = useActionHost();

  function follow(run: ActionRun): void {
    const resource = resources.find(({ path }) => path === run.resource);
    const action = resource?.actions?.find(({ name }) => name === run.action);
    if (!resource || !action || run.id === undefined || isOver(run)) return;
    const what = `“${action.label}”${action.on === "resource" ? "" : ` on ${inSentence(resource.pluralLabel)}`}`;
    report({ key: run.id, resource: resource.path, what, run });
  }

  useQuery({
    queryKey: [RUNS_PATH],
    async queryFn({ signal }) {
      (await request<{ data: ActionRun[] }>(RUNS_PATH, { signal })).data.forEach(follow);
      return null;
    },
    enabled,
    staleTime: "static",
  });
}
