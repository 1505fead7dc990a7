// A time zone as Java spells it.

/** Stands for the database server's own zone, which only the server can tell. */
export const SERVER_ZONE = "SERVER";

/** The three-letter ids of java.time.ZoneId. */
const SHORT_IDS =
  "ACT Australia/Darwin,AET Australia/Sydney,AGT America/Argentina/Buenos_Aires,ART Africa/Cairo," +
  "AST America/Anchorage,BET America/Sao_Paulo,BST Asia/Dhaka,CAT Africa/Harare,CNT America/St_Johns," +
  "CST America/Chicago,CTT Asia/Shanghai,EAT Africa/Addis_Ababa,ECT Europe/Paris,EST -05:00,HST -10:00," +
  "IET America/Indiana/Indianapolis,IST Asia/Kolkata,JST Asia/Tokyo,MIT Pacific/Apia,MST -07:00,NET Asia/Yerevan," +
  "NST Pacific/Auckland,PLT Asia/Karachi,PNT America/Phoenix,PRT America/Puerto_Rico,PST America/Los_Angeles," +
  "SST Pacific/Guadalcanal,VST Asia/Ho_Chi_Minh";

// A plus that was not escaped in a URL arrives as a space, and a bare offset may have been trimmed of it.
const OFFSET = /^(?:GMT|UTC?)?([-+ ])(\d\d?)(?::?([0-5]\d))?(?::?00)?$/i;

export const isLocalZone = (text = ""): boolean => /^local$/i.test(text.trim());

function knownName(name: string | undefined): string | undefined {
  try {
    const { timeZone } = new Intl.DateTimeFormat("en", { timeZone: name }).resolvedOptions();
    return timeZone === "UTC" ? timeZone : (name ?? timeZone);
  } catch {
    return undefined;
  }
}

/** "UTC", an offset such as "+08:00", a name such as "Europe/Berlin", or SERVER_ZONE. Undefined for an unknown zone. */
export function readZoneName(given: string): string | undefined {
  const text = given.trimEnd();
  const [, sign, hours = "", minutes = "00"] = OFFSET.exec(text) ?? [];
  if (sign !== undefined) {
    if (Number(hours) * 60 + Number(minutes) > 14 * 60) return undefined;
    return Number(hours + minutes) === 0 ? "UTC" : `${sign === "-" ? "-" : "+"}${hours.padStart(2, "0")}:${minutes}`;
  }
  if (/^(Z|UT|(Etc\/)?(UTC|GMT))$/i.test(text)) return "UTC";
  if (/^server$/i.test(text)) return SERVER_ZONE;
  if (isLocalZone(text)) return knownName(undefined);
  const short = SHORT_IDS.split(",").find((pair) => pair.startsWith(`${text.toUpperCase()} `));
  return short?.slice(4) ?? knownName(text.replace(" ", "+"));
}
