// How a write relates to earlier ones from the same form, so that the same change is not saved twice.
import { stringifyExactly } from "../../engine/model/exact-json.js";
import { RequestError } from "../api/request.js";
import { type EarlierWrite, isUnsettled, type Outcome, type PendingWrite } from "./pending-write.js";

type Content = Pick<PendingWrite, "request" | "draft">;

export const isSameRequest = (a: Content, b: Content): boolean =>
  stringifyExactly(a.request) === stringifyExactly(b.request);

// A second press sooner than this confirms nothing: the user has not read the first one's message yet.
const TIME_TO_READ_MS = 1_000;

/** What the page knows of a new write. */
export interface Intent {
  /** The keys of the writes that it is still waiting for, and so means to be sent as well. */
  readonly awaited: readonly string[];
  /** Other values are never a correction of an earlier write. */
  readonly independent?: boolean;
}

function ifSaved(
  next: Content,
  other: PendingWrite,
  { awaited, independent }: Intent,
): EarlierWrite["ifSaved"] | undefined {
  if (other.state === "notSaved" || Date.now() - (other.toldAt ?? Infinity) > TIME_TO_READ_MS) return undefined;
  const isSame = isSameRequest(next, other);
  const isAwaited = awaited.includes(other.key);
  // A form that hands over no draft may still show what it has sent, so that the user corrects it and sends again.
  if (next.draft === undefined) return isSame ? "same" : independent || (isAwaited && !other.delay) ? "send" : "hold";
  if (isAwaited || (independent && !isSame)) return "send";
  if (isUnsettled(other)) return isSame && !independent ? "same" : "hold";
  return isSame ? "hold" : undefined;
}

export function earlierWrites(next: Content, others: readonly PendingWrite[], intent: Intent): EarlierWrite[] {
  return others.flatMap((other) => {
    const then = ifSaved(next, other, intent);
    return then ? { key: other.key, label: other.label, ifSaved: then } : [];
  });
}

/** What an earlier write's outcome makes of a later one. Undefined lets it be sent. */
export function outcomeAfter({ label, ifSaved }: EarlierWrite, earlier: Outcome): Outcome | undefined {
  if (earlier.state === "notSaved" || ifSaved === "send") return undefined;
  if (ifSaved === "same") return earlier;
  const what = earlier.state === "saved" ? "was saved" : "may have been saved";
  const message = `${label}, sent earlier, ${what}. This one has not been sent: send it again if you want both.`;
  return { state: "notSaved", error: new RequestError("CONFLICT", message) };
}
