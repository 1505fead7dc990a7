import { useQueries } from "@tanstack/react-query";
import { useDataProvider } from "react-admin";
import type { ResourceMeta } from "../../engine/model/meta.js";
import { fold } from "../../engine/model/search/fold.js";
import { isArchived } from "../archive/archived.js";
import { useSettled } from "../hooks/use-settled.js";
import { paths } from "../model/paths.js";
import { type Row, titleOf } from "../model/row.js";
import { inSentence } from "../model/wording.js";
import { useSession } from "../session/session.js";
import { otherPages } from "../shell/other-pages.js";
import { useResourcesWithPages } from "../shell/use-menu-resources.js";
import { useRecordsById } from "./use-records-by-id.js";

export interface Destination {
  readonly resource?: ResourceMeta;
  readonly section: string;
  readonly label: string;
  readonly to: string;
}

interface Destinations {
  readonly destinations: Destination[];
  readonly pending: boolean;
  /** No response that is still to come can put another destination first. */
  readonly isFirstKnown: boolean;
  readonly error?: Error;
}

const MATCHES_PER_RESOURCE = 5;

function pagesOf(resources: readonly ResourceMeta[]): Destination[] {
  const lists = resources.filter(({ can }) => can.read);
  const forms = resources.filter(({ can }) => can.create);
  return [
    ...lists.map((resource) => ({
      resource,
      section: "Go to",
      label: resource.pluralLabel,
      to: paths.list(resource.path),
    })),
    ...forms.map((resource) => ({
      resource,
      section: "Create",
      label: `New ${inSentence(resource.label)}`,
      to: paths.create(resource.path),
    })),
  ];
}

function labelById(resource: ResourceMeta, row: Row): string {
  const name = `${resource.label} #${row.id}`;
  const title = resource.title.some((field) => field !== "id") && titleOf(resource, row);
  return [name, title, isArchived(row) && "Archived"].filter(Boolean).join(" · ");
}

/** The pages, the records with that id, and those of every searchable resource, that match what is typed. */
export function useDestinations(typed: string): Destinations {
  const dataProvider = useDataProvider();
  const resources = useResourcesWithPages();
  const { meta } = useSession();
  const q = useSettled(typed);
  const readable = resources.filter(({ can }) => can.read);
  const byId = useRecordsById(q, readable);
  const searched = q === "" ? [] : readable.filter(({ search }) => search.length > 0);
  const results = useQueries({
    queries: searched.map((resource) => ({
      queryKey: [resource.path, "search", q],
      queryFn: async ({ signal }: { signal: AbortSignal }): Promise<Destination[]> => {
        const { data, pageInfo } = await dataProvider.getList<Row>(resource.path, {
          filter: { q },
          pagination: { page: 1, perPage: MATCHES_PER_RESOURCE },
          meta: { fields: [...new Set(["id", ...resource.title])] },
          signal,
        });
        const found = data.map((row) => ({ label: titleOf(resource, row), to: paths.show(resource.path, row.id) }));
        const all = {
          label: `All matching ${inSentence(resource.pluralLabel)}…`,
          to: paths.list(resource.path, { q }),
        };
        const entries = pageInfo?.hasNextPage ? [...found, all] : found;
        return entries.map((entry) => ({ ...entry, resource, section: resource.pluralLabel }));
      },
    })),
  });

  const others = otherPages(meta).flatMap(({ path, label }) =>
    label === undefined ? [] : { section: "Pages", label, to: path },
  );
  const pages = [...pagesOf(resources), ...others].filter(({ label }) => fold(label).includes(fold(typed)));
  // Matches for earlier text are withheld, or a quick Enter would open the wrong record.
  const isCurrent = q === typed;
  const exact = byId.found.map(({ resource, row }) => ({
    resource,
    section: "By id",
    label: labelById(resource, row),
    to: paths.show(resource.path, row.id),
  }));
  const matches = results.flatMap(({ data }) => data ?? []).filter(({ to }) => !exact.some((one) => one.to === to));
  // Matches by text also wait for those by id, which are listed first.
  const records = isCurrent && !byId.isLoading ? [...exact, ...matches] : [];
  const leading = results.find(({ isPending, data }) => isPending || data?.length);
  return {
    destinations: [...pages, ...records],
    pending: !isCurrent || byId.isLoading || results.some(({ isPending }) => isPending),
    isFirstKnown: pages.length > 0 || (isCurrent && !byId.isLoading && (exact.length > 0 || !leading?.isPending)),
    error: byId.error ?? results.find(({ error }) => error)?.error ?? undefined,
  };
}
