import type { ReactNode } from "react";
import type { ResourceMeta } from "../../engine/model/meta.js";
import { ButtonRow } from "./button-row.js";
import { resourceActionsOf } from "./open-actions.js";

/** The actions that take no record. */
export function ResourceButtons({ resource }: { readonly resource: ResourceMeta }): ReactNode {
  const target = { kind: "resource" } as const;
  const offers = resourceActionsOf(resource).map((action) => ({
    label: action.label,
    call: { resource, action, target },
  }));
  return <ButtonRow offers={offers} place="bar" />;
}
