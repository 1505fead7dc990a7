// Makes a text that a regular expression matches. It reads the common syntax only, so its result is put to the test.

const TOKEN =
  /\[(?:\\.|[^\]])*\]|\\[pP]\{[^}]*\}|\\u[\dA-Fa-f]{4}|\\.|\((?:\?(?:<?[=!]|:|<\w+>))?|(?:[*+?]|\{\d+,?\d*\})\??|./gsu;
const REPEAT = /^(?:([*?])|(\+)|\{(\d+)(,?)(\d*)\})/;
const LOOKAROUND = /^\(\?<?[=!]/;
const ANCHORS = new Set(["^", "$", "\\b", "\\B"]);
const CHARACTERS = Array.from(
  "aA1bcdefghijklmnopqrstuvwxyzBCDEFGHIJKLMNOPQRSTUVWXYZ234567890-_./:@+#!?,;=*&%$()[]{}<>|^~'\"\\ é",
);
const MOST_STRETCH = 64;

function timesOf(token: string | undefined, stretch: number): number | undefined {
  const [matched, optional, some, least, comma, most] = REPEAT.exec(token ?? "") ?? [];
  if (!matched) return undefined;
  const [min, max] = optional
    ? [0, optional === "?" ? 1 : Infinity]
    : some
      ? [1, Infinity]
      : [Number(least), comma ? Number(most || Infinity) : Number(least)];
  return Math.min(min + stretch, max);
}

/** Takes tokens up to the group's end, and gives its first alternative. `stretch` is added to each open repetition. */
function readGroup(tokens: string[], stretch: number, characterFor: (token: string) => string): string {
  const alternatives = [""];
  for (let token = tokens.shift(); token !== undefined && token !== ")"; token = tokens.shift()) {
    if (token === "|") alternatives.push("");
    if (token === "|" || ANCHORS.has(token)) continue;
    const text = token.startsWith("(") ? readGroup(tokens, stretch, characterFor) : characterFor(token);
    const times = timesOf(tokens[0], stretch);
    if (times !== undefined) tokens.shift();
    if (!LOOKAROUND.test(token)) alternatives.push(`${alternatives.pop()}${text.repeat(times ?? 1)}`);
  }
  return alternatives[0] ?? "";
}

/** Undefined if it finds none that `fits`. Another `variant` gives another text, where the pattern has room for one. */
export function matchingText(pattern: RegExp, fits: (text: string) => boolean, variant: number): string | undefined {
  function characterFor(token: string): string {
    const one = new RegExp(`^${token}$`, pattern.flags);
    const choices = CHARACTERS.filter((character) => one.test(character));
    const plain = choices.filter((character) => /[a-z\d]/i.test(character));
    return plain[variant % plain.length] ?? choices[0] ?? token.replace(/^\\/, "");
  }
  for (let stretch = 0; stretch <= MOST_STRETCH; stretch++) {
    const text = readGroup(pattern.source.match(TOKEN) ?? [], stretch, characterFor);
    if (fits(text)) return text;
  }
  return undefined;
}
