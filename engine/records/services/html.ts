import { type Place, placesIn } from "./html-places.js";

/** No JSON can carry a symbol, so a user's input cannot pass for markup. */
const MARKUP: unique symbol = Symbol.for("haricot.html");

/** Markup that `html` has made. It is not escaped again in another template. */
export interface Html {
  readonly [MARKUP]: true;
  toString(): string;
}

/** `null`, `undefined` and `false` write nothing, and a list writes each of its items. */
export type HtmlValue = Html | string | number | bigint | boolean | URL | null | undefined | readonly HtmlValue[];

const ENTITIES: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "'": "&#39;",
};
/** A mail has no address of its own, so a relative link leads nowhere. */
const SAFE_URL = /^\s*((https?|mailto|tel|sms|cid):|data:image\/(png|gif|jpeg|webp);base64,)/i;
const STYLE_VALUE = /^(?:[\w #%.,+-]|(?:rgb|hsl)a?\([\d %.,/]*\))*$/;

const escape = (text: string, special = /[&<>"']/g): string => text.replace(special, (sign) => ENTITIES[sign] ?? "");
const encode = (text: string): string => encodeURIComponent(text.replace(/\p{Cs}/gu, "\uFFFD"));
const markup = (text: string): Html => ({ [MARKUP]: true, toString: () => text });

export const isHtml = (value: unknown): value is Html => typeof value === "object" && value !== null && MARKUP in value;

function checkedStyle(text: string): string {
  if (STYLE_VALUE.test(text)) return text;
  const fix = "Write whole declarations as html`color: red`.";
  throw new TypeError(`A value in an html template's style must be one value, such as #2f7d4f or 12px. ${fix}`);
}

const WRITERS: Readonly<Record<Place, (text: string) => string>> = {
  text: escape,
  attribute: escape,
  url: (text) => (SAFE_URL.test(text) ? escape(text.trim()) : "about:invalid"),
  urlAddress: (text) => escape(encode(text).replace(/%40|%2B/g, decodeURIComponent)),
  urlPath: (text) => escape(encode(text).replaceAll("%2F", "/")),
  urlQuery: (text) => escape(encode(text)),
  style: checkedStyle,
  sheet: checkedStyle,
};

function textOf(value: unknown): string {
  if (value === null || value === undefined || value === false) return "";
  if (Array.isArray(value)) return value.map(textOf).join("");
  const own = (value as { toString?: unknown }).toString;
  const text = typeof own === "function" && typeof value !== "function" ? String(own.call(value)) : undefined;
  if (text !== undefined && (typeof value !== "object" || text !== Object.prototype.toString.call(value))) return text;
  throw new TypeError("A value in an html template is an object, a function or a promise. Pass text, or await it.");
}

function write(value: unknown, place: Place): string {
  if (place.startsWith("url")) {
    if (!isHtml(value)) return WRITERS[place](textOf(value));
    throw new TypeError("A link in an html template takes text or a URL, and not another template.");
  }
  if (Array.isArray(value)) return value.map((item) => write(item, place)).join("");
  if (!isHtml(value)) return WRITERS[place](textOf(value));
  // Its values are escaped already, but its own quotes would end an attribute.
  return place === "text" || place === "sheet" ? String(value) : escape(String(value), /[<>"']/g);
}

const PLACES = new WeakMap<TemplateStringsArray, readonly Place[]>();

/**
 * Markup for a mail. Each value is escaped for where it stands: in text, an attribute, a link or a style.
 *
 * @example html`<p>Dear ${name}, see <a href="${url}">your order</a>.</p>`
 */
export function html(strings: TemplateStringsArray, ...values: readonly HtmlValue[]): Html {
  if (!Array.isArray((strings as Partial<TemplateStringsArray> | undefined)?.raw))
    throw new TypeError("html is a tag: write html`<p>${text}</p>`, with no brackets.");
  // A backslash that JavaScript cannot read, as in CSS, leaves a part undefined.
  const parts = strings.map((part: string | undefined, at) => part ?? strings.raw[at] ?? "");
  const places = PLACES.get(strings) ?? placesIn(parts);
  PLACES.set(strings, places);
  return markup(parts.reduce((text, part, at) => text + write(values[at - 1], places[at - 1] as Place) + part));
}

/** Puts markup that you trust into a template as it is. Never pass it a user's text. */
html.raw = (trusted: string): Html => markup(trusted);
