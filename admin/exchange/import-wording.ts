import type { Imported } from "../../engine/exchange/import/imported.js";
import type { ResourceMeta } from "../../engine/model/meta.js";
import { countOf, groupDigits } from "../model/wording.js";

const OPTION_LABELS: Readonly<Record<string, string>> = { decimal: "decimal mark", dateOrder: "date order" };
const LINES_NAMED = 5;

export const counted = (count: number, noun: string): string =>
  `${groupDigits(String(count))} ${noun}${count === 1 ? "" : "s"}`;

/** The server names options as REST does. Here they are controls. */
export function inPanelWords(message: string): string {
  return message
    .replace(/ The fields are: .*?\.(?= Map it)/, "")
    .replace(/, with the option columns/, "")
    .replace(/Set the option (\w+) to [^.]*\./, (_, name: string) => `Choose the ${OPTION_LABELS[name] ?? name} above.`)
    .replace(/set the option key to/, "choose to update by")
    .replace(/with the option (sheet|encoding)[^.]*\./, "above.")
    .replace(/map it to \w+\._title/, "choose its field “by title”")
    .replace(/set the option headerRow to 0/, "choose “None” as the header above")
    .replace(/^headerRow: /, "");
}

export function describeCounts(
  resource: ResourceMeta,
  { created, updated }: Imported,
  verbs: [string, string],
): string {
  const parts = [created, updated].flatMap((count, at) =>
    count > 0 ? `${verbs[at]} ${countOf(resource, count)}` : [],
  );
  return parts.join(" and ");
}

/** Goes on from a subject: "created 2 items, and did not read line 1 as a row". */
export function describeResult(resource: ResourceMeta, result: Imported): string {
  const done = describeCounts(resource, result, ["created", "updated"]);
  const lines = (result.warnings ?? []).flatMap(({ line }) => line ?? []);
  if (lines.length === 0) return done;
  const named = lines.slice(0, LINES_NAMED).join(", ") + (lines.length > LINES_NAMED ? " and more" : "");
  return `${done}, and did not read ${lines.length === 1 ? `line ${named} as a row` : `lines ${named} as rows`}`;
}
