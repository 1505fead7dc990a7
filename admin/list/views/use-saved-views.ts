import { useSearchParams } from "react-router-dom";
import { usePreferences } from "../../preferences/preferences.js";

const PARTS = ["filter", "sort", "order", "perPage", "group", "view"];

export interface SavedView {
  readonly name: string;
  /** The query part of the list's address. */
  readonly search: string;
}

interface SavedViews {
  readonly views: readonly SavedView[];
  /** The one that the list shows now. */
  readonly current?: SavedView;
  /** Keeps the list as it is now, in place of any view of that name. */
  readonly save: (name: string) => void;
  readonly remove: (name: string) => void;
}

/** A preference for each view, so that two tabs do not overwrite each other's. */
export function useSavedViews(resource: string): SavedViews {
  const { values = {}, set } = usePreferences();
  const [parameters] = useSearchParams();
  const prefix = `panel/${resource}/view/`;
  const search = new URLSearchParams(
    PARTS.flatMap((part) => parameters.getAll(part).map((value) => [part, value])),
  ).toString();
  const views = Object.entries(values)
    .flatMap(([key, value]) =>
      key.startsWith(prefix) && typeof value === "string" ? { name: key.slice(prefix.length), search: value } : [],
    )
    .toSorted((a, b) => a.name.localeCompare(b.name));
  return {
    views,
    current: views.find((view) => view.search === search),
    save: (name) => set(prefix + name, search),
    remove: (name) => set(prefix + name, null),
  };
}
