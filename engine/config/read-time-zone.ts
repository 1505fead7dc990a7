import type { Given, VariableReader } from "./variable-reader.js";
import { readZoneName } from "./zone-names.js";

const WANTED = "a time zone such as Europe/Berlin or +08:00";

/** `inUrl` is the zone that the database's URL gives. With none at all, the settings have no such key. */
export function readTimeZone(read: VariableReader, inUrl?: Given): { readonly timeZone?: string } {
  const own = read.text("DB_TIME_ZONE");
  const given = own ?? inUrl;
  if (!given) return {};
  const timeZone = readZoneName(given.value);
  if (timeZone !== undefined) return { timeZone: read.take("database.timeZone", { ...given, value: timeZone }) };
  // A password is easily pasted into the wrong variable, and hardly looks like Area/City.
  const found = /^[A-Za-z]+\/[A-Za-z_/ -]{1,40}$/.test(given.value) ? `, not "${given.value}"` : "";
  read.problems.push(
    own
      ? `${own.origin} must be ${WANTED}${found}.`
      : `The serverTimezone or connectionTimeZone in ${given.origin} must be ${WANTED}${found}. Mend it, or set DB_TIME_ZONE.`,
  );
  return {};
}
