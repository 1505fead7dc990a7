import { useQuery } from "@tanstack/react-query";
import type { ResourceMeta } from "../../engine/model/meta.js";
import { dataProvider } from "../api/data-provider.js";
import { readLog } from "../history/read-log.js";
import { verbOf } from "../history/use-log.js";
import { paths } from "../model/paths.js";
import { asText, type Row, titleOf } from "../model/row.js";
import { useSession } from "../session/session.js";

const MOST_CHANGES = 6;

export interface RecentChange {
  readonly resource: ResourceMeta;
  readonly title: string;
  readonly what: string;
  readonly at: string;
  readonly to: string;
}

interface Found {
  readonly changes: readonly RecentChange[];
  /** What to say if there are none. It claims no more than was looked at. */
  readonly none: string;
}

/** Without an index, the newest rows of a large table are found only by reading all of it. */
function stampOf({ fields }: ResourceMeta): string | undefined {
  const cheap = fields.filter(({ sortable, indexed }) => sortable && indexed);
  return (cheap.find(({ stamp }) => stamp === "updated") ?? cheap.find(({ stamp }) => stamp === "created"))?.name;
}

async function fromStamps(resource: ResourceMeta): Promise<RecentChange[]> {
  const stamp = stampOf(resource);
  if (stamp === undefined) return [];
  const { data } = await dataProvider.getList<Row>(resource.path, {
    filter: { [stamp]: { isNull: false } },
    sort: { field: stamp, order: "DESC" },
    pagination: { page: 1, perPage: MOST_CHANGES },
    meta: { fields: [...new Set(["id", stamp, ...resource.title])] },
  });
  return data.map((row) => ({
    resource,
    title: titleOf(resource, row),
    what: resource.label,
    at: asText(row[stamp]),
    to: paths.show(resource.path, row.id),
  }));
}

async function fromAllStamps(resources: readonly ResourceMeta[]): Promise<Found> {
  const stamped = resources.filter(stampOf);
  const all = (await Promise.all(stamped.map(fromStamps))).flat();
  const labels = stamped.map(({ pluralLabel }) => pluralLabel.toLowerCase());
  return {
    changes: all.toSorted((a, b) => b.at.localeCompare(a.at)).slice(0, MOST_CHANGES),
    none:
      stamped.length < resources.length
        ? `None in ${new Intl.ListFormat("en", { type: "disjunction" }).format(labels)}.`
        : "None yet.",
  };
}

async function fromLog(resources: readonly ResourceMeta[], signal: AbortSignal): Promise<Found> {
  const byPath = new Map(resources.map((resource) => [resource.path, resource]));
  const { data, next } = await readLog("history", { query: { limit: MOST_CHANGES }, signal }, ({ resource }) =>
    byPath.has(resource),
  );
  const changes = data.flatMap((entry) => {
    const { resource: path, recordId, title, user, at } = entry;
    const resource = byPath.get(path);
    const what = user ? `${verbOf(entry)} by ${user.username}` : verbOf(entry);
    return resource ? { resource, title, what, at, to: paths.history(path, asText(recordId)) } : [];
  });
  return { changes, none: next === null ? "None yet." : "None among the newest entries of the log." };
}

/** An administrator's come from the change log, and anyone else's from stamps. Undefined where there is neither. */
export function useRecentChanges(
  resources: readonly ResourceMeta[],
): { found?: Found; error: Error | null; fromLog: boolean } | undefined {
  const hasLog = useSession().meta.roles !== undefined && resources.some(({ history }) => history);
  const enabled = hasLog || resources.some(stampOf);
  const { data: found, error } = useQuery({
    queryKey: ["history", "recent", hasLog, resources.map(({ path }) => path)],
    queryFn: ({ signal }) => (hasLog ? fromLog(resources, signal) : fromAllStamps(resources)),
    enabled,
  });
  return enabled ? { found, error, fromLog: hasLog } : undefined;
}
