import { useQueryClient } from "@tanstack/react-query";
import { useEffect, useRef, useState } from "react";
import type { ResourceMeta } from "../../engine/model/meta.js";
import { useSession } from "../session/session.js";
import type { LiveState } from "./follow-changes.js";
import { type IsStale, refresher } from "./refresher.js";

/** A query's key starts with its resource's path. A record also shows in totals, and in the records related to either. */
function touchedBy({ path }: ResourceMeta, all: readonly ResourceMeta[]): IsStale {
  const totalling = all.filter(({ fields }) => fields.some(({ madeFrom }) => madeFrom?.includes(path)));
  const changed = [path, ...totalling.map((one) => one.path)];
  const related = all.filter(({ relations }) => relations.some(({ resource }) => changed.includes(resource)));
  const paths = new Set<unknown>([...changed, "history", ...related.map((one) => one.path)]);
  return ({ queryKey: [first] }) => paths.has(first);
}

/** Refetches what is on screen when its records change. */
export function useLiveUpdates(): LiveState {
  const queryClient = useQueryClient();
  const { meta, user, ended, refresh } = useSession();
  const userId = user.id;
  const [state, setState] = useState<LiveState>("live");
  const hasConnected = useRef(false);

  useEffect(() => {
    const url = meta.subscriptionsUrl;
    const resources = meta.resources.filter(({ live }) => live);
    if (!url || ended || resources.length === 0) return undefined;
    const following = new AbortController();
    const { signal } = following;
    const readAgain = refresher(queryClient, signal);
    const tests = new Map(resources.map((resource) => [resource, touchedBy(resource, meta.resources)]));
    const isTouched: IsStale = (query) => [...tests.values()].some((test) => test(query));
    function onConnected(): void {
      // Totals read whole tables, and on the first screen they are moments old.
      readAgain(hasConnected.current ? isTouched : (query) => query.queryKey[1] !== "getGroups" && isTouched(query));
      hasConnected.current = true;
    }
    const onChange = (resource: ResourceMeta): void => readAgain(tests.get(resource) ?? isTouched);
    import("./follow-changes.js")
      .then(({ followChanges }) =>
        followChanges({ url, userId, resources, signal, onChange, onConnected, onLost: refresh, onState: setState }),
      )
      .catch(() => setState("reconnecting"));
    return () => following.abort();
  }, [meta, userId, ended, queryClient, refresh]);

  return ended ? "live" : state;
}
