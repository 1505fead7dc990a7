// Parameters that come in a body are turned into a query string, so that one parser reads both.
import { mayBeRounded } from "../model/fields/decimal.js";
import { isObject } from "../model/is-object.js";
import { LIMITS } from "../model/limits.js";
import { msg } from "../model/message.js";
import { quote } from "../model/suggest.js";
import { isJson, parseJson, readText, THE_BODY } from "./body.js";
import type { HttpRequest } from "./messages.js";
import { malformed, type Pair } from "./parameters.js";

export function toQueryString(pairs: readonly Pair[]): string {
  const encode = (pair: Pair): string => {
    try {
      return pair.map(encodeURIComponent).join("=");
    } catch {
      const message = msg`parameter.surrogate: The parameter ${{ name: quote(pair[0]) }} holds half of a surrogate pair. Send whole characters.`;
      throw malformed(message);
    }
  };
  return pairs.map(encode).join("&");
}

export const joinQueries = (...queries: readonly string[]): string => queries.filter((one) => one !== "").join("&");

/** A list repeats its parameter, an object is JSON text, and null is not given. */
function pairsOf(body: unknown): Pair[] {
  if (!isObject(body))
    throw malformed(msg`body.notParameters: The body must be an object of parameters, such as {"limit": 10}.`);
  const pairs: Pair[] = [];
  // Repeated for each value of a list, a long name would make far more text than the body has.
  let nameCharacters = 0;
  for (const [name, given] of Object.entries(body)) {
    const values: readonly unknown[] = Array.isArray(given) ? given : given === null ? [] : [given];
    // To leave out a part of a filter would match more records than were asked for.
    if ((values.length === 0 && name.includes("[")) || values.includes(null))
      throw malformed(
        msg`parameter.noValue: ${{ name: quote(name) }} lacks a value. Give one, or write the filter as one object.`,
      );
    // Once it is text, nothing would show that it was rounded.
    if (values.some((value) => typeof value === "number" && mayBeRounded(value)))
      throw malformed(
        msg`parameter.inexact: ${{ name: quote(name) }} has more digits than a JSON number keeps exactly. Send it as a string.`,
      );
    if (pairs.length + values.length > LIMITS.queryParameters)
      throw malformed(
        msg`body.tooManyParameters: The body has more than the limit of ${{ limit: LIMITS.queryParameters }} parameters.`,
      );
    if ((nameCharacters += name.length * values.length) > LIMITS.queryBytes)
      throw malformed(msg`parameter.nameTooLong: ${{ name: quote(name) }} is too long for a parameter's name.`);
    for (const value of values) pairs.push([name, typeof value === "string" ? value : JSON.stringify(value)]);
  }
  return pairs;
}

/** The body is a form, which is a query string already, or a JSON object of parameters. */
export async function readBodyQuery(request: HttpRequest): Promise<string> {
  const text = await readText(request, LIMITS.queryBytes);
  return text !== "" && isJson(request, text) ? toQueryString(pairsOf(parseJson(text, THE_BODY))) : text;
}
