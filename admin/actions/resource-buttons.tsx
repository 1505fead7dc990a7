import type { ReactNode } from "react";
import type { ResourceMeta } from "../../engine/model/meta.js";
import { ButtonRow } from "./button-row.js";
import { mayHaveJobs, resourceActionsOf } from "./open-actions.js";
import { useOpenRuns } from "./use-open-runs.js";

/** The actions that take no record. It stands above a list, which is also where running jobs are looked for. */
export function ResourceButtons({ resource }: { readonly resource: ResourceMeta }): ReactNode {
  useOpenRuns(mayHaveJobs(resource));
  const target = { kind: "resource" } as const;
  const offers = resourceActionsOf(resource).map((action) => ({
    label: action.label,
    call: { resource, action, target },
  }));
  return <ButtonRow offers={offers} place="bar" />;
}
