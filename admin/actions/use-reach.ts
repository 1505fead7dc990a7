import { useQuery } from "@tanstack/react-query";
import { dataProvider } from "../api/data-provider.js";
import { countOf } from "../model/wording.js";
import type { ActionCall } from "./action-call.js";
import { isNarrowed } from "./wording.js";

interface Reach {
  readonly text?: string;
  /** The user can see how many records the action is about. */
  readonly isKnown: boolean;
}

/** How many records an action on a whole filter reaches. They are counted anew, since the list's count may be old. */
export function useReach({ resource, target }: ActionCall): Reach {
  const filter = target.kind === "filter" ? target.filter : undefined;
  const { data: count, error } = useQuery({
    queryKey: [resource.path, "reach", filter],
    queryFn: async ({ signal }) =>
      (await dataProvider.getGroups(resource.path, { filter: { ...filter }, signal })).data[0]?.count ?? 0,
    enabled: filter !== undefined,
    gcTime: 0,
  });
  if (!filter) return { isKnown: true };
  if (count === undefined) return { isKnown: false, text: error ? `No count. ${error.message}` : "Counting…" };
  const which = isNarrowed(filter) ? ": all that the list's filter and search match" : ", on every page of the list";
  return {
    isKnown: true,
    text: `This is for ${countOf(resource, count)}${which}. Any that do not allow it are skipped.`,
  };
}
