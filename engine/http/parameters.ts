import type { ApiError } from "../model/errors.js";
import { TextValue } from "../model/field-type.js";
import { LIMITS } from "../model/limits.js";
import { apiError, type Message, msg } from "../model/message.js";
import { quote } from "../model/suggest.js";

export type Pair = readonly [name: string, value: string];

/** What brackets make of a query string or a form: `a[b][0]=1`. A repeated name makes a list too. */
export type Nested = TextValue | readonly Nested[] | { readonly [name: string]: Nested };

interface Branch {
  readonly values: TextValue[];
  readonly children: Map<string, Branch>;
}

export const malformed = (message: Message): ApiError => apiError("BAD_REQUEST", message);

const THE_QUERY_STRING = msg`source.queryString: The query string`;

export function decodeComponent(text: string, source: Message): string {
  try {
    return text.includes("%") ? decodeURIComponent(text) : text;
  } catch {
    const message = msg`parameter.badEscape: ${{ source }} has a "%" that starts no UTF-8 escape. Write a percent sign as %25.`;
    throw malformed(message);
  }
}

/** Stricter than URLSearchParams, which silently turns a broken escape into other text. */
export function parsePairs(text: string, source = THE_QUERY_STRING): Pair[] {
  if (text === "") return [];
  const parts = text.split("&", LIMITS.queryParameters + 1);
  if (parts.length > LIMITS.queryParameters) {
    const message = msg`parameter.tooMany: ${{ source }} has more than the limit of ${{ limit: LIMITS.queryParameters }} parameters.`;
    throw malformed(message);
  }
  return parts
    .filter((part) => part !== "")
    .map((part) => {
      const spaced = part.replaceAll("+", " ");
      const cut = spaced.includes("=") ? spaced.indexOf("=") : spaced.length;
      return [decodeComponent(spaced.slice(0, cut), source), decodeComponent(spaced.slice(cut + 1), source)];
    });
}

function splitName(name: string): string[] {
  const [, first, brackets = ""] = /^([^[\]]+)((?:\[[^[\]]*\]){0,64})$/.exec(name) ?? [];
  if (first === undefined)
    throw malformed(
      msg`parameter.badName: ${{ name: quote(name) }} is not a parameter's name. Nest names like filter[qty][gte].`,
    );
  const segments = [first, ...(brackets === "" ? [] : brackets.slice(1, -1).split("]["))];
  if (segments.includes("__proto__"))
    throw malformed(msg`parameter.proto: "__proto__" is not allowed in a parameter's name.`);
  return segments;
}

function toNested({ values, children }: Branch, name: string): Nested {
  const keys = [...children.keys()];
  const positions = keys.filter((key) => /^\d*$/.test(key));
  const [only] = values;
  if (only && keys.length === 0) return values.length === 1 ? only : values;
  if (only || (positions.length > 0 && positions.length < keys.length)) {
    const message = msg`parameter.twoShapes: ${{ name: quote(name) }} is given in two shapes. Give it as one value, one list or one set of names.`;
    throw malformed(message);
  }
  const entries = [...children];
  if (positions.length === 0) return Object.fromEntries(entries.map(([key, child]) => [key, toNested(child, key)]));
  return entries
    .toSorted(([a], [b]) => Number(a) - Number(b))
    .flatMap(([key, child]) => (key === "" && child.children.size === 0 ? child.values : [toNested(child, name)]));
}

export function nest(pairs: Iterable<Pair>): Readonly<Record<string, Nested>> {
  const root: Branch = { values: [], children: new Map() };
  for (const [name, value] of pairs) {
    let branch = root;
    for (const segment of splitName(name)) {
      const child = branch.children.get(segment) ?? { values: [], children: new Map() };
      branch.children.set(segment, child);
      branch = child;
    }
    branch.values.push(new TextValue(value));
  }
  return Object.fromEntries([...root.children].map(([name, branch]) => [name, toNested(branch, name)]));
}
