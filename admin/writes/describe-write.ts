import type { RequestError } from "../api/request.js";
import { isUnsettled, type PendingWrite } from "./pending-write.js";

/** Whether a page that waits for the write has more to say than that it is saving. */
export const isDelayed = (write: PendingWrite): boolean =>
  isUnsettled(write) &&
  (write.delay !== undefined || (write.state === "queued" && write.after.some(({ ifSaved }) => ifSaved !== "send")));

export const mayHaveBeenSaved = (label: string): string =>
  `${label} may have been saved. The panel finds out as soon as the server answers.`;

/** For a write whose draft comes back. The server's own errors give a cause, and not the outcome. */
export const whatBecameOfIt = ({ code, message }: RequestError): string =>
  code === "UNREACHABLE" ? message : `It was not saved. ${message}`;

/** Where a write stands, claiming no more than is known. */
export function describeWrite({ state, label, delay, error }: PendingWrite): string {
  switch (state) {
    case "queued":
      return `${label} waits until it is known what became of the one before.`;
    case "sending":
      return delay
        ? `${delay} ${label} may have been saved. If not, it goes out as soon as it can.`
        : `${label} is being saved.`;
    case "settling":
      return [delay, mayHaveBeenSaved(label)].filter(Boolean).join(" ");
    case "saved":
      return `${label} was saved.`;
    case "notSaved":
      return error?.code === "UNREACHABLE" ? `${label} was not saved.` : `${label} was not saved. ${error?.message}`;
    case "unknown":
      return `${label} may have been saved, and the server cannot say. Look before you try again.`;
  }
}
