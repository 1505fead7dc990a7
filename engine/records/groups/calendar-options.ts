import { isLocalZone, readZoneName, SERVER_ZONE } from "../../config/zone-names.js";
import { badRequest, msg } from "../../model/message.js";
import { WEEKDAYS } from "../../model/periods.js";
import { quote, suggestionOrChoices } from "../../model/suggest.js";

/** IST is India's, Ireland's and Israel's, and Intl takes BST for Dhaka. The exceptions are names of the tz database. */
const ABBREVIATION = /^(?!GMT|UCT|[CEMW]ET|[EMH]ST)[A-Z]{2}T$/i;
const LONGEST_ZONE = 64;

export function readTimeZone(given: string): string {
  const mayBeZone = given.length <= LONGEST_ZONE && !isLocalZone(given) && !ABBREVIATION.test(given.trim());
  const zone = mayBeZone ? readZoneName(given) : undefined;
  if (zone !== undefined && zone !== SERVER_ZONE) return zone;
  const message = msg`groups.unknownZone: ${{ name: quote(given) }} is not a time zone. Give a name such as Europe/Berlin, or an offset such as +05:30.`;
  throw badRequest("timeZone", message);
}

/** As `Date.getDay` counts. */
export function readWeekStart(given: string): number {
  const day = WEEKDAYS.findIndex((name) => name === given.toLowerCase());
  if (day >= 0) return day;
  const message = msg`groups.unknownWeekday: ${{ name: quote(given) }} is not a day of the week.`;
  throw badRequest("weekStart", message, suggestionOrChoices(given, WEEKDAYS));
}
