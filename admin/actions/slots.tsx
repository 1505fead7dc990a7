// Where the buttons of actions stand. Their script is fetched only for a resource that has some.
import type { ReactNode } from "react";
import type { ResourceMeta } from "../../engine/model/meta.js";
import { onDemand } from "../shell/on-demand.js";
import { mayHaveJobs, recordActionsOf, resourceActionsOf } from "./open-actions.js";
import type { RecordButtonsProps } from "./record-buttons.js";

const buttons = (): Promise<typeof import("./buttons.js")> => import("./buttons.js");

const RecordButtons = onDemand(async () => (await buttons()).RecordButtons, null);
const FormButtons = onDemand(async () => (await buttons()).FormButtons, null);
const ResourceButtons = onDemand(async () => (await buttons()).ResourceButtons, null);
export const BulkButtons = onDemand(async () => (await buttons()).BulkButtons, null);

export function RecordButtonsSlot(props: RecordButtonsProps): ReactNode {
  const Buttons = props.reload ? FormButtons : RecordButtons;
  return recordActionsOf(props.resource).length > 0 && <Buttons {...props} />;
}

export function ResourceButtonsSlot({ resource }: { readonly resource: ResourceMeta }): ReactNode {
  return (resourceActionsOf(resource).length > 0 || mayHaveJobs(resource)) && <ResourceButtons resource={resource} />;
}
