/** Where a value stands in a template, which decides how it is written. */
export type Place = "text" | "attribute" | "url" | "urlAddress" | "urlPath" | "urlQuery" | "style" | "sheet";

/** Stands for each value while the template is read. */
const HOLE = "\0";
// Comments are read as markup, since Outlook's conditional ones are.
const TAG = /<(\/?)(?=[a-z\0])([^\s/>]*)((?:=\s*"[^"]*"?|=\s*'[^']*'?|[^>])*)(>?)/gi;
const ATTRIBUTE = /([^\s/=]+)\s*=\s*(?:"([^"]*)"|'([^']*)'|\S*)/g;
const URL_ATTRIBUTE = /(^|:)(href|src|srcset|action|formaction|background|poster|cite|data)$/;

const holesIn = (text: string): number[] => Array.from(text.matchAll(/\0/g), ({ index }) => index);

function refuse(problem: string): never {
  throw new TypeError(`An html template ${problem}`);
}

function placeInAttribute(name: string, before: string): Place {
  if (name.startsWith("on") || name === "srcdoc") refuse(`cannot have a value in ${name}, which holds code.`);
  if (name === "style") return "style";
  if (!URL_ATTRIBUTE.test(name)) return "attribute";
  if (before.trim() === "") return "url";
  // With an address or a number, @ and + must stay. Elsewhere an @ could make another host of what follows it.
  if (/^\s*(mailto|tel|sms|cid):$/i.test(before)) return "urlAddress";
  return /[?#]/.test(before) ? "urlQuery" : "urlPath";
}

function placesInTag(tag: string, attributes: string): Place[] {
  const places = [...attributes.matchAll(ATTRIBUTE)].flatMap(([, name = "", double, single]) => {
    const value = double ?? single ?? "";
    return holesIn(value).map((at) => placeInAttribute(name.toLowerCase(), value.slice(0, at)));
  });
  if (places.length < holesIn(tag).length)
    refuse('can have a value inside a tag only between quotes, as in title="${…}". For a plain <, write &lt;.');
  return places;
}

function placesInText(text: string, element: string | undefined): Place[] {
  if (element === "script" && text.includes(HOLE)) refuse("cannot have a value in a script.");
  return holesIn(text).map(() => (element === "style" ? "sheet" : "text"));
}

/** One for each value. Throws where no escaping would make a value safe. */
export function placesIn(strings: readonly string[]): Place[] {
  const source = strings.map((part) => part.replaceAll(HOLE, "")).join(HOLE);
  const places: Place[] = [];
  let [at, codeElement]: [number, string | undefined] = [0, undefined];
  for (const { 0: tag, 1: slash, 2: written = "", 3: attributes = "", 4: end, index } of source.matchAll(TAG)) {
    const name = written.toLowerCase();
    // Until its closing tag, what looks like a tag in a style or a script is none.
    if (codeElement && !(slash && name === codeElement)) continue;
    places.push(...placesInText(source.slice(at, index), codeElement), ...placesInTag(tag, attributes));
    if (!end) refuse("ends inside a tag. Close its quotes and its >.");
    at = index + tag.length;
    codeElement = !slash && (name === "style" || name === "script") ? name : undefined;
  }
  return [...places, ...placesInText(source.slice(at), codeElement)];
}
