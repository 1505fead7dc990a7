import type { Meta } from "../../engine/model/meta.js";

let words: readonly string[] = [];

/** The ids that the API would take for a route. They are the same for every user. */
export const routeWords = (): readonly string[] => words;

export function noteRouteWords(meta: Meta): Meta {
  words = meta.routeWords ?? [];
  return meta;
}
