// A template with all that is nested in it, as one list of tokens.
import type { Dialect } from "../../db/dialects/dialect.js";
import { SqlFragment } from "./fragment.js";
import { keyword, SPACE, type Token, tokenize, Unclosed } from "./tokens.js";

const NOT_A_TEMPLATE =
  "SQL is given as a tagged template, and not as a string, so that no value becomes SQL: " +
  "records.sql`select * from item where id = ${id}`. Compose it with sql`…` and sql.identifier(name).";

const isTemplate = (strings: unknown): strings is TemplateStringsArray =>
  Array.isArray(strings) && Array.isArray((strings as { raw?: unknown }).raw);

/** In a template `\d` is "d", which would change a pattern without a word. */
function checkEscapes(raw: string, cooked: string | undefined): asserts cooked is string {
  const escapes = raw.match(/\\[^]/g) ?? [];
  const dropped = escapes.find((escape) => !/[\\`$"{nrtbfvux0\n\r]/.test(escape.slice(1)));
  if (dropped !== undefined || cooked === undefined)
    throw new TypeError(
      `JavaScript drops the backslash of ${dropped ?? "an escape"} in a template. Write two backslashes.`,
    );
  if (cooked.includes("\0")) throw new TypeError("SQL cannot hold the character U+0000.");
}

/** Values are numbered from 1 in the order in which they stand, through nested fragments too. */
export function flatten(root: SqlFragment, dialect: Dialect): Token[] {
  const tokens: Token[] = [];
  let values = 0;

  /** Keeps the ends of two parts from joining into one token. */
  function append(part: readonly Token[]): void {
    if (tokens.length > 0 && keyword(tokens.at(-1)) !== "." && keyword(part[0]) !== ".") tokens.push(SPACE);
    for (const token of part) tokens.push(token);
  }

  function addTemplate(strings: unknown, parts: readonly unknown[]): void {
    if (!isTemplate(strings) || strings.length !== parts.length + 1) throw new TypeError(NOT_A_TEMPLATE);
    strings.forEach((text, at) => {
      const isLast = at === parts.length;
      checkEscapes(strings.raw[at] ?? "", text);
      try {
        if (text !== "") append(tokenize(text, dialect.name, isLast));
      } catch (error) {
        if (!(error instanceof Unclosed)) throw error;
        if (isLast) throw new TypeError(`The SQL ends inside ${error.message}.`, { cause: error });
        const fix = "A value needs no quotes: write like ${`%${text}%`}, and not like '%${text}%'.";
        throw new TypeError(
          `Value ${values + 1} stands inside ${error.message}. ${error.message === "quotes" ? fix : "Remove it from there."}`,
          { cause: error },
        );
      }
      if (!isLast) add(parts[at]);
    });
  }

  function addName(parts: readonly unknown[]): void {
    if (parts.length === 0 || parts.some((part) => typeof part !== "string" || !/^[^\0]+$/.test(part)))
      throw new TypeError('sql.identifier takes names that are not empty: sql.identifier("sales", "order").');
    const names = parts as readonly string[];
    const dot: Token = { type: "symbol", text: ".", key: "." };
    append(names.flatMap((key): Token[] => [dot, { type: "name", text: dialect.quote(key), key }]).slice(1));
  }

  function add(value: unknown): void {
    const content = value instanceof SqlFragment ? value.content : undefined;
    if (content?.kind === "template") return addTemplate(content.strings, content.values);
    if (content?.kind === "name") return addName(content.parts);
    if (content?.kind !== "join") return void tokens.push(SPACE, { type: "value", value, position: ++values, key: "" });
    if (!Array.isArray(content.items) || !(content.separator instanceof SqlFragment))
      throw new TypeError("sql.join takes a list, and a fragment as the separator: sql.join(conditions, sql`and`).");
    for (const [at, item] of content.items.entries()) {
      if (at > 0) add(content.separator);
      add(item);
    }
  }

  add(root);
  return tokens;
}
