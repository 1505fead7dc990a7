// Checked on the text: parsed, 4 MiB of `[{},{},…]` would take a hundred megabytes before it could be refused.
import { endOfString } from "../model/exact-json.js";
import { LIMITS } from "../model/limits.js";
import { apiError, type Message, msg } from "../model/message.js";

const [QUOTE, COMMA, LIST, LIST_END, OBJECT, OBJECT_END] = Buffer.from('",[]{}');

/** Counts every list, object and plain value. Text that is no JSON is left to the parser. */
export function checkJsonLimits(text: string, source: Message): void {
  let [depth, values, justOpened] = [0, 1, false];
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code <= 32) continue;
    const closes = code === LIST_END || code === OBJECT_END;
    if ((code === COMMA || (justOpened && !closes)) && ++values > LIMITS.jsonValues) {
      const message = msg`json.tooManyValues: ${{ source }} has more than the limit of ${{ limit: LIMITS.jsonValues }} values. Send less at a time.`;
      throw apiError("TOO_LARGE", message);
    }
    justOpened = code === LIST || code === OBJECT;
    if (code === QUOTE) at = endOfString(text, at);
    else if (closes) depth--;
    else if (justOpened && ++depth > LIMITS.jsonDepth) {
      const message = msg`json.sourceTooDeep: ${{ source }} is nested deeper than the limit of ${{ limit: LIMITS.jsonDepth }} levels.`;
      throw apiError("BAD_REQUEST", message);
    }
  }
}
