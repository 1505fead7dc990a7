import type { Delivery, Webhook } from "../../engine/webhooks/types.js";
import { paths } from "../model/paths.js";
import { groupDigits } from "../model/wording.js";

export const LIST_ADDRESS = paths.feature("webhooks");
export const addressOf = ({ id }: Webhook): string => `${LIST_ADDRESS}/${id}`;

export const STATES = { pending: "Pending", delivered: "Delivered", failed: "Failed", withheld: "Withheld" } as const;

const EVENTS_SHOWN = 6;
const TO_THE_SECOND = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "medium" });

export const exactTime = (instant: string): string => TO_THE_SECOND.format(new Date(instant));

export const nameOf = ({ description, url }: Webhook): string => description || new URL(url).host;

export const titleOf = ({ type, recordId }: Delivery): string => (recordId === null ? type : `${type} #${recordId}`);

export const messages = (count: number): string =>
  `${groupDigits(String(count))} ${count === 1 ? "message" : "messages"}`;

export function summaryOf({ events, filter }: Webhook): string {
  const more = events.length > EVENTS_SHOWN ? ` and ${events.length - EVENTS_SHOWN} more` : "";
  const named = events.includes("*") ? "All events" : events.slice(0, EVENTS_SHOWN).join(", ") + more;
  return filter === null ? named : `${named} · filtered`;
}
