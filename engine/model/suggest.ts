import { distance } from "fastest-levenshtein";
import { type Message, msg } from "./message.js";

const LONGEST_QUOTE = 60;

/** What other tools call a thing, where spelling would not lead to Haricot's word. */
const OTHER_WORDS = new Map(
  Object.entries({
    contains: ["like", "ilike"],
    filter: ["where"],
    q: ["search", "query"],
    limit: ["size", "pagesize", "perpage", "per_page"],
    offset: ["page", "skip"],
    sort: ["order", "orderby"],
    optional: ["nullable"],
    max: ["length", "maxlength", "maxitems"],
    min: ["minlength", "minitems"],
    access: ["roles", "permissions"],
    run: ["handler", "execute"],
    data: ["input"],
    by: ["groupby", "group"],
    upsert: ["on_conflict", "onconflict"],
    archive: ["softdelete"],
    archived: ["includearchived", "witharchived"],
    schedule: ["cron"],
    timeZone: ["tz", "zone"],
    secondFactor: ["mfa", "2fa", "totp", "twofactor"],
    sso: ["oidc", "oauth"],
    retries: ["attempts", "maxattempts"],
    timeoutSeconds: ["timeout"],
    beforeWrite: ["beforecreate", "beforeupdate", "beforedelete", "beforesave"],
    afterWrite: ["aftercreate", "afterupdate", "afterdelete", "aftersave"],
  }).flatMap(([ours, theirs]) => theirs.map((word) => [word, ours])),
);

/** A caller's text, fit to stand in a message: quoted, escaped and short. */
export function quote(text: string): string {
  return JSON.stringify(text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text);
}

/** `Did you mean "qty"?` when a known name is near. */
export function suggestion(name: string, known: Iterable<string>): Message | undefined {
  const wanted = name.slice(0, LONGEST_QUOTE).toLowerCase();
  let nearest: string | undefined;
  let least = Math.max(2, Math.floor(wanted.length / 3)) + 1;
  for (const candidate of known) {
    const edits = candidate === OTHER_WORDS.get(wanted) ? 0 : distance(wanted, candidate.toLowerCase());
    if (edits < least && edits < candidate.length) [nearest, least] = [candidate, edits];
  }
  return nearest === undefined ? undefined : msg`hint.didYouMean: Did you mean "${{ name: nearest }}"?`;
}

/** The suggestion, to add to a text for an operator: with a space in front, or else nothing. */
export function didYouMean(name: string, known: Iterable<string>): string {
  const hint = suggestion(name, known);
  return hint ? ` ${hint.text}` : "";
}

export function suggestionOrChoices(name: string, known: readonly string[]): Message {
  return suggestion(name, known) ?? msg`hint.useOneOf: Use one of: ${{ choices: known.join(", ") }}.`;
}
