// A URL can hold credentials before its host and in its query. They are sent to the endpoint, and shown to nobody.
import { unescape } from "node:querystring";

export const MASK = "***";
const SECRET_NAME = /token|key|secret|passw|pwd|sig|auth|code|credential/i;

/** Replaces the values of the parameters that look like credentials, and leaves all other bytes as they are. */
function mapSecretParameters(url: URL, replace: (value: string, name: string) => string): string {
  return url.search.replaceAll(/(?<=[?&])([^=&]*)=([^&]+)/g, (pair, name: string, value: string) =>
    SECRET_NAME.test(unescape(name)) ? `${name}=${replace(value, name)}` : pair,
  );
}

function secretParameters(url: URL): [name: string, value: string][] {
  const found: [string, string][] = [];
  mapSecretParameters(url, (value, name) => (found.push([name, value]), value));
  return found;
}

const hasUser = ({ username, password }: URL): boolean => username + password !== "";

export function masked(url: URL): string {
  const user = hasUser(url) ? `${MASK}@` : "";
  return `${url.protocol}//${user}${url.host}${url.pathname}${mapSecretParameters(url, () => MASK)}`;
}

/** Fills in each mask from the stored URL. Undefined if that has no such value, or is another server's. */
export function unmasked(given: URL, stored?: URL): URL | undefined {
  const known = stored?.origin === given.origin ? stored : undefined;
  const url = new URL(given);
  if (url.username === MASK && url.password === "") {
    if (!known || !hasUser(known)) return undefined;
    [url.username, url.password] = [known.username, known.password];
  }
  const left = known ? secretParameters(known) : [];
  url.search = mapSecretParameters(url, (value, name) => {
    const place = left.findIndex(([other]) => other === name);
    const [kept] = place < 0 ? [] : left.splice(place, 1);
    return value === MASK && kept ? kept[1] : value;
  });
  return secretParameters(url).some(([, value]) => value === MASK) ? undefined : url;
}

/** For the header `Authorization: Basic`. */
export function basicCredentials(url: URL): string | undefined {
  if (!hasUser(url)) return undefined;
  return Buffer.from(`${unescape(url.username)}:${unescape(url.password)}`).toString("base64");
}

/** Each way in which a response might quote them. */
export function credentialsIn(url: URL): string[] {
  const values = [url.password || url.username, ...secretParameters(url).map(([, value]) => value)];
  return [basicCredentials(url) ?? "", ...values, ...values.map((value) => unescape(value))].filter(Boolean);
}
